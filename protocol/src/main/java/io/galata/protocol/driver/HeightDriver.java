package io.galata.protocol.driver;

import io.galata.ethereum.bytes.Address;
import io.galata.protocol.chain.ChainTip;
import io.galata.protocol.instance.Backlog;
import io.galata.protocol.message.Message;
import java.util.ArrayList;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** Algorithm 1: one instance for each height at which this node is a validator. Messages for later heights are held. */
public final class HeightDriver {
    public sealed interface Action {}

    /** Start a {@link RoundDriver} for the block after this one. */
    public record Start(ChainTip parent) implements Action {}

    /** Stop the round driver, its timers and its job. */
    public record Stop() implements Action {}

    /** Hand the message to the round driver. */
    public record Deliver(Message message) implements Action {}

    private final Address self;
    private final Backlog laterHeights = new Backlog();

    private @Nullable ChainTip tip;
    private boolean caughtUp;
    private boolean running;
    private long floor;
    private boolean hasTwin;

    public HeightDriver(Address self) {
        this.self = self;
    }

    /** Moves to the next height. An older tip is ignored, as the log no longer has what was signed at that height. */
    public List<Action> uponFinalisedBlock(ChainTip newTip) {
        if (tip != null && newTip.number() <= tip.number()) {
            return List.of();
        }
        tip = newTip;
        return restart();
    }

    /** The node has caught up with its peers, and may sign from now on. */
    public List<Action> uponCaughtUp() {
        if (caughtUp) {
            return List.of();
        }
        caughtUp = true;
        return restart();
    }

    /** The chain is known to have a block of this number, so that height and those before it are never run again. */
    public List<Action> uponChainReached(long number) {
        floor = Math.max(floor, number);
        return running && tip != null && tip.number() < floor ? restart() : List.of();
    }

    /**
     * Whether another process is known to run with this key. Neither knows what the other signs, so this one signs nothing
     * until the other has gone. It then goes on from its own log at the same height, as the chain may be waiting for it.
     */
    public List<Action> uponTwin(boolean present) {
        if (present == hasTwin) {
            return List.of();
        }
        hasTwin = present;
        return restart();
    }

    public List<Action> uponMessage(Message message) {
        if (tip == null || message.height() <= tip.number() || !tip.tally().mayBeValidatorSoon(message.sender())) {
            return List.of();
        }
        if (running && message.height() == tip.number() + 1) {
            return List.of(new Deliver(message));
        }
        laterHeights.hold(message);
        return List.of();
    }

    private List<Action> restart() {
        if (tip == null || !caughtUp) {
            return List.of();
        }
        List<Action> actions = new ArrayList<>();
        if (running) {
            actions.add(new Stop());
        }
        List<Message> early = laterHeights.release(tip.number() + 1);
        running = !hasTwin && tip.number() >= floor && tip.tally().validators().contains(self);
        if (running) {
            actions.add(new Start(tip));
            early.forEach(message -> actions.addAll(uponMessage(message)));
        }
        return actions;
    }
}
