package io.galata.gateway.management.watch;

import io.galata.ethereum.bytes.Address;
import io.galata.protocol.chain.ChainTip;
import io.galata.protocol.instance.RoundTimeouts;
import io.galata.protocol.message.MessageType;
import io.galata.protocol.validators.Committee;
import io.galata.protocol.validators.ValidatorSet;
import java.time.Duration;
import java.time.Instant;
import java.util.Comparator;
import java.util.EnumSet;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.stream.Stream;

/**
 * Which validators are there. While no block is overdue it is enough that their nodes are connected, since an idle chain
 * has nothing to say. Once one is, a working validator keeps resending its messages, and only those count.
 */
public final class Attendance {
    /** What one validator has said in the latest round that it was heard in. */
    private static final class Voice {
        final Set<MessageType> said = EnumSet.noneOf(MessageType.class);
        long height;
        int round;
        long firstAtHeight;
        long lastAt;
    }

    /** For the network and a busy machine, on top of what the protocol's timers allow. */
    private static final long MARGIN_MILLIS = 3_000;

    private final Address self;
    private final Map<Address, Voice> voices = new HashMap<>();
    private final Map<Address, Long> lastSeen = new HashMap<>();
    private ChainTip tip;
    private long waitingSince;

    Attendance(Address self, ChainTip tip, long now) {
        this.self = self;
        this.tip = tip;
        this.waitingSince = now;
    }

    synchronized void advanced(ChainTip head, long now) {
        if (head.number() != tip.number()) {
            waitingSince = now;
        }
        tip = head;
        voices.keySet().removeIf(node -> !validators().contains(node));
        lastSeen.keySet().removeIf(node -> !validators().contains(node));
    }

    /** Validators that start together wait for each other before they sign, and are not late for that. */
    synchronized void excuse(long now) {
        waitingSince = now;
    }

    synchronized void heard(Address sender, long height, int round, MessageType type, long now) {
        if (!validators().contains(sender)) {
            return;
        }
        Voice voice = voices.computeIfAbsent(sender, first -> new Voice());
        if (height > voice.height) {
            voice.firstAtHeight = now;
        }
        if (height > voice.height || (height == voice.height && round > voice.round)) {
            voice.height = height;
            voice.round = round;
            voice.said.clear();
        }
        if (height == voice.height && round == voice.round) {
            voice.said.add(type);
        }
        voice.lastAt = now;
        lastSeen.put(sender, now);
    }

    /** @param connected the nodes that this one reaches, or hears of from those */
    synchronized List<Address> silent(Set<Address> connected, long now) {
        Duration timeout = tip.config().requestTimeout();
        long lately = now - 2 * new RoundTimeouts(timeout).resend().toMillis() - MARGIN_MILLIS;
        boolean overdue = now - dueAt() > 2 * timeout.toMillis() + MARGIN_MILLIS;
        connected.stream().filter(validators()::contains).forEach(node -> lastSeen.put(node, now));
        return validators().members().stream()
                .filter(node -> overdue
                        ? !voices.containsKey(node) || voices.get(node).lastAt < lately
                        : !connected.contains(node))
                .toList();
    }

    /** In Unix milliseconds; empty if not since this node started. */
    public synchronized Optional<Long> lastSeen(Address validator) {
        return Optional.ofNullable(lastSeen.get(validator));
    }

    /** The highest round that an honest validator must have reached. */
    synchronized CurrentRound overheard(Committee committee) {
        int round = voicesAt(committee.height())
                .map(voice -> voice.round)
                .sorted(Comparator.reverseOrder())
                .skip(committee.validators().faultsTolerated())
                .findFirst()
                .orElse(0);
        return new CurrentRound(
                committee.height(),
                round,
                "following",
                committee.proposer(round),
                whoSaid(MessageType.PREPARE, committee.height(), round),
                whoSaid(MessageType.COMMIT, committee.height(), round),
                whoSaid(MessageType.ROUND_CHANGE, committee.height(), round),
                null);
    }

    /** By the clock, or sooner if this validator or an honest other one has begun on the block. */
    private long dueAt() {
        long period = tip.untilNextBlock(Instant.ofEpochMilli(waitingSince)).toMillis();
        long heartbeat = tip.untilHeartbeat().orElse(Duration.ZERO).toMillis();
        long height = tip.number() + 1;
        Stream<Long> own = Stream.ofNullable(voices.get(self))
                .filter(voice -> voice.height == height)
                .map(voice -> voice.firstAtHeight);
        Stream<Long> others = voicesAt(height)
                .map(voice -> voice.firstAtHeight)
                .sorted()
                .skip(validators().faultsTolerated());
        long begun = Stream.concat(own, others).reduce(waitingSince + heartbeat, Math::min);
        return Math.max(waitingSince + period, begun);
    }

    private Stream<Voice> voicesAt(long height) {
        return voices.values().stream().filter(voice -> voice.height == height);
    }

    private List<Address> whoSaid(MessageType type, long height, int round) {
        return voices.entrySet().stream()
                .filter(entry -> entry.getValue().height == height
                        && entry.getValue().round == round
                        && entry.getValue().said.contains(type))
                .map(Map.Entry::getKey)
                .sorted()
                .toList();
    }

    private ValidatorSet validators() {
        return tip.tally().validators();
    }
}
