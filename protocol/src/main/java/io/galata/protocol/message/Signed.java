package io.galata.protocol.message;

import io.galata.ethereum.bytes.Address;
import io.galata.ethereum.bytes.Hash;
import io.galata.ethereum.crypto.Keccak;
import io.galata.ethereum.crypto.Signature;
import io.galata.ethereum.crypto.Signer;
import io.galata.ethereum.rlp.Rlp;
import java.util.List;

/** A payload, its signature, and the address that the signature recovers to. */
public record Signed<P extends Payload>(P payload, Signature signature, Address signer) {
    public static <P extends Payload> Signed<P> by(Signer signer, P payload) {
        return new Signed<>(payload, signer.sign(payload.signingHash()), signer.address());
    }

    public static List<Address> signers(List<? extends Signed<?>> messages) {
        return messages.stream().map(Signed::signer).toList();
    }

    /** The name by which a compact Proposal refers to a Round-Change. */
    public Hash hash() {
        return Keccak.hash(encode());
    }

    public byte[] encode() {
        return Rlp.list(payload.encode(), Rlp.bytes(signature.toBytes()));
    }
}
