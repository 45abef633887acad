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
import io.galata.protocol.message.Message.Prepare;
import io.galata.protocol.message.Message.Proposal;
import io.galata.protocol.message.MessageDecoder;
import io.galata.protocol.message.MessageType;
import io.galata.protocol.message.Payload;
import io.galata.protocol.validators.Committee;
import io.galata.simulator.Violation.Property;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.function.Supplier;

/** Sees all that honest nodes hear, send and journal, and throws a {@link Violation} at the first wrong step. */
final class Referee {
    private static final int ALWAYS_DRILLED = 5;

    private record Step(Address signer, long height, int round, MessageType type) {}

    private record Ballot(MessageType type, int round, Hash digest) {}

    private record Link(ChainTip parent, IbftBlock block) {}

    /** Whether to leave out all that goes by the {@link Rulebook}. */
    boolean outcomesOnly;

    private final Blocks blocks;
    private final Causes causes;
    private final Map<Committee, Rulebook> rulebooks = new HashMap<>();
    private final List<Link> chain = new ArrayList<>();
    private final Set<Address> byzantine = new HashSet<>();
    private final Map<Step, Message> sent = new HashMap<>();
    private final Map<Hash, IbftBlock> proposed = new HashMap<>();
    private final Map<Ballot, Integer> honestBallots = new HashMap<>();
    private final Map<Long, IbftBlock> decided = new HashMap<>();
    private long height;

    Referee(Clock clock, Blocks blocks) {
        this.blocks = blocks;
        this.causes = new Causes(clock);
    }

    void distrust(Address validator) {
        byzantine.add(validator);
    }

    /** The length of the longest honest chain. */
    long height() {
        return height;
    }

    /** Messages name a block by its digest alone, so the referee has to see every Proposal, whoever sends it. */
    void overhear(Message message) {
        causes.overhear(message);
        if (message instanceof Proposal proposal) {
            IbftBlock block = proposal.block();
            Hash digest = switch (message.wire().format()) {
                case CLASSIC -> block.digest();
                case COMPACT, COMPACT_2 -> block.hash();
            };
            proposed.putIfAbsent(digest, block);
        }
    }

    void arrived(Node node, Message message) {
        if (node.isHonest()) {
            causes.arrived(node, message);
        }
    }

    void sent(Node node, Committee committee, Message message) {
        if (!node.isHonest() || !Causes.isStep(message)) {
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

    void accused(Node node, Effect.Equivocation proof) {
        Payload first = proof.first().payload();
        Payload second = proof.second().payload();
        Address accused = proof.first().signer();
        boolean proves = accused.equals(proof.second().signer())
                && first.type() == second.type()
                && first.height() == second.height()
                && first.round() == second.round()
                && !first.equals(second);
        if (node.isHonest() && !(proves && byzantine.contains(accused))) {
            throw new Violation(
                    Property.HONESTY,
                    "%s has false evidence against %s, of %s and %s"
                            .formatted(node, Keys.nameOf(accused), first, second));
        }
    }

    /** Gives what is left of a Byzantine message after the encoder and decoder, once the protocol has judged it rightly. */
    List<Message> examine(Committee committee, Message message, Supplier<String> what) {
        Examiner examiner = new Examiner(rulesOf(committee));
        return outcomesOnly ? examiner.received(message) : examiner.examine(message, what);
    }

    /** For the end of a run. Its cost grows with the committee, so a large one has it less often. */
    void drill(Dice dice, Trace trace) {
        if (!outcomesOnly && !chain.isEmpty()) {
            Link link = dice.oneOf(chain);
            Rulebook rules = rulesOf(link.parent().committee());
            int size = rules.validators.size();
            if (dice.between(1, size) <= ALWAYS_DRILLED) {
                Drafts drafts = new Drafts(dice, rules, link.block());
                new Drill(dice, link.parent(), drafts, new Examiner(rules)).run();
                // An instance is the same with BLS and without, and far quicker without.
                if (size > 1 && dice.chance(rules.aggregates ? 10 : 60)) {
                    new Bout(dice, link.parent(), rules, drafts, trace).run();
                }
            }
        }
    }

    void appended(Node node, IbftBlock block) {
        if (node.isHonest()) {
            decide(block, node + " journalled");
            ChainTip parent = node.disk.tip();
            Committee committee = parent.committee();
            checkProof(node, committee, block);
            checkFairness(parent, block);
            if (!outcomesOnly) {
                rulesOf(committee).faultOfFinalised(parent.header(), block).ifPresent(fault -> {
                    throw new Violation(
                            Property.PERSISTENCE, node + " journalled " + Trace.describe(block) + ", but " + fault);
                });
                blocks.vouchFor(block);
            }
            causes.appended(node, block);
            if (block.number() > height) {
                chain.add(new Link(parent, block));
            }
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
        if (!outcomesOnly) {
            checkStep(node, rulesOf(committee), message);
        }
        if (message instanceof Commit commit) {
            count(
                    committee,
                    new Ballot(
                            MessageType.COMMIT,
                            commit.round(),
                            commit.signed().payload().digest()));
        } else if (message instanceof Prepare prepare && Dialect.of(committee).finalisesOnPrepares(prepare.round())) {
            count(
                    committee,
                    new Ballot(
                            MessageType.PREPARE, 0, prepare.signed().payload().digest()));
        }
    }

    private void checkStep(Node node, Rulebook rules, Message message) {
        rules.trustBlsOf(message);
        rules.fault(message).ifPresent(fault -> {
            throw new Violation(Property.HONESTY, node + " sent " + Trace.describe(message) + ", but " + fault);
        });
        causes.lackedFor(node, node.disk.tip(), rules, message).ifPresent(lack -> {
            throw new Violation(Property.CAUSE, node + " sent " + Trace.describe(message) + ", but " + lack);
        });
    }

    private Rulebook rulesOf(Committee committee) {
        return rulebooks.computeIfAbsent(committee, Rulebook::new);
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
    private void checkProof(Node node, Committee committee, IbftBlock block) {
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
