package io.galata.simulator;

import io.galata.ethereum.bytes.Address;
import io.galata.ethereum.bytes.Hash;
import io.galata.ethereum.lang.ForgottenCase;
import io.galata.protocol.chain.ChainTip;
import io.galata.protocol.header.IbftBlock;
import io.galata.protocol.message.Message;
import io.galata.protocol.message.Message.Commit;
import io.galata.protocol.message.Message.Demand;
import io.galata.protocol.message.Message.Fetch;
import io.galata.protocol.message.Message.Prepare;
import io.galata.protocol.message.Message.Proposal;
import io.galata.protocol.message.Message.RoundChange;
import io.galata.protocol.message.Message.Supply;
import io.galata.protocol.message.MessageType;
import io.galata.protocol.message.Payload.RoundChangePayload;
import io.galata.protocol.message.PreparedCertificate;
import io.galata.protocol.message.Signed;
import java.time.Duration;
import java.util.ArrayList;
import java.util.Collections;
import java.util.HashMap;
import java.util.HashSet;
import java.util.IdentityHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.Set;

/**
 * Whether an honest validator had cause for each step that it signs. It goes by all that has ever reached the node,
 * which is at least what the node knows. Nodes are told apart by identity alone.
 */
final class Causes {
    private static final long LONGEST_ROUND = Duration.ofDays(1).toMillis();

    private record Arrival(Message message, long time) {}

    /** One node at one height. */
    private static final class Seat {
        final Set<Message> seen = Collections.newSetFromMap(new IdentityHashMap<>());
        final List<Arrival> arrivals = new ArrayList<>();
        final List<Message> signed = new ArrayList<>();

        /** When the node got the parent block; 0 if it has always had it. */
        long since;
    }

    private record Judged(Rulebook rules, Optional<String> fault) {}

    private final Clock clock;
    private final IdentityHashMap<Object, Map<Long, Seat>> seats = new IdentityHashMap<>();
    private final IdentityHashMap<Message, Judged> judged = new IdentityHashMap<>();
    private final Set<Message> indexed = Collections.newSetFromMap(new IdentityHashMap<>());

    /** Every compact Round-Change that was ever sent, alone or in a Supply. */
    private final Map<Hash, Signed<RoundChangePayload>> byName = new HashMap<>();

    Causes(Clock clock) {
        this.clock = clock;
    }

    void overhear(Message message) {
        if (message instanceof RoundChange roundChange && message.wire().namesRoundChanges() && indexed.add(message)) {
            byName.put(roundChange.signed().hash(), roundChange.signed());
        } else if (message instanceof Supply supply) {
            supply.signed().payload().roundChanges().forEach(one -> byName.put(one.hash(), one));
        }
    }

    void arrived(Object node, Message message) {
        Seat seat = seat(node, message.height());
        if (seat.seen.add(message)) {
            seat.arrivals.add(new Arrival(message, clock.now()));
        }
    }

    void appended(Object node, IbftBlock block) {
        Seat next = seat(node, block.number() + 1);
        next.since = next.since == 0 ? clock.now() : next.since;
    }

    /** Why the node should not have signed this, which it sends for the first time. */
    Optional<String> lackedFor(Object node, ChainTip tip, Rulebook rules, Message message) {
        Seat seat = seat(node, message.height());
        Optional<String> lacked;
        if (seat.signed.stream().anyMatch(earlier -> earlier.round() > message.round())) {
            lacked = Optional.of("it had left that round");
        } else if (message instanceof Proposal proposal) {
            lacked = forProposal(tip, seat, rules, proposal);
        } else if (message instanceof Prepare prepare) {
            lacked = forPrepare(tip, seat, rules, prepare);
        } else if (message instanceof Commit commit) {
            lacked = forCommit(seat, rules, commit);
        } else if (message instanceof RoundChange roundChange) {
            lacked = forReport(seat, rules, roundChange).or(() -> forLeaving(tip, seat, rules, message));
        } else if (message instanceof Fetch || message instanceof Supply || message instanceof Demand) {
            throw new IllegalArgumentException("a " + message.type() + " is no step");
        } else {
            throw new ForgottenCase(message);
        }
        seat.signed.add(message);
        return lacked;
    }

    private Optional<String> forProposal(ChainTip tip, Seat seat, Rulebook rules, Proposal proposal) {
        // After a crash between record and send, the Proposal leaves before its sender's own Round-Change.
        boolean awaitsItsOwn =
                own(seat, MessageType.ROUND_CHANGE, proposal.round()).isEmpty()
                        && named(proposal).size() == rules.quorum - 1;
        return (awaitsItsOwn ? rules.fault(proposal) : fault(rules, proposal))
                .or(() -> faultOfBlock(tip, rules, proposal.block()));
    }

    private Optional<String> forPrepare(ChainTip tip, Seat seat, Rulebook rules, Prepare prepare) {
        Optional<String> lacked = Optional.of("no Proposal of that block had reached it");
        for (Arrival arrival : seat.arrivals) {
            if (lacked.isPresent() && arrival.message() instanceof Proposal proposal && agree(proposal, prepare)) {
                lacked = fault(rules, proposal)
                        .or(() -> faultOfBlock(tip, rules, proposal.block()))
                        .map(fault -> "the Proposal is invalid: " + fault);
            }
        }
        return lacked;
    }

    private Optional<String> forCommit(Seat seat, Rulebook rules, Commit commit) {
        Optional<Message> acceptance = acceptance(seat, commit.round()).filter(own -> agree(own, commit));
        if (acceptance.isEmpty()) {
            return Optional.of("it had not accepted that block");
        }
        Set<Address> preparers = new HashSet<>();
        acceptance.filter(Prepare.class::isInstance).ifPresent(own -> preparers.add(own.sender()));
        for (Arrival arrival : seat.arrivals) {
            if (arrival.message() instanceof Prepare prepare && agree(prepare, commit) && isValid(rules, prepare)) {
                preparers.add(prepare.sender());
            }
        }
        return preparers.size() < rules.quorum - 1
                ? Optional.of("it had only " + preparers.size() + " valid Prepares")
                : Optional.empty();
    }

