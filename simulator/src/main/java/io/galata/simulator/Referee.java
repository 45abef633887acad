package io.galata.simulator;

import static java.util.Objects.requireNonNull;

import io.galata.ethereum.bytes.Address;
import io.galata.ethereum.bytes.Hash;
import io.galata.protocol.chain.ChainTip;
import io.galata.protocol.header.IbftBlock;
import io.galata.protocol.header.ProofKind;
import io.galata.protocol.instance.Effect;
import io.galata.protocol.message.Dialect;
import io.galata.protocol.message.Message;
import io.galata.protocol.message.Message.Commit;
import io.galata.protocol.message.Message.Demand;
import io.galata.protocol.message.Message.Fetch;
import io.galata.protocol.message.Message.Prepare;
import io.galata.protocol.message.Message.Proposal;
import io.galata.protocol.message.Message.RoundChange;
import io.galata.protocol.message.Message.Supply;
import io.galata.protocol.message.MessageDecoder;
import io.galata.protocol.message.MessageType;
import io.galata.protocol.message.PreparedCertificate;
import io.galata.protocol.validators.Committee;
import io.galata.simulator.Violation.Property;
import java.util.HashMap;
import java.util.HashSet;
import java.util.Map;
import java.util.Optional;
import java.util.Set;

/** Sees all that honest nodes send and journal, and throws a {@link Violation} the moment that safety is lost. */
final class Referee {
    private record Step(Address signer, long height, int round, MessageType type) {}

    private record Seat(Address signer, long height) {}

    private record Ballot(MessageType type, int round, Hash digest) {}

    private final Set<Address> byzantine = new HashSet<>();
    private final Map<Step, Message> sent = new HashMap<>();
    private final Map<Seat, Integer> lastCommitted = new HashMap<>();
    private final Map<Hash, IbftBlock> proposed = new HashMap<>();
    private final Map<Ballot, Integer> honestBallots = new HashMap<>();
    private final Set<Seat> mustReport = new HashSet<>();
    private final Map<Long, IbftBlock> decided = new HashMap<>();
    private long height;

    void distrust(Address validator) {
        byzantine.add(validator);
    }

    /** The length of the longest honest chain. */
    long height() {
        return height;
    }

    /** Messages name a block by its digest alone, so the referee has to see every Proposal, whoever sends it. */
    void overhear(Message message) {
        if (message instanceof Proposal proposal) {
            proposed.putIfAbsent(proposal.signed().payload().digest(), proposal.block());
        }
    }

    void sent(Node node, Committee committee, Message message) {
        if (!node.isHonest() || message instanceof Fetch || message instanceof Supply || message instanceof Demand) {
            return;
        }
        Message earlier = sent.putIfAbsent(
                new Step(message.sender(), message.height(), message.round(), message.type()), message);
        if (earlier == null) {
            sentFirst(node, committee, message);
        } else if (!earlier.signed().signature().equals(message.signed().signature())) {
            throw new Violation(
                    Property.SINGLE_SIGNING,
                    node + " sent " + Trace.describe(earlier) + " and " + Trace.describe(message));
        }
    }

    void refused(Node node, Effect.Refused refused) {
        Message message = refused.message();
        if (node.isHonest() && !byzantine.contains(message.sender())) {
            throw new Violation(
                    Property.HONESTY,
                    "%s refused %s from the honest %s: %s"
                            .formatted(node, Trace.describe(message), Keys.nameOf(message.sender()), refused.reason()));
        }
    }

    void appended(Node node, IbftBlock block) {
        if (node.isHonest()) {
            decide(block, node + " journalled");
            checkProof(node, block);
            checkFairness(node.disk.tip(), block);
            height = Math.max(height, block.number());
        }
    }

    static void checkReadsBack(Node node, Committee committee, Message message) {
        if (!MessageDecoder.decode(
                        message.code(), message.encode(), committee.validators().size())
                .equals(message)) {
            throw new Violation(Property.HONESTY, node + "'s " + Trace.describe(message) + " does not read back");
        }
    }

