package io.galata.simulator;

import io.galata.ethereum.bytes.Address;
import io.galata.ethereum.bytes.Bytes;
import io.galata.ethereum.bytes.Hash;
import io.galata.ethereum.crypto.Bls;
import io.galata.ethereum.crypto.Signature;
import io.galata.ethereum.crypto.Signer;
import io.galata.protocol.chain.ChainTip;
import io.galata.protocol.header.IbftBlock;
import io.galata.protocol.header.ProofKind;
import io.galata.protocol.message.Dialect;
import io.galata.protocol.message.Message;
import io.galata.protocol.message.Message.Demand;
import io.galata.protocol.message.Message.Fetch;
import io.galata.protocol.message.Message.Prepare;
import io.galata.protocol.message.Message.Proposal;
import io.galata.protocol.message.Message.RoundChange;
import io.galata.protocol.message.Message.Supply;
import io.galata.protocol.message.MessageType;
import io.galata.protocol.message.Payload.DemandPayload;
import io.galata.protocol.message.Payload.FetchPayload;
import io.galata.protocol.message.Payload.RoundChangePayload;
import io.galata.protocol.message.Payload.SupplyPayload;
import io.galata.protocol.message.PreparedBlock;
import io.galata.protocol.message.PreparedCertificate;
import io.galata.protocol.message.RoundChangeCertificate;
import io.galata.protocol.message.Signed;
import io.galata.simulator.Mutator.Mutant;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * Ends each run. For one of its heights it drafts messages and proofs with every validator's key, gives each one fault,
 * and has them examined. The adversary, with f keys, must wait for honest validators to sign what it needs, and seldom
 * gets a deep certificate that is wrong in one way only. Nothing made here reaches the network.
 */
final class Drill {
    private static final int DRAFTS = 3;
    private static final int MUTANTS_OF_A_DRAFT = 5;
    private static final int PROOFS = 2;
    private static final int LAST_ROUND = 3;

    /** Of the mutants that are judged rightly as objects, this share goes through the decoder all the same. */
    private static final int DECODED_PERCENT = 4;

    private final Dice dice;
    private final ChainTip parent;
    private final Rulebook rules;
    private final Examiner examiner;
    private final Dialect dialect;
    private final IbftBlock real;
    private final List<Signer> validators;
    private final List<Signer> everyone;
    private final Mutator mutator;

    /** Whether the draft under way is still to get a fault, and which it got. */
    private boolean careless;

    private String slip = "";

    Drill(Dice dice, ChainTip parent, Rulebook rules, IbftBlock real) {
        this.dice = dice;
        this.parent = parent;
        this.rules = rules;
        this.examiner = new Examiner(rules);
        this.dialect = Dialect.of(rules.committee);
        this.real = real;
        this.validators = rules.validators.stream().map(Drill::key).toList();
        this.everyone =
                Stream.concat(validators.stream(), Stream.of(Keys.outsider(0))).toList();
        this.mutator = new Mutator(dice, everyone);
        mutator.remember(real);
    }

    void run() {
        examiner.examineCommittee(parent);
        List<Message> drafts = new ArrayList<>();
        for (int i = 0; i < DRAFTS; i++) {
            careless = false;
            Message draft = draft();
            examiner.examineSound(draft);
            drafts.add(draft);
            beCareless();
            Message slipped = dice.chance(40) ? proposal(dice.between(1, LAST_ROUND)) : preparedRoundChange();
            examiner.examineQuickly(slipped, () -> slip);
            mutator.remember(draft);
            mutator.remember(slipped);
        }
        for (int i = 0; i < DRAFTS * MUTANTS_OF_A_DRAFT; i++) {
            Message draft = drafts.get(i % DRAFTS);
            Mutant<Message> mutant = mutator.mutate(draft);
            boolean isSmall = !(draft instanceof Proposal || draft instanceof RoundChange);
            if (dice.chance(isSmall ? 5 * DECODED_PERCENT : DECODED_PERCENT)) {
                examiner.examine(mutant.value(), () -> changed(mutant));
            } else {
                examiner.examineQuickly(mutant.value(), () -> changed(mutant));
            }
        }
        for (int i = 0; i < PROOFS; i++) {
            beCareless();
            IbftBlock block = finalised();
            examiner.examineFinalised(parent, block, block.hash().equals(real.hash()), () -> slip);
        }
    }

