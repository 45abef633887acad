package io.galata.simulator;

import static java.util.Objects.requireNonNull;

import io.galata.ethereum.block.BlockHeader;
import io.galata.ethereum.bytes.Address;
import io.galata.ethereum.bytes.Bytes;
import io.galata.ethereum.bytes.Hash;
import io.galata.ethereum.crypto.Bls;
import io.galata.ethereum.crypto.Keccak;
import io.galata.ethereum.crypto.Signature;
import io.galata.ethereum.lang.ForgottenCase;
import io.galata.ethereum.rlp.Rlp;
import io.galata.protocol.chain.ChainTip;
import io.galata.protocol.config.ConsensusSettings;
import io.galata.protocol.header.ExtraData;
import io.galata.protocol.header.IbftBlock;
import io.galata.protocol.header.IbftHeader;
import io.galata.protocol.header.ProofKind;
import io.galata.protocol.message.Message;
import io.galata.protocol.message.Message.Commit;
import io.galata.protocol.message.Message.Demand;
import io.galata.protocol.message.Message.Fetch;
import io.galata.protocol.message.Message.Prepare;
import io.galata.protocol.message.Message.Proposal;
import io.galata.protocol.message.Message.RoundChange;
import io.galata.protocol.message.Message.Supply;
import io.galata.protocol.message.MessageType;
import io.galata.protocol.message.Payload;
import io.galata.protocol.message.Payload.CommitPayload;
import io.galata.protocol.message.Payload.PreparePayload;
import io.galata.protocol.message.Payload.RoundChangePayload;
import io.galata.protocol.message.PreparedCertificate;
import io.galata.protocol.message.RoundChangeCertificate;
import io.galata.protocol.message.Signed;
import io.galata.protocol.message.Wire;
import io.galata.protocol.validators.Committee;
import io.galata.protocol.validators.ProposerPolicy;
import java.math.BigInteger;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/**
 * What is valid at one height, by the paper and docs/internals/protocol.md. It calls none of the protocol's checks and works out
 * its own quorum, so that a fault in those is not a fault here too. {@link Signatures} says whether signers are genuine.
 */
final class Rulebook {
    /** A block as it was named in an earlier round. */
    record Lock(int round, Hash digest) {}

    private record BlsClaim(List<Address> signers, PreparePayload payload, Bytes signature) {}

    /** Carries the first fault out of the rules, so that each can be one line. */
    private static final class Fault extends RuntimeException {
        private static final long serialVersionUID = 1;

        Fault(String what) {
            super(what, null, false, false);
        }
    }

    final Committee committee;
    final List<Address> validators;
    final int faults;
    final int quorum;
    final boolean classic;
    final boolean aggregates;
    final Wire wire;

    private final Map<BlsClaim, Boolean> blsVerdicts = new HashMap<>();
    private final Map<Hash, Map<Signature, Address>> sealers = new HashMap<>();

    Rulebook(Committee committee) {
        this.committee = committee;
        this.validators = committee.validators().members();
        this.faults = Math.floorDiv(validators.size() - 1, 3);
        this.quorum = (int) Math.ceil(2.0 * validators.size() / 3);
        // The rulebook answers for itself, so that a wrong answer in the protocol's Profile is found.
        this.classic = switch (committee.profile()) {
            case CLASSIC -> true;
            case COMPACT, AGGREGATE -> false;
        };
        this.aggregates = switch (committee.profile()) {
            case CLASSIC, COMPACT -> false;
            case AGGREGATE -> true;
        };
        Wire compact = committee.chain() == null ? Wire.COMPACT : new Wire(Wire.Format.COMPACT_2, committee.chain());
        this.wire = classic ? Wire.CLASSIC : compact;
    }

    Address proposer(int round) {
        return committee.proposers().get(round % committee.proposers().size());
    }

    Hash digest(IbftBlock block) {
        return classic ? block.digest() : block.hash();
    }

    Wire wire(MessageType type) {
        return classic && type == MessageType.DEMAND ? Wire.COMPACT : wire;
    }

    /** What is wrong with the message by itself. The Round-Changes that a compact Proposal names are not in it. */
    Optional<String> fault(Message message) {
        return firstFault(() -> check(message));
    }

    /** What is wrong with these Round-Changes as the grounds of a Proposal for a later round. */
    Optional<String> faultOfGrounds(Proposal proposal, List<Signed<RoundChangePayload>> roundChanges) {
        return firstFault(() -> checkGrounds(proposal, roundChanges));
    }

