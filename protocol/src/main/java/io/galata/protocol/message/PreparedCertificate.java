package io.galata.protocol.message;

import io.galata.ethereum.bytes.Hash;
import io.galata.ethereum.rlp.Rlp;
import io.galata.protocol.message.Payload.PreparePayload;
import io.galata.protocol.message.Payload.ProposalPayload;
import io.galata.protocol.validators.Committee;
import java.util.List;
import java.util.Optional;

/** Proof that a quorum accepted one block in one round: the proposer by its Proposal, the rest by their Prepares. */
public record PreparedCertificate(Signed<ProposalPayload> proposal, List<Signed<PreparePayload>> prepares) {
    public int round() {
        return proposal.payload().round();
    }

    public Hash digest() {
        return proposal.payload().digest();
    }

    /** The paper's validPC: why this is no certificate for a round before {@code limit}, if it is not. */
    public Optional<String> refuse(Committee committee, int limit) {
        if (proposal.payload().height() != committee.height() || round() >= limit) {
            return Optional.of("the Prepared-Certificate is not for an earlier round of this height");
        }
        if (!proposal.signer().equals(committee.proposer(round()))) {
            return Optional.of("the Prepared-Certificate's Proposal is not from that round's proposer");
        }
        PreparePayload expected = new PreparePayload(committee.height(), round(), digest());
        for (Signed<PreparePayload> prepare : prepares) {
            if (!prepare.payload().equals(expected)) {
                return Optional.of("a Prepare in the Prepared-Certificate does not match its Proposal");
            }
            if (prepare.signer().equals(proposal.signer())) {
                return Optional.of("the Prepared-Certificate has a Prepare from its proposer");
            }
        }
        return committee.refuseSigners(Signed.signers(prepares), committee.quorum() - 1, "Prepares");
    }

    public byte[] encode() {
        return Rlp.list(proposal.encode(), Rlp.list(prepares, Signed::encode));
    }
}