    private Message draft() {
        int round = dice.between(0, LAST_ROUND);
        int later = dice.between(1, LAST_ROUND);
        Signer anyone = dice.oneOf(validators);
        long height = real.number();
        return switch (dice.between(0, 15)) {
            case 0, 1 -> proposal(0);
            case 2, 3, 4, 5, 6, 7 -> proposal(later);
            case 8, 9, 10 -> preparedRoundChange();
            case 11 -> dialect.roundChange(anyone, later, null, dice.chance(70) ? real.inRound(0) : null);
            case 12, 13 ->
                validators.size() == 1
                        ? proposal(0)
                        : dialect.prepare(dice.oneOf(allButTheProposer(round)), real.inRound(round));
            case 14 -> dialect.commit(anyone, real.inRound(round));
            default -> {
                if (rules.classic || dice.chance(20)) {
                    yield new Demand(
                            Signed.by(anyone, new DemandPayload(rules.wire(MessageType.DEMAND), height, 0, true)));
                }
                yield dice.chance(25)
                        ? new Fetch(Signed.by(anyone, new FetchPayload(rules.wire, height, later, List.of(Hash.ZERO))))
                        : new Supply(
                                Signed.by(proposer(later), new SupplyPayload(rules.wire, height, later, List.of())));
            }
        };
    }

    /** With its certificate, in any profile. Two blocks are in play, and each may be reported in any way. */
    private Proposal proposal(int round) {
        IbftBlock fresh = builtBy(rules.proposer(round));
        if (round == 0) {
            return dialect.proposal(proposer(0), fresh, null);
        }
        List<IbftBlock> rivals = List.of(real.inRound(0), builtBy(rules.proposer(round + 1)));
        List<PreparedBlock> prepared = new ArrayList<>();
        for (int earlier :
                dice.some(dice.oneOf(List.of(0, 0, 1, 1, 2)), List.of(0, 1, 2).subList(0, round))) {
            prepared.add(prepared(rivals.get(prepared.size()).inRound(earlier)));
        }
        int witnessPercent = dice.oneOf(List.of(0, 50, 80, 100));
        List<Signed<RoundChangePayload>> roundChanges = new ArrayList<>();
        for (Signer sender : signers(rules.quorum, validators, "Round-Changes")) {
            PreparedBlock lock = prepared.isEmpty() || dice.chance(40) ? null : dice.oneOf(prepared);
            IbftBlock accepted = dice.chance(witnessPercent) ? rivals.get(dice.chance(65) ? 0 : 1) : null;
            roundChanges.add(dialect.roundChange(sender, round, lock, accepted).signed());
        }
        IbftBlock block = fresh;
        for (Rulebook.Lock lock : rules.locks(roundChanges)) {
            block = rivals.get(rules.digest(rivals.get(0).inRound(lock.round())).equals(lock.digest()) ? 0 : 1);
        }
        if (slips(60, "another block")) {
            block = dice.chance(50) ? fresh : dice.oneOf(rivals);
        }
        RoundChangeCertificate certificate = new RoundChangeCertificate(roundChanges);
        Proposal proposal = dialect.proposal(proposer(round), block.inRound(round), certificate);
        return new Proposal(proposal.signed(), proposal.block(), certificate);
    }

    private RoundChange preparedRoundChange() {
        int round = dice.between(0, LAST_ROUND - 1);
        PreparedBlock prepared = prepared(real.inRound(round));
        int next = slips(30, "a certificate of its own round") ? round : dice.between(round + 1, LAST_ROUND);
        return dialect.roundChange(dice.oneOf(validators), next, prepared, null);
    }

