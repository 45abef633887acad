package io.galata.simulator;

import io.galata.ethereum.bytes.Address;
import io.galata.ethereum.bytes.Hash;
import io.galata.ethereum.crypto.Keccak;
import io.galata.ethereum.crypto.Signature;
import io.galata.protocol.message.Message;
import io.galata.protocol.message.Message.Proposal;
import io.galata.protocol.message.Payload;
import io.galata.protocol.message.Payload.CommitPayload;
import io.galata.protocol.message.Payload.PreparePayload;
import io.galata.protocol.message.Payload.RoundChangePayload;
import io.galata.protocol.message.Payload.SupplyPayload;
import io.galata.protocol.message.PreparedCertificate;
import io.galata.protocol.message.RoundChangeCertificate;
import io.galata.protocol.message.Signed;
import java.util.stream.IntStream;

/** Who really signed what. A simulated key has one signature for each hash, so this signs again and recovers nothing. */
final class Signatures {
    private Signatures() {}

    /** What the wire formats in docs/internals/protocol.md say is signed: the message's code, and then its payload. */
    static Hash hashOf(Payload payload) {
        int format = switch (payload.wire().format()) {
            case CLASSIC -> 0x00;
            case COMPACT -> 0x10;
            case COMPACT_2 -> 0x30;
        };
        return Keccak.hash(format + payload.type().code(), payload.encode());
    }

    /** Whether each signature in the message was made, for just what it stands with, by the key that it is put down to. */
    static boolean areGenuine(Message message) {
        RoundChangeCertificate certificate = message instanceof Proposal proposal ? proposal.certificate() : null;
        return isGenuine(message.signed())
                && (certificate == null || certificate.roundChanges().stream().allMatch(Signatures::isGenuine));
    }

    private static boolean isGenuine(Signed<?> signed) {
        Payload payload = signed.payload();
        if (!made(signed.signer(), hashOf(payload), signed.signature())) {
            return false;
        }
        if (payload instanceof CommitPayload commit && commit.seal() != null) {
            return made(signed.signer(), commit.digest(), commit.seal());
        }
        if (payload instanceof SupplyPayload supply) {
            return supply.roundChanges().stream().allMatch(Signatures::isGenuine);
        }
        PreparedCertificate certificate = payload instanceof RoundChangePayload report ? report.certificate() : null;
        if (certificate instanceof PreparedCertificate.Classic classic) {
            return isGenuine(classic.proposal()) && classic.prepares().stream().allMatch(Signatures::isGenuine);
        }
        if (certificate instanceof PreparedCertificate.Compact compact) {
            Hash hash = hashOf(new PreparePayload(payload.wire(), payload.height(), compact.round(), compact.digest()));
            return compact.signers().size() == compact.signatures().size()
                    && IntStream.range(0, compact.signers().size())
                            .allMatch(i -> made(
                                    compact.signers().get(i),
                                    hash,
                                    compact.signatures().get(i)));
        }
        return true;
    }

    /** A signature that is put to other words recovers to a stranger, which deceives nobody. */
    private static boolean made(Address signer, Hash hash, Signature signature) {
        return Keys.owning(signer).map(key -> key.sign(hash).equals(signature)).orElse(true);
    }
}
