package io.galata.protocol.message;

import io.galata.ethereum.rlp.Rlp;
import io.galata.protocol.message.Payload.RoundChangePayload;
import io.galata.protocol.validators.Committee;
import java.util.Comparator;
import java.util.List;
import java.util.Objects;
import java.util.Optional;

/** Proof that a quorum has moved to one round, with what each had prepared before it. */
public record RoundChangeCertificate(List<Signed<RoundChangePayload>> roundChanges) {

    /** The certificate whose block the round's proposer must propose again. */
    public Optional<PreparedCertificate> highestPrepared() {
        return roundChanges.stream()
                .map(roundChange -> roundChange.payload().certificate())
                .filter(Objects::nonNull)
                .max(Comparator.comparingInt(PreparedCertificate::round));
    }

    /** Why this is no certificate for the round, if it is not. */
    public Optional<String> refuse(Committee committee, int round) {
        for (Signed<RoundChangePayload> roundChange : roundChanges) {
            RoundChangePayload payload = roundChange.payload();
            if (payload.height() != committee.height() || payload.round() != round) {
                return Optional.of("the Round-Change-Certificate has a message for another height or round");
            }
            PreparedCertificate prepared = payload.certificate();
            Optional<String> refusal = prepared == null ? Optional.empty() : prepared.refuse(committee, round);
            if (refusal.isPresent()) {
                return refusal;
            }
        }
        return committee.refuseSigners(Signed.signers(roundChanges), committee.quorum(), "Round-Changes");
    }

    byte[] encode() {
        return Rlp.list(Rlp.list(roundChanges, Signed::encode));
    }
}