    /** What is wrong with the block's header as a child of that one. */
    Optional<String> faultOfHeader(IbftHeader parent, IbftBlock block) {
        return firstFault(() -> checkHeader(parent, block.header()));
    }

    Optional<String> faultOfFinalised(IbftHeader parent, IbftBlock block) {
        return faultOfHeader(parent, block).or(() -> firstFault(() -> checkProof(block)));
    }

    /** Whether the proposers' order and the chain's name are those that follow from the parent. */
    Optional<String> faultOfCommittee(ChainTip parent) {
        return firstFault(() -> checkCommittee(parent));
    }

    /** What a proposer with these Round-Changes must repeat. Certificates of one round differ only if over f lie. */
    List<Lock> locks(List<Signed<RoundChangePayload>> roundChanges) {
        List<Lock> highest = new ArrayList<>();
        Map<Hash, Integer> witnesses = new HashMap<>();
        for (Signed<RoundChangePayload> roundChange : roundChanges) {
            PreparedCertificate certificate = roundChange.payload().certificate();
            Hash accepted = roundChange.payload().accepted();
            if (certificate != null && (highest.isEmpty() || highest.get(0).round() <= certificate.round())) {
                highest.removeIf(lock -> lock.round() < certificate.round());
                highest.add(new Lock(certificate.round(), certificate.digest()));
            } else if (accepted != null) {
                witnesses.merge(accepted, 1, Integer::sum);
            }
        }
        witnesses.values().removeIf(count -> count < faults + 1);
        return highest.isEmpty() && witnesses.size() == 1
                ? List.of(new Lock(0, witnesses.keySet().iterator().next()))
                : highest;
    }

    /** BLS is slow, and an honest validator's bad signature is found anyway, when the others refuse it. */
    void trustBlsOf(Message message) {
        if (aggregates && message instanceof Prepare prepare && prepare.share() != null) {
            blsVerdicts.putIfAbsent(claimOf(prepare, prepare.share()), true);
        } else if (message instanceof RoundChange roundChange
                && roundChange.signed().payload().certificate() instanceof PreparedCertificate.Aggregate aggregate) {
            firstFault(() -> blsVerdicts.putIfAbsent(claimOf(aggregate), true));
        }
    }

    private void check(Message message) {
        checkPlace(message.signed().payload());
        require(validators.contains(message.sender()), "its sender is no validator");
        boolean fromProposer = message.sender().equals(proposer(message.round()));
        if (message instanceof Proposal proposal) {
            require(fromProposer, "it is not its sender's turn");
            checkProposal(proposal);
        } else if (message instanceof Prepare prepare) {
            require(!fromProposer, "it is from the proposer");
            Bytes share = prepare.share();
            require(!aggregates || (share != null && holds(claimOf(prepare, share))), "it lacks a true BLS share");
        } else if (message instanceof RoundChange roundChange) {
            checkRoundChange(roundChange);
        } else if (message instanceof Supply) {
            require(fromProposer, "it is not from the proposer");
        } else if (message instanceof Commit || message instanceof Fetch || message instanceof Demand) {
            // Any validator may send these.
        } else {
            throw new ForgottenCase(message);
        }
    }

    private void checkPlace(Payload payload) {
        require(payload.height() == committee.height(), "it holds a signature for another height");
        require(payload.wire().equals(wire(payload.type())), "it holds a signature for another format or chain");
    }

    private void checkProposal(Proposal proposal) {
        checkCarried(
                proposal.block(), proposal.round(), proposal.signed().payload().digest());
        RoundChangeCertificate certificate = proposal.certificate();
        int named = proposal.signed().payload().roundChanges().size();
        if (proposal.round() == 0) {
            require(certificate == null && named == 0, "it has Round-Changes in round 0");
            checkGrounds(proposal, List.of());
        } else if (classic) {
            checkGrounds(proposal, certificate == null ? List.of() : certificate.roundChanges());
        } else {
            require(named == quorum, "it does not name a quorum of Round-Changes");
        }
    }

