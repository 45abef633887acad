package io.galata.protocol.message;

import static java.util.Objects.requireNonNull;

import io.galata.ethereum.bytes.Address;
import io.galata.ethereum.bytes.Hash;
import io.galata.ethereum.crypto.Signature;
import io.galata.ethereum.crypto.Signer;
import io.galata.protocol.header.IbftBlock;
import io.galata.protocol.header.IbftHeader;
import io.galata.protocol.header.ProofKind;
import io.galata.protocol.message.Message.Commit;
import io.galata.protocol.message.Message.Prepare;
import io.galata.protocol.message.Message.Proposal;
import io.galata.protocol.message.Message.RoundChange;
import io.galata.protocol.validators.Committee;
import java.util.List;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/** Section 3 of the paper, in Besu's bytes. */
record ClassicDialect(Committee committee) implements Dialect {
    @Override
    public Wire wire() {
        return Wire.CLASSIC;
    }

    @Override
    public Hash digest(IbftBlock block) {
        return block.digest();
    }

    @Override
    public boolean finalisesOnPrepares(int round) {
        return false;
    }

    @Override
    public Proposal proposal(Signer signer, IbftBlock block, @Nullable RoundChangeCertificate certificate) {
        return Proposal.by(signer, block, certificate);
    }

    @Override
    public Prepare prepare(Signer signer, IbftBlock block) {
        return Prepare.by(signer, block);
    }

    @Override
    public Commit commit(Signer signer, IbftBlock block) {
        return Commit.by(signer, block);
    }

    @Override
    public RoundChange roundChange(
            Signer signer, int round, @Nullable PreparedBlock prepared, @Nullable IbftBlock accepted) {
        return RoundChange.by(signer, committee.height(), round, prepared);
    }

    @Override
    public PreparedCertificate certificate(IbftBlock block, @Nullable Proposal proposal, List<Prepare> prepares) {
        return new PreparedCertificate.Classic(
                requireNonNull(proposal).signed(),
                prepares.stream().map(Prepare::signed).toList());
    }

    @Override
    public IbftBlock sealed(IbftBlock block, List<Commit> commits) {
        return block.sealedBy(commits.stream()
                .map(commit -> requireNonNull(commit.signed().payload().seal()))
                .toList());
    }

    @Override
    public Optional<String> refuseProof(IbftHeader header) {
        List<Signature> seals = header.extra().seals();
        if (header.extra().kind() != ProofKind.SEALS) {
            return Optional.of("it has a compact proof, and the profile is classic");
        }
        if (seals.size() > committee.validators().size()) {
            return Optional.of("it has more commit seals than there are validators");
        }
        List<Address> signers = seals.stream()
                .flatMap(seal -> seal.recover(header.digest()).stream())
                .toList();
        return signers.size() < seals.size()
                ? Optional.of("a commit seal recovers to nobody")
                : committee.refuseSigners(signers, committee.quorum(), "commit seals");
    }
}
