package io.galata.protocol.message;

import static java.util.Objects.requireNonNull;

import io.galata.ethereum.bytes.Address;
import io.galata.ethereum.bytes.Bytes;
import io.galata.ethereum.bytes.Hash;
import io.galata.ethereum.crypto.Bls;
import io.galata.ethereum.crypto.Signature;
import io.galata.ethereum.crypto.Signer;
import io.galata.protocol.header.IbftBlock;
import io.galata.protocol.header.IbftHeader;
import io.galata.protocol.header.ProofKind;
import io.galata.protocol.message.Message.Commit;
import io.galata.protocol.message.Message.Prepare;
import io.galata.protocol.message.Message.Proposal;
import io.galata.protocol.message.Message.RoundChange;
import io.galata.protocol.message.Payload.CommitPayload;
import io.galata.protocol.message.Payload.PreparePayload;
import io.galata.protocol.message.Payload.ProposalPayload;
import io.galata.protocol.message.Payload.RoundChangePayload;
import io.galata.protocol.validators.Committee;
import java.util.Arrays;
import java.util.BitSet;
import java.util.List;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/** Section 5 of the paper, with aggregate signatures or without. */
record CompactDialect(Committee committee) implements Dialect {
    @Override
    public Wire wire() {
        return Wire.of(committee);
    }

    /** Improvement 10. */
    @Override
    public Hash digest(IbftBlock block) {
        return block.hash();
    }

    /** A lone validator has no Prepares to show, and needs nobody for its Commit. */
    @Override
    public boolean finalisesOnPrepares(int round) {
        return round == 0 && committee.validators().size() > 1;
    }

    /** Improvement 4. */
    @Override
    public Proposal proposal(Signer signer, IbftBlock block, @Nullable RoundChangeCertificate certificate) {
        List<Hash> hashes = certificate == null
                ? List.of()
                : certificate.roundChanges().stream().map(Signed::hash).toList();
        ProposalPayload payload = new ProposalPayload(wire(), block.number(), block.round(), block.hash(), hashes);
        return new Proposal(Signed.by(signer, payload), block, null);
    }

    @Override
    public Prepare prepare(Signer signer, IbftBlock block) {
        PreparePayload payload = new PreparePayload(wire(), block.number(), block.round(), block.hash());
        return new Prepare(
                Signed.by(signer, payload), aggregates() ? signer.bls().sign(payload.signingHash()) : null);
    }

    /** Improvement 5. */
    @Override
    public Commit commit(Signer signer, IbftBlock block) {
        return new Commit(
                Signed.by(signer, new CommitPayload(wire(), block.number(), block.round(), block.hash(), null)));
    }

    @Override
    public RoundChange roundChange(
            Signer signer, int round, @Nullable PreparedBlock prepared, @Nullable IbftBlock accepted) {
        RoundChangePayload payload = new RoundChangePayload(
                wire(),
                committee.height(),
                round,
                prepared == null ? null : prepared.certificate(),
                prepared == null && accepted != null ? accepted.hash() : null);
        return new RoundChange(Signed.by(signer, payload), prepared == null ? accepted : prepared.block());
    }

    @Override
    public PreparedCertificate certificate(IbftBlock block, @Nullable Proposal proposal, List<Prepare> prepares) {
        List<Address> signers = prepares.stream().map(Prepare::sender).toList();
        if (!aggregates()) {
            return new PreparedCertificate.Compact(block.round(), block.hash(), Message.signatures(prepares), signers);
        }
        List<Address> members = committee.validators().members();
        BitSet bits = new BitSet();
        signers.stream().mapToInt(members::indexOf).forEach(bits::set);
        return new PreparedCertificate.Aggregate(
                block.round(),
                block.hash(),
                Bytes.of(Arrays.copyOf(bits.toByteArray(), (members.size() + 7) / 8)),
                Bls.aggregate(prepares.stream()
                        .map(prepare -> requireNonNull(prepare.share()))
                        .toList()));
    }

    @Override
    public IbftBlock sealed(IbftBlock block, List<Commit> commits) {
        return block.sealedBy(ProofKind.COMMITS, Message.signatures(commits));
    }

    @Override
    public Optional<String> refuseProof(IbftHeader header) {
        int round = header.extra().round();
        return switch (header.extra().kind()) {
            case SEALS -> Optional.of("it has a classic proof, and the profile is compact");
            case COMMITS ->
                refuseSeals(
                        header,
                        new CommitPayload(wire(), header.number(), round, header.hash(), null),
                        committee.quorum());
            case PREPARES ->
                finalisesOnPrepares(round)
                        ? refuseSeals(
                                header,
                                new PreparePayload(wire(), header.number(), round, header.hash()),
                                committee.validators().size() - 1)
                        : Optional.of("Prepares finalise only in round 0, among two validators or more");
        };
    }

    private Optional<String> refuseSeals(IbftHeader header, Payload signed, int needed) {
        List<Signature> seals = header.extra().seals();
        if (seals.size() != needed) {
            return Optional.of(seals.size() + " seals where " + needed + " are needed");
        }
        Hash hash = signed.signingHash();
        List<Address> signers = seals.stream()
                .filter(Signature::hasLowS)
                .flatMap(seal -> seal.recover(hash).stream())
                .toList();
        return signed instanceof PreparePayload && signers.contains(committee.proposer(0))
                ? Optional.of("its proof has a Prepare from the proposer")
                : committee.refuseSigners(signers, needed, "seals");
    }

    private boolean aggregates() {
        return committee.profile().aggregatesSignatures();
    }
}
