package io.galata.ethereum.bytes;

import java.math.BigInteger;
import java.util.Arrays;
import org.jspecify.annotations.Nullable;

/** A byte string that compares by value, in unsigned order. Its array is shared and never written to. */
public sealed class Bytes implements Comparable<Bytes> permits Address, Hash {
    public static final Bytes EMPTY = new Bytes(new byte[0]);

    private final byte[] array;
    private int hashCode;

    Bytes(byte[] array) {
        this.array = array;
    }

    Bytes(byte[] array, int size) {
        this(array);
        if (array.length != size) {
            throw new IllegalArgumentException("expected " + size + " bytes, found " + array.length);
        }
    }

    public static Bytes of(byte[] array) {
        return array.length == 0 ? EMPTY : new Bytes(array);
    }

    public static Bytes fromHex(String text) {
        return new Bytes(Hex.decode(text));
    }

    /** The value as {@code size} big-endian bytes. It must be unsigned and fit. */
    public static byte[] padded(BigInteger value, int size) {
        if (value.signum() < 0 || value.bitLength() > 8 * size) {
            throw new IllegalArgumentException(value + " does not fit in " + size + " bytes");
        }
        byte[] signed = value.toByteArray();
        int length = Math.min(signed.length, size);
        byte[] padded = new byte[size];
        System.arraycopy(signed, signed.length - length, padded, size - length, length);
        return padded;
    }

    public final byte[] array() {
        return array;
    }

    public final int size() {
        return array.length;
    }

    /** The first four bytes, which is enough for a reader to tell hashes or addresses apart. */
    public final String brief() {
        return Hex.encode(Arrays.copyOf(array, Math.min(array.length, 4)));
    }

    @Override
    public final int compareTo(Bytes other) {
        return Arrays.compareUnsigned(array, other.array);
    }

    @Override
    public final boolean equals(@Nullable Object other) {
        return other instanceof Bytes bytes && Arrays.equals(array, bytes.array);
    }

    @Override
    public final int hashCode() {
        int code = hashCode;
        if (code == 0) {
            code = Arrays.hashCode(array);
            hashCode = code;
        }
        return code;
    }

    @Override
    public final String toString() {
        return Hex.encode(array);
    }
}