    private void checkGrounds(Proposal proposal, List<Signed<RoundChangePayload>> roundChanges) {
        for (Signed<RoundChangePayload> roundChange : roundChanges) {
            checkPlace(roundChange.payload());
            require(roundChange.payload().round() == proposal.round(), "it rests on another round's Round-Change");
            checkCertificate(roundChange.payload());
        }
        checkSigners(Signed.signers(roundChanges), proposal.round() == 0 ? 0 : quorum, "Round-Changes");
        IbftBlock block = proposal.block();
        List<Lock> locks = locks(roundChanges);
        if (locks.isEmpty()) {
            require(block.header().fields().coinbase().equals(proposal.sender()), "its fresh block is another's");
        } else {
            require(
                    locks.stream()
                            .anyMatch(lock -> lock.digest()
                                    .equals(
                                            classic
                                                    ? block.inRound(lock.round())
                                                            .digest()
                                                    : block.hash())),
                    "it does not repeat the block that its Round-Changes report");
        }
    }

    private void checkRoundChange(RoundChange roundChange) {
        RoundChangePayload payload = roundChange.signed().payload();
        require(payload.round() > 0, "it is for round 0");
        PreparedCertificate certificate = payload.certificate();
        Hash accepted = payload.accepted();
        if (certificate != null) {
            checkCarried(roundChange.block(), certificate.round(), certificate.digest());
            checkCertificate(payload);
        } else if (accepted != null) {
            checkCarried(roundChange.block(), 0, accepted);
        } else {
            require(roundChange.block() == null, "it carries a block that it does not report");
        }
    }

    private void checkCarried(@Nullable IbftBlock block, int round, Hash digest) {
        if (block == null) {
            throw new Fault("it lacks its block");
        }
        ExtraData extra = block.header().extra();
        require(digest(block).equals(digest), "its block is not the one that it names");
        require(block.number() == committee.height(), "its block is of another height");
        require(extra.round() == round, "its block is of another round");
        require(extra.seals().isEmpty() && extra.kind() == ProofKind.SEALS, "its block has a proof already");
    }

    private void checkCertificate(RoundChangePayload report) {
        PreparedCertificate certificate = report.certificate();
        if (certificate == null) {
            return;
        }
        require(certificate.round() < report.round(), "it holds a certificate that is not of an earlier round");
        List<Address> preparers;
        String foreign = "it holds another profile's certificate";
        if (certificate instanceof PreparedCertificate.Classic whole) {
            require(classic, foreign);
            checkPlace(whole.proposal().payload());
            require(whole.proposal().signer().equals(proposer(whole.round())), "it holds a Proposal out of turn");
            for (Signed<PreparePayload> prepare : whole.prepares()) {
                require(prepare.payload().equals(prepareOf(whole)), "it holds a Prepare for something else");
            }
            preparers = Signed.signers(whole.prepares());
        } else if (certificate instanceof PreparedCertificate.Compact compact) {
            require(!classic && !aggregates, foreign);
            preparers = compact.signers();
        } else if (certificate instanceof PreparedCertificate.Aggregate aggregate) {
            require(aggregates, foreign);
            BlsClaim claim = claimOf(aggregate);
            require(claim.signers().isEmpty() || holds(claim), "it holds a false aggregate");
            preparers = claim.signers();
        } else {
            throw new ForgottenCase(certificate);
        }
        require(!preparers.contains(proposer(certificate.round())), "it holds a Prepare from the proposer");
        checkSigners(preparers, quorum - 1, "Prepares");
    }

    private void checkSigners(List<Address> signers, int needed, String what) {
        if (!validators.containsAll(signers) || new HashSet<>(signers).size() < signers.size()) {
            throw new Fault("its " + what + " are not all of distinct validators");
        }
        if (classic ? signers.size() < needed : signers.size() != needed) {
            throw new Fault("it has " + signers.size() + " " + what + " for " + needed);
        }
    }

    private void checkCommittee(ChainTip parent) {
        ConsensusSettings settings = parent.nextConsensus();
        Address last = parent.header().fields().coinbase();
        int least = settings.proposerPolicy() == ProposerPolicy.STICKY ? 0 : 1;
        List<Address> order = new ArrayList<>(validators);
        order.sort(Comparator.comparing(validator -> Integer.signum(validator.compareTo(last)) < least));
        if (settings.fairProposer()) {
            parent.builders().stream().limit(faults).forEach(order::remove);
        }
        require(committee.proposers().equals(order), "the proposers are not in their order");
        Hash name = Keccak.hash(Rlp.list(
                Rlp.scalar(parent.config().chainId()),
                Rlp.bytes(parent.header().hash()),
                Rlp.bytes(Keccak.hash(Rlp.list(validators, Rlp::bytes)))));
        require(Objects.equals(committee.chain(), settings.namesChain() ? name : null), "the chain has the wrong name");
    }

