package io.galata.ethereum.crypto;

import io.galata.ethereum.bytes.Address;
import io.galata.ethereum.bytes.Bytes;
import io.galata.ethereum.bytes.Hash;
import java.math.BigInteger;
import java.nio.ByteBuffer;
import java.util.Optional;

/** A recoverable secp256k1 signature. It may hold any values; {@link #recover} judges them. */
public record Signature(BigInteger r, BigInteger s, int recoveryId) {
    public static final int SIZE = 65;

    /** Reads r (32 bytes), s (32 bytes) and the recovery id (one byte). */
    public static Signature fromBytes(byte[] bytes) {
        if (bytes.length != SIZE) {
            throw new IllegalArgumentException("a signature has " + SIZE + " bytes, not " + bytes.length);
        }
        return new Signature(new BigInteger(1, bytes, 0, 32), new BigInteger(1, bytes, 32, 32), bytes[64] & 0xff);
    }

    public byte[] toBytes() {
        return ByteBuffer.allocate(SIZE)
                .put(Bytes.padded(r, 32))
                .put(Bytes.padded(s, 32))
                .put((byte) recoveryId)
                .array();
    }

    /** Anyone can turn a signature into a second valid one by negating s. Only one of the two has a low s. */
    public boolean hasLowS() {
        return s.compareTo(Curve.HALF_ORDER) <= 0;
    }

    /** Who signed the hash, whether s is low or high. Empty if this is no signature at all. */
    public Optional<Address> recover(Hash hash) {
        if (!Curve.isScalar(r) || !Curve.isScalar(s) || (recoveryId != 0 && recoveryId != 1)) {
            return Optional.empty();
        }
        return Curve.INSTANCE.recover(hash, this).map(Curve::addressOf);
    }
}
