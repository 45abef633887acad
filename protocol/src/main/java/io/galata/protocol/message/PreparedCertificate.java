package io.galata.protocol.message;

import io.galata.ethereum.bytes.Address;
import io.galata.ethereum.bytes.Bytes;
import io.galata.ethereum.bytes.Hash;
import io.galata.ethereum.crypto.Signature;
import io.galata.ethereum.rlp.Rlp;
import io.galata.protocol.message.Payload.PreparePayload;
import io.galata.protocol.message.Payload.ProposalPayload;
import io.galata.protocol.validators.Committee;
import io.galata.protocol.validators.Profile;
import java.util.BitSet;
import java.util.List;
import java.util.Optional;

/** Proof that a quorum accepted one block in one round: the proposer by proposing it, the rest by their Prepares. */
public sealed interface PreparedCertificate {
    Profile profile();

    int round();

    Hash digest();

    byte[] encode();

    /** Whose Prepares it claims to hold. */
    List<Address> preparers(Committee committee);

    /** Why it is not well formed, if it is not. */
    Optional<String> refuseForm(Committee committee);

    /** The paper's validPC: why this is no certificate for a round before {@code limit}, if it is not. */
    default Optional<String> refuse(Committee committee, int limit) {
        if (round() >= limit) {
            return Optional.of("the Prepared-Certificate is not for an earlier round of this height");
        }
        return refuseForm(committee).or(() -> {
            List<Address> preparers = preparers(committee);
            return preparers.stream().anyMatch(preparer -> !committee.sendsPrepare(preparer, round()))
                    ? Optional.of("the Prepared-Certificate has a Prepare from its proposer")
                    : committee.refuseSigners(preparers, committee.preparesNeeded(), "Prepares");
        });
    }

    record Classic(Signed<ProposalPayload> proposal, List<Signed<PreparePayload>> prepares)
            implements PreparedCertificate {
        @Override
        public Profile profile() {
            return Profile.CLASSIC;
        }

        @Override
        public int round() {
            return proposal.payload().round();
        }

        @Override
        public Hash digest() {
            return proposal.payload().digest();
        }

        @Override
        public List<Address> preparers(Committee committee) {
            return Signed.signers(prepares);
        }

        @Override
        public Optional<String> refuseForm(Committee committee) {
            if (proposal.payload().height() != committee.height()) {
                return Optional.of("the Prepared-Certificate is not for an earlier round of this height");
            }
            if (!proposal.signer().equals(committee.proposer(round()))) {
                return Optional.of("the Prepared-Certificate's Proposal is not from that round's proposer");
            }
            PreparePayload expected = new PreparePayload(Wire.CLASSIC, committee.height(), round(), digest());
            return prepares.stream().allMatch(prepare -> prepare.payload().equals(expected))
                    ? Optional.empty()
                    : Optional.of("a Prepare in the Prepared-Certificate does not match its Proposal");
        }

        @Override
        public byte[] encode() {
            return Rlp.list(proposal.encode(), Rlp.list(prepares, Signed::encode));
        }
    }

    /**
     * Improvements 7 and 8: no Proposal, and one body for all the Prepares.
     *
     * @param signers what the signatures recover to at the height of the Round-Change that holds them
     */
    record Compact(int round, Hash digest, List<Signature> signatures, List<Address> signers)
            implements PreparedCertificate {
        @Override
        public Profile profile() {
            return Profile.COMPACT;
        }

        @Override
        public List<Address> preparers(Committee committee) {
            return signers;
        }

        @Override
        public Optional<String> refuseForm(Committee committee) {
            return Optional.empty();
        }

        @Override
        public byte[] encode() {
            return Rlp.list(
                    Rlp.scalar(round),
                    Rlp.bytes(digest),
                    Rlp.list(signatures, signature -> Rlp.bytes(signature.toBytes())));
        }
    }

    /**
     * Improvement 9. Its signature is checked by {@link Aggregates}, before an instance sees it.
     *
     * @param bitmap bit i, counted from the lowest of the first byte, stands for validator i
     */
    record Aggregate(int round, Hash digest, Bytes bitmap, Bytes signature) implements PreparedCertificate {
        @Override
        public Profile profile() {
            return Profile.AGGREGATE;
        }

        @Override
        public List<Address> preparers(Committee committee) {
            return BitSet.valueOf(bitmap.array()).stream()
                    .mapToObj(committee.validators().members()::get)
                    .toList();
        }

        @Override
        public Optional<String> refuseForm(Committee committee) {
            int size = committee.validators().size();
            return bitmap.size() == (size + 7) / 8
                            && BitSet.valueOf(bitmap.array()).length() <= size
                    ? Optional.empty()
                    : Optional.of("the Prepared-Certificate's bitmap does not fit the validators");
        }

        @Override
        public byte[] encode() {
            return Rlp.list(Rlp.scalar(round), Rlp.bytes(digest), Rlp.bytes(bitmap), Rlp.bytes(signature));
        }
    }
}
