package io.galata.simulator;

import io.galata.ethereum.bytes.Address;
import io.galata.ethereum.bytes.Hash;
import io.galata.ethereum.crypto.Keccak;
import io.galata.ethereum.crypto.Signature;
import io.galata.ethereum.lang.ForgottenCase;
import io.galata.protocol.message.Message;
import io.galata.protocol.message.Message.Proposal;
import io.galata.protocol.message.Payload;
import io.galata.protocol.message.Payload.CommitPayload;
import io.galata.protocol.message.Payload.DemandPayload;
import io.galata.protocol.message.Payload.FetchPayload;
import io.galata.protocol.message.Payload.PreparePayload;
import io.galata.protocol.message.Payload.ProposalPayload;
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
        if (payload instanceof CommitPayload commit) {
            return commit.seal() == null || made(signed.signer(), commit.digest(), commit.seal());
        }
        if (payload instanceof SupplyPayload supply) {
            return supply.roundChanges().stream().allMatch(Signatures::isGenuine);
        }
        if (payload instanceof RoundChangePayload report) {
            return report.certificate() == null || isGenuine(report.certificate(), report);
        }
        if (payload instanceof ProposalPayload
                || payload instanceof PreparePayload
                || payload instanceof FetchPayload
                || payload instanceof DemandPayload) {
            return true;
        }
        throw new ForgottenCase(payload);
    }

    private static boolean isGenuine(PreparedCertificate certificate, RoundChangePayload report) {
        if (certificate instanceof PreparedCertificate.Classic classic) {
            return isGenuine(classic.proposal()) && classic.prepares().stream().allMatch(Signatures::isGenuine);
        }
        if (certificate instanceof PreparedCertificate.Compact compact) {
            Hash hash = hashOf(new PreparePayload(report.wire(), report.height(), compact.round(), compact.digest()));
            return compact.signers().size() == compact.signatures().size()
                    && IntStream.range(0, compact.signers().size())
                            .allMatch(i -> made(
                                    compact.signers().get(i),
                                    hash,
                                    compact.signatures().get(i)));
        }
        if (certificate instanceof PreparedCertificate.Aggregate) {
            // The rulebook checks BLS signatures.
            return true;
        }
        throw new ForgottenCase(certificate);
    }

    /** A signature that is put to other words recovers to a stranger, which deceives nobody. */
    private static boolean made(Address signer, Hash hash, Signature signature) {
        return Keys.owning(signer).map(key -> key.sign(hash).equals(signature)).orElse(true);
    }
}
