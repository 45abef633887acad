package io.galata.gateway.management.watch;

import io.galata.ethereum.bytes.Address;
import io.galata.gateway.management.watch.Status.State;
import io.galata.protocol.chain.ChainTip;
import io.galata.protocol.header.IbftHeader;
import io.galata.protocol.validators.ValidatorSet;
import io.galata.sync.download.Sync;
import io.galata.sync.peer.Peer;
import java.util.Comparator;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import java.util.stream.Collectors;

/** Works out a {@link Status} from one look at the node. */
public final class Diagnosis {
    /** @param troubles the gravest first */
    public record Findings(
            Address self, ChainTip tip, List<Peer> peers, Sync.State sync, List<Troubles.Found> troubles) {}

    /** Healthy nodes finalise a block at slightly different moments. */
    private static final int SLACK_BLOCKS = 2;

    /** On a fast chain that moment is many blocks, so a node may also lag by what it appends in this time. */
    private static final long SLACK_MILLIS = 1_000;

    private static final int MOST_NAMED = 4;

    private final Findings found;
    private final ValidatorSet validators;
    private final long head;
    private final long behind;
    private final boolean syncing;
    private final int round;
    private final List<Address> silent;

    private Diagnosis(Findings found, Watch watch, long now) {
        this.found = found;
        this.validators = found.tip().tally().validators();
        this.head = found.tip().number();
        this.behind = Math.max(0, peersHead(found) - head);
        this.syncing = behind > SLACK_BLOCKS + watch.timeline().finalisedSince(now - SLACK_MILLIS);
        this.round = watch.currentRound(found.tip()).round();
        if (!found.sync().caughtUp()) {
            watch.attendance().excuse(now);
        }
        // A node that is behind knows only who the validators once were.
        this.silent = syncing ? List.of() : watch.attendance().silent(connected(found), now);
    }

    public static Status of(Findings found, Watch watch, long now) {
        return new Diagnosis(found, watch, now).status();
    }

    private Status status() {
        IbftHeader header = found.tip().header();
        State state = state();
        return new Status(
                found.self(),
                head + 1,
                new Status.Head(head, header.hash(), header.fields().timestamp()),
                round,
                validators.contains(found.self()),
                validators.members(),
                validators.quorum(),
                found.peers().size(),
                behind,
                syncing,
                found.troubles().isEmpty() && found.sync().caughtUp() && !syncing,
                needed() > 0 || state == State.STALLED,
                state,
                reason(state),
                silent,
                needed());
    }

    private State state() {
        if (!found.troubles().isEmpty()) {
            return found.troubles().get(0).state();
        } else if (syncing) {
            return State.SYNCING;
        } else if (needed() > 0) {
            return found.peers().isEmpty() && validators.size() > (validators.contains(found.self()) ? 1 : 0)
                    ? State.ISOLATED
                    : State.NO_QUORUM;
        } else if (!found.sync().caughtUp()) {
            return State.STARTING;
        } else if (round > validators.faultsTolerated() + 2) {
            // Faulty proposers account for f rounds, and a quorum that has just come back for two more.
            return State.STALLED;
        }
        return silent.isEmpty() ? State.HEALTHY : State.DEGRADED;
    }

    private String reason(State state) {
        return switch (state) {
            case DATABASE_AWAY, DATABASE_REFUSING, DATABASE_IN_USE, BLOCKS_LOST, CHAIN_FAILING ->
                found.troubles().get(0).reason() + halt();
            case SYNCING -> "This node is still syncing: it has block %d of %d.".formatted(head, head + behind);
            case ISOLATED ->
                "This node reaches no peer, so as far as it can see the chain is halted at block %d: %s."
                        .formatted(head, shortfall());
            case NO_QUORUM -> "The chain is halted at block %d: %s.".formatted(head, shortfall());
            case STARTING -> "This node has just started, and waits to hear how far its peers have come.";
            case STALLED ->
                "The chain is halted at block %d: a quorum is there, but %d rounds have failed, and the validators' logs say why."
                        .formatted(head, round);
            case DEGRADED ->
                "The chain is live, but %s, and it can lose %s more."
                        .formatted(silence(), spare() == 0 ? "no" : Integer.toString(spare()));
            case HEALTHY ->
                "The chain is live, with %d of %d validators present%s."
                        .formatted(
                                validators.size(),
                                validators.size(),
                                found.tip().untilHeartbeat().isPresent() ? ", and makes blocks on demand" : "");
        };
    }

    private String halt() {
        return needed() > 0 ? " The chain is halted: " + shortfall() + "." : "";
    }

    private String shortfall() {
        return "%s, and %d more %s needed for a quorum of %d"
                .formatted(silence(), needed(), needed() == 1 ? "is" : "are", validators.quorum());
    }

    private String silence() {
        String names = silent.stream()
                .limit(MOST_NAMED)
                .map(Address::brief)
                .collect(Collectors.joining(", ", "", silent.size() > MOST_NAMED ? " and others" : ""));
        return "%d of %d validators %s silent (%s)"
                .formatted(silent.size(), validators.size(), silent.size() == 1 ? "is" : "are", names);
    }

    private int spare() {
        return validators.size() - silent.size() - validators.quorum();
    }

    private int needed() {
        return Math.max(0, -spare());
    }

    /** Sync disbelieves a peer whose blocks it cannot get or refuses. If most peers are ahead, the fault is here. */
    private static long peersHead(Findings found) {
        long ofMost = found.peers().stream()
                .map(Peer::head)
                .sorted(Comparator.reverseOrder())
                .skip(found.peers().size() / 2)
                .findFirst()
                .orElse(0L);
        return Math.max(ofMost, found.sync().target());
    }

    /** Frames are relayed, so a node that a peer hears is as good as one that this node reaches. */
    private static Set<Address> connected(Findings found) {
        Set<Address> nodes = new HashSet<>();
        for (Peer peer : found.peers()) {
            nodes.add(peer.node());
            peer.status().links().forEach(link -> nodes.add(link.node()));
        }
        nodes.remove(found.self());
        if (found.troubles().isEmpty()) {
            nodes.add(found.self());
        }
        return nodes;
    }
}
