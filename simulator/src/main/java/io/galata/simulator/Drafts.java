package io.galata.simulator;

import io.galata.ethereum.bytes.Address;
import io.galata.ethereum.bytes.Bytes;
import io.galata.ethereum.bytes.Hash;
import io.galata.ethereum.crypto.Bls;
import io.galata.ethereum.crypto.Signature;
import io.galata.ethereum.crypto.Signer;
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
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.function.Supplier;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * Makes valid messages and proofs for one height, with every validator's key. The adversary, with f keys, must wait for
 * honest validators to sign what it needs, and seldom has a deep certificate at hand. Nothing made here reaches a node.
 */
final class Drafts {
    static final int LAST_ROUND = 3;

    private record Proof(ProofKind kind, List<Signature> seals) {}

    private record Placed(Hash block, int round) {}

    final List<Signer> validators;
    final Dialect dialect;
    final IbftBlock real;
    final Mutator mutator;

    private final Dice dice;
    private final Rulebook rules;
    private final List<Signer> everyone;
    private final Map<Address, IbftBlock> byBuilder = new HashMap<>();
    private final Map<Placed, IbftBlock> byRound = new HashMap<>();

    /** Whether the draft under way may still get a slip. */
    private boolean careless;

    private String slip = "";

    /** @param real the block that was finalised at that height */
    Drafts(Dice dice, Rulebook rules, IbftBlock real) {
        this.dice = dice;
        this.rules = rules;
        this.dialect = Dialect.of(rules.committee);
        this.real = real;
        this.validators = rules.validators.stream().map(Drafts::key).toList();
        this.everyone =
                Stream.concat(validators.stream(), Stream.of(Keys.outsider(0))).toList();
        this.mutator = new Mutator(dice, everyone);
        mutator.remember(real);
    }

    /** Of any type, the deep ones most often. */
    Message any() {
        int round = dice.between(0, LAST_ROUND);
        int later = dice.between(1, LAST_ROUND);
        Signer anyone = dice.oneOf(validators);
        long height = real.number();
        return switch (dice.between(0, 15)) {
            case 0, 1 -> proposal(0);
            case 2, 3, 4, 5, 6, 7 -> proposal(later);
            case 8, 9, 10 -> preparedRoundChange();
            case 11 -> dialect.roundChange(anyone, later, null, dice.chance(70) ? inRound(real, 0) : null);
            case 12, 13 ->
                validators.size() == 1
                        ? proposal(0)
                        : dialect.prepare(dice.oneOf(allButTheProposer(round)), inRound(real, round));
            case 14 -> dialect.commit(anyone, inRound(real, round));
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
    Proposal proposal(int round) {
        IbftBlock fresh = builtBy(rules.proposer(round));
        if (round == 0) {
            return dialect.proposal(proposer(0), fresh, null);
        }
        List<IbftBlock> rivals = List.of(inRound(real, 0), builtBy(rules.proposer(round + 1)));
        List<PreparedBlock> prepared = new ArrayList<>();
        for (int earlier : dice.some(
                dice.oneOf(List.of(0, 0, 1, 1, 2)),
                IntStream.range(0, round).boxed().toList())) {
            prepared.add(prepared(inRound(rivals.get(prepared.size()), earlier)));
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
            block = rivals.get(rules.digest(inRound(real, lock.round())).equals(lock.digest()) ? 0 : 1);
        }
        if (slips(60, "another block")) {
            block = dice.chance(50) ? fresh : dice.oneOf(rivals);
        }
        RoundChangeCertificate certificate = new RoundChangeCertificate(roundChanges);
        Proposal proposal = dialect.proposal(proposer(round), inRound(block, round), certificate);
        return new Proposal(proposal.signed(), proposal.block(), certificate);
    }

    RoundChange preparedRoundChange() {
        int round = dice.between(0, LAST_ROUND - 1);
        PreparedBlock prepared = prepared(inRound(real, round));
        int next = slips(30, "a certificate of its own round") ? round : dice.between(round + 1, LAST_ROUND);
        return dialect.roundChange(dice.oneOf(validators), next, prepared, null);
    }

    PreparedBlock prepared(IbftBlock block) {
        List<Prepare> prepares = signers(rules.quorum - 1, allButTheProposer(block.round()), "Prepares").stream()
                .filter(key -> !rules.aggregates || validators.contains(key))
                .map(key -> dialect.prepare(key, block))
                .toList();
        PreparedCertificate certificate = !rules.classic && slips(15, "another profile's certificate")
                ? ofTheOtherCompactProfile(block, prepares)
                : dialect.certificate(block, classicProposal(block), prepares);
        if (slips(35, "a changed certificate")) {
            Mutant<PreparedCertificate> mutant = mutator.mutate(PreparedCertificate.class, certificate);
            slip = "its certificate's " + mutant.change().get();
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

    IbftBlock finalised() {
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

    /** Drafts with at most one slip. */
    <T> Mutant<T> carelessly(Supplier<T> draft) {
        careless = true;
        slip = "nothing changed";
        T value = draft.get();
        careless = false;
        String what = slip;
        return new Mutant<>(value, () -> what);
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
    IbftBlock builtBy(Address builder) {
        return byBuilder.computeIfAbsent(builder, absent -> (IbftBlock) Part.whole(inRound(real, 0))
                .field("header")
                .field("fields")
                .field("coinbase")
                .replacedBy(builder));
    }

    /** Remembered, as it takes two hashes of the header. */
    IbftBlock inRound(IbftBlock block, int round) {
        return byRound.computeIfAbsent(new Placed(block.hash(), round), absent -> block.inRound(round));
    }

    List<Signer> allButTheProposer(int round) {
        return validators.stream()
                .filter(key -> !key.address().equals(rules.proposer(round)))
                .toList();
    }

    Signer proposer(int round) {
        return key(rules.proposer(round));
    }

    private static Signer key(Address validator) {
        return Keys.owning(validator).orElseThrow();
    }
}