    private static Optional<String> forReport(Seat seat, Rulebook rules, RoundChange roundChange) {
        RoundChangePayload report = roundChange.signed().payload();
        PreparedCertificate certificate = report.certificate();
        for (Message own : seat.signed) {
            int reported = certificate == null ? -1 : certificate.round();
            if (own instanceof Commit && own.round() < roundChange.round() && own.round() > reported) {
                return Optional.of("it hides its Commit of r" + own.round());
            }
        }
        if (rules.classic || rules.validators.size() == 1 || certificate != null) {
            return Optional.empty();
        }
        return acceptance(seat, 0)
                .filter(own -> !Objects.equals(digestIn(own), Optional.ofNullable(report.accepted())))
                .map(own -> "it hides the block that it accepted in r0");
    }

    /** It follows f+1 validators, or its timer ran out, or it ran and the round is deserted. */
    private Optional<String> forLeaving(ChainTip tip, Seat seat, Rulebook rules, Message roundChange) {
        int left = roundChange.round() - 1;
        Set<Address> present = new HashSet<>(Set.of(roundChange.sender()));
        Set<Address> ahead = new HashSet<>();
        long timerStart = left == 0 || rules.quorum == 1 ? seat.since : Long.MAX_VALUE;
        for (Arrival arrival : seat.arrivals) {
            Message heard = arrival.message();
            if (heard.round() >= Math.max(left, 1) && isStep(heard) && isValid(rules, heard)) {
                present.add(heard.sender());
                if (heard.round() > left) {
                    ahead.add(heard.sender());
                }
                if (present.size() >= rules.quorum || (heard instanceof Proposal && heard.round() == left)) {
                    timerStart = Math.min(timerStart, Math.max(seat.since, arrival.time()));
                }
            }
        }
        long roundZero = tip.config().requestTimeout().toMillis();
        long timeout = Math.min(LONGEST_ROUND, roundZero << Math.min(left, Integer.SIZE));
        boolean timerRuns = timerStart <= clock.now();
        boolean timedOut = timerRuns && clock.now() - timerStart >= timeout;
        boolean mayBeDeserted = timerRuns && left > 0 && !ahead.isEmpty();
        return ahead.size() > rules.faults || timedOut || mayBeDeserted
                ? Optional.empty()
                : Optional.of("only " + ahead.size() + " were that far, and r" + left + " had not timed out");
    }

    private static Optional<String> faultOfBlock(ChainTip tip, Rulebook rules, IbftBlock block) {
        if (block.listsWithdrawals() && block.header().fields().withdrawalsRoot() == null) {
            return Optional.of("its block has a list that its header does not name");
        }
        return Blocks.refuseExecution(block)
                .or(() -> tip.number() + 1 == rules.committee.height()
                        ? rules.faultOfHeader(tip.header(), block)
                        : Optional.empty());
    }

    private boolean isValid(Rulebook rules, Message message) {
        return fault(rules, message).isEmpty();
    }

    private Optional<String> fault(Rulebook rules, Message message) {
        Judged known = judged.get(message);
        if (known != null && known.rules().equals(rules)) {
            return known.fault();
        }
        Optional<String> fault = rules.fault(message);
        if (fault.isEmpty() && message instanceof Proposal proposal && !rules.classic && proposal.round() > 0) {
            List<Signed<RoundChangePayload>> named = named(proposal);
            if (named.size() < rules.quorum) {
                // They may yet be sent, so this verdict is not kept.
                return Optional.of("it names a Round-Change that nobody sent");
            }
            fault = rules.faultOfGrounds(proposal, named);
        }
        judged.put(message, new Judged(rules, fault));
        return fault;
    }

    private List<Signed<RoundChangePayload>> named(Proposal proposal) {
        return proposal.signed().payload().roundChanges().stream()
                .map(byName::get)
                .filter(Objects::nonNull)
                .toList();
    }

    private static Optional<Message> acceptance(Seat seat, int round) {
        return own(seat, MessageType.PREPARE, round).or(() -> own(seat, MessageType.PROPOSAL, round));
    }

    private static Optional<Message> own(Seat seat, MessageType type, int round) {
        for (Message message : seat.signed) {
            if (message.type() == type && message.round() == round) {
                return Optional.of(message);
            }
        }
        return Optional.empty();
    }

    private static boolean agree(Message one, Message other) {
        return one.round() == other.round() && digestIn(one).equals(digestIn(other));
    }

    static Optional<Hash> digestIn(Message message) {
        if (message instanceof Proposal proposal) {
            return Optional.of(proposal.signed().payload().digest());
        }
        if (message instanceof Prepare prepare) {
            return Optional.of(prepare.signed().payload().digest());
        }
        if (message instanceof Commit commit) {
            return Optional.of(commit.signed().payload().digest());
        }
        if (message instanceof RoundChange
                || message instanceof Fetch
                || message instanceof Supply
                || message instanceof Demand) {
            return Optional.empty();
        }
        throw new ForgottenCase(message);
    }

    /** One of the paper's four messages. The others bind their sender to nothing. */
    static boolean isStep(Message message) {
        return message.type().compareTo(MessageType.ROUND_CHANGE) <= 0;
    }

    private Seat seat(Object node, long height) {
        return seats.computeIfAbsent(node, absent -> new HashMap<>()).computeIfAbsent(height, absent -> new Seat());
    }
}
