package io.galata.protocol.message;

import io.galata.ethereum.bytes.Hash;
import io.galata.ethereum.rlp.Rlp;
import io.galata.protocol.message.Payload.RoundChangePayload;
import io.galata.protocol.validators.Committee;
import java.util.Collections;
import java.util.Comparator;
import java.util.List;
import java.util.Objects;
import java.util.Optional;
import java.util.stream.Stream;

/** Proof that a quorum has moved to one round, with what each had prepared before it. */
public record RoundChangeCertificate(List<Signed<RoundChangePayload>> roundChanges) {

    /** A block that may be final somewhere, as it was named in an earlier round. */
    public record Reported(int round, Hash digest) {}

    /** The block that the round's proposer must propose again. Any certificate outranks what was merely accepted. */
    public Optional<Reported> toRepeat(Committee committee) {
        return highestPrepared()
                .map(prepared -> new Reported(prepared.round(), prepared.digest()))
                .or(() -> acceptedInRoundZero(committee.validators().faultsTolerated()));
    }

    /**
     * Improvement 2: the one block that f+1 report having accepted in round 0. If Prepares finalised a block, every
     * quorum has f+1 honest reports of it, and at most f of any other.
     */
    private Optional<Reported> acceptedInRoundZero(int faults) {
        List<Hash> accepted = roundChanges.stream()
                .flatMap(roundChange -> Stream.ofNullable(roundChange.payload().accepted()))
                .toList();
        List<Hash> witnessed = accepted.stream()
                .distinct()
                .filter(digest -> Collections.frequency(accepted, digest) > faults)
                .toList();
        return witnessed.size() == 1 ? Optional.of(new Reported(0, witnessed.get(0))) : Optional.empty();
    }

    private Optional<PreparedCertificate> highestPrepared() {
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
            if (!payload.wire().equals(Wire.of(committee))) {
                return Optional.of("the Round-Change-Certificate has a message of another chain");
            }
            Optional<String> refusal = payload.refuse(committee);
            if (refusal.isPresent()) {
                return refusal;
            }
        }
        return committee.refuseSigners(Signed.signers(roundChanges), committee.quorum(), "Round-Changes");
    }

    public List<Signed<RoundChangePayload>> named(List<Hash> hashes) {
        return roundChanges.stream()
                .filter(roundChange -> hashes.contains(roundChange.hash()))
                .toList();
    }

    byte[] encode() {
        return Rlp.list(Rlp.list(roundChanges, Signed::encode));
    }
}
