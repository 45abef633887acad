package io.galata.protocol.message;

import io.galata.ethereum.bytes.Address;
import io.galata.ethereum.bytes.Hash;
import io.galata.ethereum.crypto.Signature;
import io.galata.ethereum.rlp.RlpException;
import io.galata.ethereum.rlp.RlpReader;
import java.util.HashMap;
import java.util.Map;
import java.util.function.Function;

/** Reads the signed portions of one message, and recovers their signers. */
final class Recovery {
    private record SignedHash(Hash hash, Signature signature) {}

    /** Signers already recovered. The certificates inside one message repeat the same Prepares. */
    private final Map<SignedHash, Address> recovered = new HashMap<>();

    <P extends Payload> Signed<P> signed(RlpReader outer, Function<RlpReader, P> decoder) {
        RlpReader in = outer.list();
        Signed<P> signed = signedItems(in, decoder);
        in.end();
        return signed;
    }

    /** The payload and the signature, from a list that may go on. */
    <P extends Payload> Signed<P> signedItems(RlpReader in, Function<RlpReader, P> decoder) {
        RlpReader fields = in.list();
        P payload = decoder.apply(fields);
        fields.end();
        Signature signature = signature(in);
        return new Signed<>(payload, signature, recover(payload.signingHash(), signature));
    }

    Address recover(Hash hash, Signature signature) {
        if (!signature.hasLowS()) {
            throw new RlpException("a signature has a high s");
        }
        return recovered.computeIfAbsent(
                new SignedHash(hash, signature),
                key -> signature.recover(hash).orElseThrow(() -> new RlpException("a signature recovers to nobody")));
    }

    static Signature signature(RlpReader in) {
        return Signature.fromBytes(in.bytes(Signature.SIZE));
    }
}
