package io.galata.gateway.management.watch;

import io.galata.ethereum.bytes.Address;
import io.galata.gateway.management.watch.Status.State;
import io.galata.gateway.management.watch.Troubles.Found;
import io.galata.protocol.chain.ChainTip;
import io.galata.protocol.header.IbftHeader;
import io.galata.protocol.sync.SyncDriver.Setback;
import io.galata.protocol.validators.ValidatorSet;
import io.galata.sync.download.Sync;
import io.galata.sync.peer.Peer;
import io.galata.sync.peer.Unreached;
import java.time.Duration;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.stream.Collectors;

/** Works out a {@link Status} from one look at the node. */
final class Diagnosis {
    /** @param troubles what the node's parts report of themselves */
    record Findings(
            Address self,
            ChainTip tip,
            List<Peer> peers,
            List<Unreached> unreached,
            Sync.State sync,
            List<Found> troubles,
            List<Status.DoubleSigning> evidence) {}

    /** Healthy nodes finalise a block at slightly different moments. */
    private static final int SLACK_BLOCKS = 2;

    /** On a fast chain that moment is many blocks, so a node may also lag by what it appends in this time. */
    private static final long SLACK_MILLIS = 1_000;

    /** By then an honest peer's block has followed a false one. */
    private static final long REFUSING_MILLIS = 3_000;

    private static final long FAILING_MILLIS = 15_000;

    /** Without any failure, which leaves time to execute a batch of heavy blocks. */
    private static final long STUCK_MILLIS = 120_000;

    private static final Duration WRONG_CLOCK = Duration.ofSeconds(5);
    private static final int MOST_NAMED = 4;

    private final Findings found;
    private final Watch watch;
    private final long now;
    private final ValidatorSet validators;
    private final Company company;
    private final long head;
    private final long behind;
    private final Optional<Found> stuck;
    private final boolean syncing;
    private final int round;
    private final List<Found> own = new ArrayList<>();
    private final List<Address> silent;

    private Diagnosis(Findings found, Watch watch, long now) {
        this.found = found;
        this.watch = watch;
        this.now = now;
        this.validators = found.tip().tally().validators();
        this.company = new Company(found.self(), validators, found.peers(), found.unreached());
        this.head = found.tip().number();
        this.behind = Math.max(0, Math.max(peersHead(), watch.lag().proven()) - head);
        this.stuck = stuck(watch.lag().stuckFor(head, behind > 0, now));
        this.syncing =
                stuck.isPresent() || behind > SLACK_BLOCKS + watch.timeline().finalisedSince(now - SLACK_MILLIS);
        this.round = watch.currentRound(found.tip()).round();
        own.addAll(found.troubles());
        own.addAll(watch.signing().faults(found.self(), found.tip(), now));
        if (!found.sync().caughtUp()) {
            watch.attendance().excuse(now);
        }
        Set<Address> connected = company.connected();
        if (own.stream().noneMatch(fault -> fault.state().isFault())) {
            connected.add(found.self());
        }
        // A node that is behind knows only who the validators once were.
        this.silent = syncing ? List.of() : watch.attendance().silent(connected, now);
    }

    static Status of(Findings found, Watch watch, long now) {
        return new Diagnosis(found, watch, now).status();
    }

