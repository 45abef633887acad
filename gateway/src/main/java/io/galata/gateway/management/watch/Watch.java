package io.galata.gateway.management.watch;

import io.galata.chain.store.ChainReader;
import io.galata.chain.store.StoreException;
import io.galata.ethereum.bytes.Address;
import io.galata.protocol.chain.ChainTip;
import io.galata.protocol.header.IbftBlock;
import io.galata.protocol.instance.Progress;
import io.galata.protocol.message.Message;
import io.galata.protocol.message.Payload;
import io.galata.validator.Hindrance;
import io.galata.validator.Observer;
import java.net.URI;
import java.time.Duration;
import java.time.InstantSource;
import java.util.List;
import java.util.Optional;
import org.slf4j.LoggerFactory;

/**
 * Where a node reports what happens in it, from any thread. A report costs a few writes to bounded memory, and none is
 * per transaction. The work of making sense of them is left to whoever asks.
 */
public final class Watch implements Observer {
    /** So that a node that starts on a halted chain has something to show. */
    private static final int BLOCKS_RECALLED = 12;

    private final InstantSource clock;
    private final Meters meters = new Meters();
    private final Timeline timeline = new Timeline();
    private final Attendance attendance;
    private final Signing signing = new Signing();
    private final Lag lag = new Lag();

    private volatile ChainTip tip;
    private volatile boolean hasJoined;
    private long instanceHeight;
    private volatile long instanceStartedAt;

    public Watch(Address self, ChainTip start, InstantSource clock) {
        this.clock = clock;
        this.tip = start;
        this.attendance = new Attendance(self, start, clock.millis());
        meters.enrol(start.tally().validators());
    }

    public void recall(ChainReader chain) {
        long head = chain.tip().number();
        try {
            for (long number = Math.max(1, head - BLOCKS_RECALLED + 1); number <= head; number++) {
                chain.block(number).ifPresent(stored -> timeline.recalled(stored.block()));
            }
        } catch (StoreException e) {
            LoggerFactory.getLogger(Watch.class).warn("The timeline starts empty: {}", e.toString());
        }
    }

    /** From one thread at a time. No blocks means that the chain actor has recovered from the journal. */
    public void advanced(ChainTip head, List<IbftBlock> blocks) {
        long now = clock.millis();
        if (blocks.isEmpty()) {
            meters.restarted(Meters.CHAIN);
        }
        ChainTip parent = tip;
        for (IbftBlock block : blocks) {
            // A block finalised in round r shows that the proposers of the rounds before it missed their turns.
            for (int round = 0; round < Math.min(block.round(), Payload.MAX_ROUND); round++) {
                meters.missedTurn(parent.committee().proposer(round));
            }
            meters.finalised(timeline.finalised(block, now));
            lag.appended(block, now);
            parent = block.number() == head.number() ? head : parent.after(block.header());
        }
        if (!head.tally().validators().equals(tip.tally().validators())) {
            meters.enrol(head.tally().validators());
        }
        tip = head;
        attendance.advanced(head, now);
    }

    /** A verified consensus message, this node's own included. */
    public void heard(Message message) {
        attendance.heard(message.sender(), message.height(), message.round(), message.type(), clock.millis());
    }

    /** A quorum sealed the block of this number, and this node finds it invalid. */
    public void refusedFinal(long number) {
        lag().prove(number);
    }

    public void equivocated(Address validator) {
        meters.equivocated(validator);
    }

    /** Another process runs with this validator's key. Empty once it has gone. */
    public void twin(Optional<URI> url) {
        signing.twin(url);
    }

    public void pubSubRestarted() {
        meters.restarted(Meters.PUB_SUB);
    }

    @Override
    public synchronized void started(long height) {
        if (height == instanceHeight) {
            meters.restarted(Meters.HEIGHT);
        }
        instanceHeight = height;
        instanceStartedAt = clock.millis();
    }

    @Override
    public void progressed(Progress progress) {
        timeline.progressed(progress, clock.millis());
        signing.progressed(progress, clock.millis());
    }

    @Override
    public void hindered(long height, Hindrance hindrance) {
        signing.hindered(height, hindrance, clock.millis());
    }

    @Override
    public void built() {
        signing.built();
    }

    @Override
    public void accepted() {
        signing.accepted();
    }

    @Override
    public void roundTimerSet(long height, int round, Duration timeout) {
        timeline.roundTimerSet(height, round, clock.millis() + timeout.toMillis());
    }

    public boolean instanceStartedWithin(Duration time) {
        return clock.millis() - instanceStartedAt < time.toMillis();
    }

    /** The round that this validator is in, or else the one that this node overhears. */
    public CurrentRound currentRound(ChainTip head) {
        Optional<CurrentRound> own = timeline.currentRound(head.number() + 1, clock.millis());
        return own.orElseGet(() -> attendance.overheard(head.committee()));
    }

    /** Whether the node is in touch with its network now, or has been since it started. */
    boolean hasJoined(boolean isInTouch) {
        if (isInTouch) {
            hasJoined = true;
        }
        return hasJoined;
    }

    ChainTip tip() {
        return tip;
    }

    Signing signing() {
        return signing;
    }

    Lag lag() {
        return lag;
    }

    public Meters meters() {
        return meters;
    }

    public Timeline timeline() {
        return timeline;
    }

    public Attendance attendance() {
        return attendance;
    }
}
