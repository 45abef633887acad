package io.galata.ethereum.crypto;

import io.galata.ethereum.bytes.Address;
import io.galata.ethereum.bytes.Bytes;
import io.galata.ethereum.bytes.Hash;
import io.galata.ethereum.bytes.Hex;
import io.galata.ethereum.rlp.RlpReader;
import java.math.BigInteger;
import java.nio.ByteBuffer;
import java.util.Arrays;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/** A recoverable secp256k1 signature. It may hold any values that fit its bytes; {@link #recover} judges them. */
public final class Signature {
    public static final int SIZE = 65;

    private static final int WORD = 32;
    private static final byte[] ZERO = new byte[WORD];
    private static final byte[] ORDER = Bytes.padded(Curve.ORDER, WORD);
    private static final byte[] HALF_ORDER = Bytes.padded(Curve.HALF_ORDER, WORD);

    /** As libsecp256k1 and the wire want it. A node holds many thousands, and seldom needs the numbers. */
    private final byte[] bytes;

    private Signature(byte[] bytes) {
        this.bytes = bytes;
    }

    public Signature(BigInteger r, BigInteger s, int recoveryId) {
        this(ByteBuffer.allocate(SIZE)
                .put(Bytes.padded(r, WORD))
                .put(Bytes.padded(s, WORD))
                .put(Bytes.padded(BigInteger.valueOf(recoveryId), 1))
                .array());
    }

    /** Reads r (32 bytes), s (32 bytes) and the recovery id (one byte). */
    public static Signature fromBytes(byte[] bytes) {
        if (bytes.length != SIZE) {
            throw new IllegalArgumentException("a signature has " + SIZE + " bytes, not " + bytes.length);
        }
        return new Signature(bytes.clone());
    }

    /** Reads r and s as two scalars. */
    public static Signature read(RlpReader in, int recoveryId) {
        byte[] bytes = new byte[SIZE];
        in.wordInto(bytes, 0);
        in.wordInto(bytes, WORD);
        bytes[2 * WORD] = (byte) recoveryId;
        return new Signature(bytes);
    }

    public BigInteger r() {
        return new BigInteger(1, bytes, 0, WORD);
    }

    public BigInteger s() {
        return new BigInteger(1, bytes, WORD, WORD);
    }

    public int recoveryId() {
        return bytes[2 * WORD] & 0xff;
    }

    public byte[] toBytes() {
        return bytes.clone();
    }

    /** Anyone can turn a signature into a second valid one by negating s. Only one of the two has a low s. */
    public boolean hasLowS() {
        return compare(WORD, HALF_ORDER) <= 0;
    }

    /** Who signed the hash, whether s is low or high. Empty if this is no signature at all. */
    public Optional<Address> recover(Hash hash) {
        if (!isScalar(0) || !isScalar(WORD) || recoveryId() > 1) {
            return Optional.empty();
        }
        return Curve.INSTANCE.recover(hash, this).map(Curve::addressOf);
    }

    @Override
    public boolean equals(@Nullable Object other) {
        return other instanceof Signature signature && Arrays.equals(bytes, signature.bytes);
    }

    @Override
    public int hashCode() {
        return Arrays.hashCode(bytes);
    }

    @Override
    public String toString() {
        return Hex.encode(bytes);
    }

    private boolean isScalar(int offset) {
        return compare(offset, ZERO) > 0 && compare(offset, ORDER) < 0;
    }

    private int compare(int offset, byte[] word) {
        return Arrays.compareUnsigned(bytes, offset, offset + WORD, word, 0, WORD);
    }
}
