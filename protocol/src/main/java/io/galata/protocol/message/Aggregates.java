package io.galata.protocol.message;

import io.galata.ethereum.bytes.Address;
import io.galata.ethereum.bytes.Bytes;
import io.galata.ethereum.crypto.Bls;
import io.galata.protocol.message.Message.Prepare;
import io.galata.protocol.message.Message.RoundChange;
import io.galata.protocol.message.Message.Supply;
import io.galata.protocol.message.Payload.PreparePayload;
import io.galata.protocol.message.Payload.RoundChangePayload;
import io.galata.protocol.validators.Committee;
import java.util.List;
import java.util.Map;
import java.util.Optional;

/**
 * Checks a message's BLS signatures. The decoder cannot, as the keys depend on the height, and an instance must not, as
 * it is slow. Whoever runs an instance feeds it only what has passed here, so a bad share never reaches a certificate.
 */
public record Aggregates(Committee committee) {
    /** Whether there is anything to check. */
    public boolean concern(Message message) {
        return committee.profile().aggregatesSignatures()
                && (message instanceof Prepare || !certificates(message).isEmpty());
    }

    public Optional<String> refuse(Message message) {
        if (!concern(message)) {
            return Optional.empty();
        }
        if (message instanceof Prepare prepare) {
            Bytes share = prepare.share();
            return share != null
                            && verify(
                                    List.of(prepare.sender()), prepare.signed().payload(), share)
                    ? Optional.empty()
                    : Optional.of("its BLS share is not its sender's");
        }
        return certificates(message).stream().allMatch(this::holds)
                ? Optional.empty()
                : Optional.of("an aggregate signature does not match its bitmap");
    }

    private boolean holds(PreparedCertificate.Aggregate certificate) {
        if (certificate.refuseForm(committee).isPresent()) {
            return false;
        }
        PreparePayload payload =
                new PreparePayload(Wire.of(committee), committee.height(), certificate.round(), certificate.digest());
        List<Address> preparers = certificate.preparers(committee);
        // A lone validator's certificate is empty. For any other, the instance counts the preparers.
        return preparers.isEmpty() || verify(preparers, payload, certificate.signature());
    }

    private boolean verify(List<Address> signers, PreparePayload payload, Bytes signature) {
        Map<Address, Bytes> keys = committee.keys();
        return keys.keySet().containsAll(signers)
                && Bls.verify(signers.stream().map(keys::get).toList(), payload.signingHash(), signature);
    }

    private static List<PreparedCertificate.Aggregate> certificates(Message message) {
        List<Signed<RoundChangePayload>> roundChanges = List.of();
        if (message instanceof RoundChange roundChange) {
            roundChanges = List.of(roundChange.signed());
        } else if (message instanceof Supply supply) {
            roundChanges = supply.signed().payload().roundChanges();
        }
        return roundChanges.stream()
                .map(roundChange -> roundChange.payload().certificate())
                .filter(PreparedCertificate.Aggregate.class::isInstance)
                .map(PreparedCertificate.Aggregate.class::cast)
                .distinct()
                .toList();
    }
}