    private void sentFirst(Node node, Committee committee, Message message) {
        if (!node.disk.holds(message)) {
            throw new Violation(Property.HONESTY, node + " sent " + Trace.describe(message) + " before it was durable");
        }
        Seat seat = new Seat(message.sender(), message.height());
        if (message instanceof Commit commit) {
            lastCommitted.merge(seat, commit.round(), Math::max);
            count(
                    committee,
                    new Ballot(
                            MessageType.COMMIT,
                            commit.round(),
                            commit.signed().payload().digest()));
        } else if (message instanceof Prepare prepare && Dialect.of(committee).finalisesOnPrepares(prepare.round())) {
            mustReport.add(seat);
            count(
                    committee,
                    new Ballot(
                            MessageType.PREPARE, 0, prepare.signed().payload().digest()));
        } else if (message instanceof RoundChange roundChange) {
            PreparedCertificate reported = roundChange.signed().payload().certificate();
            if (mustReport.contains(seat) && roundChange.block() == null) {
                throw new Violation(
                        Property.HONESTY, node + "'s " + Trace.describe(message) + " hides its Prepare of r0");
            }
            int committed = lastCommitted.getOrDefault(seat, -1);
            if (committed < message.round() && committed > (reported == null ? -1 : reported.round())) {
                throw new Violation(
                        Property.HONESTY,
                        node + "'s " + Trace.describe(message) + " hides its Commit of r" + committed);
            }
        }
    }

    /** A block is as good as finalised once the Byzantine validators could complete its proof. */
    private void count(Committee committee, Ballot ballot) {
        honestBallots.merge(ballot, 1, Integer::sum);
        if (couldProve(committee, ballot)) {
            decide(
                    requireNonNull(proposed.get(ballot.digest())).inRound(ballot.round()),
                    "there are " + ballot.type() + "s enough for");
        }
    }

    private boolean couldProve(Committee committee, Ballot ballot) {
        boolean byPrepares = ballot.type() == MessageType.PREPARE;
        long accomplices = byzantine.stream()
                .filter(committee.validators()::contains)
                .filter(traitor -> !byPrepares || !traitor.equals(committee.proposer(0)))
                .count();
        return honestBallots.getOrDefault(ballot, 0) + accomplices
                >= (byPrepares ? committee.validators().size() - 1 : committee.quorum());
    }

    /** Signatures of different rounds, or of different kinds, must never add up to a proof. */
    private void checkProof(Node node, IbftBlock block) {
        Committee committee = node.disk.tip().committee();
        MessageType type =
                block.header().extra().kind() == ProofKind.PREPARES ? MessageType.PREPARE : MessageType.COMMIT;
        if (!couldProve(
                committee, new Ballot(type, block.round(), Dialect.of(committee).digest(block)))) {
            throw new Violation(
                    Property.PERSISTENCE,
                    "%s journalled %s, but too few sent a %s for it in r%s"
                            .formatted(node, Trace.describe(block), type, block.round()));
        }
    }

    private void checkFairness(ChainTip parent, IbftBlock block) {
        Address builder = block.header().fields().coinbase();
        int recent = parent.nextConsensus().fairProposer()
                ? parent.tally().validators().faultsTolerated()
                : 0;
        for (long number = Math.max(1, block.number() - recent); number < block.number(); number++) {
            if (requireNonNull(decided.get(number)).header().fields().coinbase().equals(builder)) {
                throw new Violation(
                        Property.FAIRNESS, Keys.nameOf(builder) + " built blocks " + number + " and " + block.number());
            }
        }
    }

    private void decide(IbftBlock block, String how) {
        IbftBlock first = decided.computeIfAbsent(block.number(), number -> block);
        Optional<String> fault = first.hash().equals(block.hash())
                ? Blocks.refuseExecution(block)
                : Optional.of(Trace.describe(first) + " was final in r" + first.round());
        if (fault.isPresent()) {
            throw new Violation(
                    Property.PERSISTENCE,
                    how + " " + Trace.describe(block) + " of r" + block.round() + ", but " + fault.get());
        }
    }
}