    private PreparedBlock prepared(IbftBlock block) {
        List<Prepare> prepares = signers(rules.quorum - 1, allButTheProposer(block.round()), "Prepares").stream()
                .filter(key -> !rules.aggregates || validators.contains(key))
                .map(key -> dialect.prepare(key, block))
                .toList();
        PreparedCertificate certificate = !rules.classic && slips(15, "another profile's certificate")
                ? ofTheOtherCompactProfile(block, prepares)
                : dialect.certificate(block, classicProposal(block), prepares);
        if (slips(35, "a changed certificate")) {
            Mutant<PreparedCertificate> mutant = mutator.mutate(PreparedCertificate.class, certificate);
            slip = "its certificate's " + mutant.change().get() + " changed";
            certificate = mutant.value();
        }
        return new PreparedBlock(certificate, block);
    }

    private @Nullable Proposal classicProposal(IbftBlock block) {
        return rules.classic ? dialect.proposal(proposer(block.round()), block, null) : null;
    }

    private PreparedCertificate ofTheOtherCompactProfile(IbftBlock block, List<Prepare> prepares) {
        List<Address> signers = prepares.stream().map(Prepare::sender).toList();
        if (rules.aggregates) {
            return new PreparedCertificate.Compact(block.round(), block.hash(), Message.signatures(prepares), signers);
        }
        return new PreparedCertificate.Aggregate(
                block.round(),
                block.hash(),
                Forger.bitmap(rules.validators, signers),
                Bytes.of(new byte[Bls.SIGNATURE_SIZE]));
    }

    private IbftBlock finalised() {
        ProofKind kind = rules.classic ? ProofKind.SEALS : dice.oneOf(List.of(ProofKind.COMMITS, ProofKind.PREPARES));
        boolean byPrepares = kind == ProofKind.PREPARES;
        IbftBlock block = real.inRound(!byPrepares || slips(15, "a later round") ? dice.between(0, LAST_ROUND) : 0);
        if (slips(15, "a changed header")) {
            block = mutator.mutate(IbftBlock.class, block).value();
        }
        Hash sealed = rules.sealedHash(block, kind);
        List<Signer> sealers = byPrepares
                ? signers(validators.size() - 1, allButTheProposer(0), "seals")
                : signers(rules.quorum, validators, "seals");
        Proof proof =
                new Proof(kind, sealers.stream().map(key -> key.sign(sealed)).toList());
        if (slips(100, "a changed proof")) {
            proof = mutator.mutate(Proof.class, proof).value();
        }
        return block.sealedBy(proof.kind(), proof.seals());
    }

    private record Proof(ProofKind kind, List<Signature> seals) {}

    /** As many as are needed of those who may sign. A slip leaves one out, adds one or puts anybody in one's place. */
    private List<Signer> signers(int needed, List<Signer> entitled, String what) {
        // Classic admits more, and Besu sends them.
        List<Signer> signers = dice.some(needed + (rules.classic && dice.chance(15) ? 1 : 0), entitled);
        if (slips(35, "other signers of its " + what)) {
            int way = dice.between(0, 3);
            if (way > 0 && needed > 0) {
                signers.remove(needed - 1);
            }
            if (way != 1) {
                List<Signer> barred =
                        everyone.stream().filter(key -> !entitled.contains(key)).toList();
                signers.add(dice.oneOf(way == 3 ? barred : everyone));
            }
        }
        return signers;
    }

    private void beCareless() {
        careless = true;
        slip = "nothing changed";
    }

    private boolean slips(int percent, String what) {
        boolean slips = careless && dice.chance(percent);
        if (slips) {
            careless = false;
            slip = what;
        }
        return slips;
    }

    /** The real block, for round 0 and with that coinbase. */
    private IbftBlock builtBy(Address builder) {
        Part fields = Part.whole(real.inRound(0)).field("header").field("fields");
        return (IbftBlock) fields.field("coinbase").replacedBy(builder);
    }

    private List<Signer> allButTheProposer(int round) {
        return validators.stream()
                .filter(key -> !key.address().equals(rules.proposer(round)))
                .toList();
    }

    private Signer proposer(int round) {
        return key(rules.proposer(round));
    }

    private static Signer key(Address validator) {
        return Keys.owning(validator).orElseThrow();
    }

    private static String changed(Mutant<?> mutant) {
        return mutant.change().get() + " changed";
    }
}