    private Status status() {
        IbftHeader header = found.tip().header();
        List<Found> all = new ArrayList<>();
        own.forEach(fault -> all.add(new Found(fault.state(), fault.reason() + halt())));
        stuck.ifPresent(all::add);
        clock().ifPresent(all::add);
        all.add(chain());
        Found first = all.stream().min(Comparator.comparing(Found::state)).orElseThrow();
        boolean hasJoined = watch.hasJoined(company.isQuorumAlone() || company.isInTouch());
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
                hasJoined
                        && found.sync().caughtUp()
                        && !syncing
                        && !first.state().isFault(),
                needed() > 0 || (!syncing && (isStalled() || waitsForItsDate())),
                first.state(),
                first.reason(),
                silent,
                needed(),
                found.evidence());
    }

    /** One peer's claim counts only before this node signs, and while old blocks show that it is behind. */
    private long peersHead() {
        if (!found.sync().caughtUp() || watch.lag().isCatchingUp(now)) {
            return Math.max(company.head(), found.sync().target());
        }
        return company.isQuorumAlone() ? head : company.head();
    }

    private Optional<Found> stuck(long millis) {
        Optional<Setback> setback = found.sync().setbacks().stream()
                .filter(each -> each.refused() && watch.lag().proven() > head)
                .findFirst()
                .or(() -> company.usualSetback(found.sync().setbacks(), head));
        if (millis >= REFUSING_MILLIS && setback.filter(Setback::refused).isPresent()) {
            return Optional.of(new Found(
                    State.REFUSING_BLOCKS,
                    "This node is stuck at block %d of %d, as it refuses its peers' next block: %s. Compare its genesis file and its release with theirs: it may lack a fork or a transition."
                            .formatted(head, head + behind, setback.get().problem())));
        }
        if (millis < (setback.isPresent() ? FAILING_MILLIS : STUCK_MILLIS)) {
            return Optional.empty();
        }
        String cause = setback.map(failure ->
                        "it cannot download the next from %s: %s. Check that peer's log, and the network to it"
                                .formatted(failure.peer().brief(), failure.problem()))
                .orElse("it has not stored the next for minutes. Check its disk, its database and its load");
        return Optional.of(new Found(
                State.SYNC_STALLED,
                "This node is stuck at block %d of %d, as %s.".formatted(head, head + behind, cause)));
    }

    private Optional<Found> clock() {
        Duration ahead = company.clocksAhead();
        if (waitsForItsDate()) {
            return Optional.of(new Found(
                    State.CLOCK_WRONG,
                    "The chain is halted at block %d, whose timestamp is %d s ahead of this node's clock: no block can follow before then. Check the clock%s."
                            .formatted(
                                    head,
                                    headAheadSeconds(),
                                    head == 0 ? ", and that the genesis file's timestamp is in seconds" : "")));
        } else if (ahead.abs().compareTo(WRONG_CLOCK) > 0) {
            return Optional.of(new Found(
                    State.CLOCK_WRONG,
                    "This node's clock is %d s %s most of its peers' clocks, and validators refuse blocks from their future. Set the clocks right.%s"
                            .formatted(ahead.abs().toSeconds(), ahead.isNegative() ? "ahead of" : "behind", halt())));
        }
        return Optional.empty();
    }

    /** If the peers' clocks are ahead too, the block is not early, and they go on. */
    private boolean waitsForItsDate() {
        return headAheadSeconds()
                > WRONG_CLOCK.toSeconds() + Math.max(0, company.clocksAhead().toSeconds());
    }

    private long headAheadSeconds() {
        return found.tip().header().fields().timestamp() - now / 1000;
    }

    /** Faulty proposers account for f rounds, and a quorum that has just come back for two more. */
    private boolean isStalled() {
        return found.sync().caughtUp() && round > validators.faultsTolerated() + 2;
    }

    private Found chain() {
        boolean isAlone = !company.isQuorumAlone() && !company.isInTouch();
        if (syncing) {
            return new Found(
                    State.SYNCING, "This node is still syncing: it has block %d of %d.".formatted(head, head + behind));
        } else if (isAlone && (found.peers().isEmpty() || company.refusal().isPresent())) {
            return cutOff();
        } else if (needed() > 0) {
            return new Found(
                    State.NO_QUORUM,
                    "The chain is halted at block %d: %s.%s"
                            .formatted(head, shortfall(), isAlone ? absence() : refusal()));
        } else if (!found.sync().caughtUp()) {
            return new Found(
                    State.STARTING, "This node has just started, and waits to hear how far its peers have come.");
        } else if (isStalled()) {
            String why = watch.signing()
                    .lastWarning(head + 1)
                    .map(warning -> ". The last that this validator noted: " + warning)
                    .orElse(", and the validators' logs say why");
            return new Found(
                    State.STALLED,
                    "The chain is halted at block %d: a quorum is there, but %d rounds have failed%s."
                            .formatted(head, round, why));
        } else if (!silent.isEmpty()) {
            return new Found(
                    State.DEGRADED,
                    "The chain is live, but %s, and it can lose %s more.%s"
                            .formatted(silence(), spare() == 0 ? "no" : Integer.toString(spare()), refusal()));
        }
        return new Found(
                State.HEALTHY,
                "The chain is live, with %d of %d validators present%s."
                        .formatted(
                                validators.size(),
                                validators.size(),
                                found.tip().untilHeartbeat().isPresent() ? ", and makes blocks on demand" : ""));
    }

    private Found cutOff() {
        String reason = "This node reaches no %s, so as far as it can see the chain is halted at block %d%s."
                .formatted(
                        found.peers().isEmpty() ? "peer" : "validator", head, needed() > 0 ? ": " + shortfall() : "");
        // A proxy hangs up too, when the peer behind it is down.
        if (company.refusal()
                .filter(peer -> !(peer.isHangUp() && watch.hasJoined(false)))
                .isPresent()) {
            return new Found(State.PEERING_REFUSED, reason + refusal());
        }
        return new Found(State.ISOLATED, reason + absence());
    }

    private String absence() {
        return company.absence()
                .map(peer -> " It cannot reach %s: %s.".formatted(peer.url(), peer.cause()))
                .orElse(" Check peer.urls.");
    }

    private String refusal() {
        return company.refusal()
                .map(peer -> " It cannot peer with %s: %s.".formatted(peer.url(), peer.cause()))
                .orElse("");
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
}
