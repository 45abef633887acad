package io.galata.protocol.header;

import io.galata.ethereum.bytes.Address;
import io.galata.ethereum.bytes.Bytes;
import io.galata.ethereum.crypto.Bls;
import io.galata.ethereum.crypto.Keccak;
import io.galata.ethereum.crypto.Signature;
import io.galata.ethereum.crypto.Signer;
import java.nio.ByteBuffer;
import java.util.Arrays;
import java.util.Optional;

/**
 * A validator's BLS public key, its proof of possession, and the node key's signature over it. The last says whose it
 * is, so that no voter can put a key of its own in a candidate's name.
 */
public record BlsKey(Bytes bytes) {
    public static final int SIZE = Bls.KEY_SIZE + Bls.SIGNATURE_SIZE + Signature.SIZE;

    /** The code under which the node key signs a BLS key. No message has it, so the signature fits no message. */
    private static final int DOMAIN = 0x20;

    public BlsKey {
        if (bytes.size() != SIZE) {
            throw new IllegalArgumentException("a BLS key with its proofs has " + SIZE + " bytes, not " + bytes.size());
        }
    }

    public static BlsKey of(Signer signer) {
        Bls bls = signer.bls();
        return new BlsKey(Bytes.of(ByteBuffer.allocate(SIZE)
                .put(bls.publicKey().array())
                .put(bls.provePossession(signer.address()).array())
                .put(signer.sign(Keccak.hash(DOMAIN, bls.publicKey().array())).toBytes())
                .array()));
    }

    public Bytes publicKey() {
        return slice(0, Bls.KEY_SIZE);
    }

    /** Empty unless both proofs hold. It takes a millisecond or two. */
    public Optional<Address> owner() {
        return Signature.fromBytes(slice(SIZE - Signature.SIZE, SIZE).array())
                .recover(Keccak.hash(DOMAIN, publicKey().array()))
                .filter(owner -> Bls.isPossessed(publicKey(), owner, slice(Bls.KEY_SIZE, SIZE - Signature.SIZE)));
    }

    public boolean belongsTo(Address address) {
        return owner().equals(Optional.of(address));
    }

    private Bytes slice(int from, int to) {
        return Bytes.of(Arrays.copyOfRange(bytes.array(), from, to));
    }
}