    private void checkHeader(IbftHeader parent, IbftHeader child) {
        BlockHeader header = child.fields();
        long parentsLimit = parent.fields().gasLimit();
        require(header.parentHash().equals(parent.hash()), "its block has another parent");
        require(header.number() == committee.height(), "its block is of another height");
        require(header.timestamp() >= parent.fields().timestamp(), "its block is older than its parent");
        require(child.extra().validators().equals(validators), "its block lists other validators");
        require(committee.proposers().contains(header.coinbase()), "its block's builder may not propose");
        require(Math.abs(header.gasLimit() - parentsLimit) < parentsLimit / 1024, "its block's gas limit leaps");
        require(header.gasUsed() <= header.gasLimit(), "its block uses more gas than its limit");
        require(
                header.mixHash().equals(IbftHeader.MIX_HASH)
                        && header.ommersHash().equals(BlockHeader.NO_OMMERS)
                        && header.difficulty().equals(BigInteger.ONE)
                        && header.nonce() == 0,
                "its block lacks a constant of IBFT 2.0");
    }

    private void checkProof(IbftBlock block) {
        ExtraData proof = block.header().extra();
        require(classic == (proof.kind() == ProofKind.SEALS), "its proof is of another profile");
        Map<Signature, Address> genuine = sealers.computeIfAbsent(sealedHash(block, proof.kind()), hash -> {
            Map<Signature, Address> all = new HashMap<>();
            validators.forEach(one -> all.put(Keys.owning(one).orElseThrow().sign(hash), one));
            return all;
        });
        List<Address> signers = new ArrayList<>();
        for (Signature seal : proof.seals()) {
            // Besu admits a seal with a high s, and so classic must.
            Address signer = genuine.get(classic && !seal.hasLowS() ? Keys.mirrored(seal) : seal);
            require(signer != null, "it has a seal that no validator made for it");
            signers.add(requireNonNull(signer));
        }
        if (proof.kind() == ProofKind.PREPARES) {
            require(proof.round() == 0 && validators.size() > 1, "its Prepares prove nothing here");
            require(!signers.contains(proposer(0)), "it has a Prepare from the proposer");
        }
        checkSigners(signers, proof.kind() == ProofKind.PREPARES ? validators.size() - 1 : quorum, "seals");
    }

    /** What the seals in a proof of that kind sign. */
    Hash sealedHash(IbftBlock block, ProofKind kind) {
        return switch (kind) {
            case SEALS -> block.digest();
            case COMMITS ->
                Signatures.hashOf(new CommitPayload(wire, block.number(), block.round(), block.hash(), null));
            case PREPARES -> Signatures.hashOf(new PreparePayload(wire, block.number(), block.round(), block.hash()));
        };
    }

    private PreparePayload prepareOf(PreparedCertificate certificate) {
        return new PreparePayload(wire, committee.height(), certificate.round(), certificate.digest());
    }

    private static BlsClaim claimOf(Prepare prepare, Bytes share) {
        return new BlsClaim(List.of(prepare.sender()), prepare.signed().payload(), share);
    }

    private BlsClaim claimOf(PreparedCertificate.Aggregate aggregate) {
        byte[] bitmap = aggregate.bitmap().array();
        require(bitmap.length == (validators.size() + 7) / 8, "it holds a bitmap of the wrong length");
        List<Address> signers = new ArrayList<>();
        for (int bit = 0; bit < 8 * bitmap.length; bit++) {
            if ((bitmap[bit / 8] >> (bit % 8) & 1) == 1) {
                require(bit < validators.size(), "it holds a bitmap with a bit for nobody");
                signers.add(validators.get(bit));
            }
        }
        return new BlsClaim(signers, prepareOf(aggregate), aggregate.signature());
    }

    private boolean holds(BlsClaim claim) {
        return blsVerdicts.computeIfAbsent(
                claim,
                absent -> Bls.verify(
                        claim.signers().stream().map(committee.keys()::get).toList(),
                        Signatures.hashOf(claim.payload()),
                        claim.signature()));
    }

    private static void require(boolean condition, String otherwise) {
        if (!condition) {
            throw new Fault(otherwise);
        }
    }

    private static Optional<String> firstFault(Runnable rules) {
        try {
            rules.run();
            return Optional.empty();
        } catch (Fault fault) {
            return Optional.of(requireNonNull(fault.getMessage()));
        }
    }
}
