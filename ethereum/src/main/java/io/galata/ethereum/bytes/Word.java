package io.galata.ethereum.bytes;

import java.math.BigInteger;
import java.nio.ByteBuffer;
import java.util.Arrays;

/**
 * An unsigned 256-bit value in four limbs, the lowest first. Being comparable keeps a hash map of words fast even
 * when a contract chooses keys that collide.
 */
public record Word(long limb0, long limb1, long limb2, long limb3) implements Comparable<Word> {
    public static final int SIZE = 32;
    public static final Word ZERO = new Word(0, 0, 0, 0);

    /** Reads at most 32 big-endian bytes. */
    public static Word of(byte[] bytes) {
        ByteBuffer padded = ByteBuffer.allocate(SIZE).put(SIZE - bytes.length, bytes);
        return new Word(padded.getLong(24), padded.getLong(16), padded.getLong(8), padded.getLong(0));
    }

    public static Word of(Bytes bytes) {
        return of(bytes.array());
    }

    /** The low 256 bits. */
    public static Word of(BigInteger value) {
        if (value.signum() >= 0 && value.bitLength() <= Long.SIZE) {
            return new Word(value.longValue(), 0, 0, 0);
        }
        return new Word(
                value.longValue(),
                value.shiftRight(64).longValue(),
                value.shiftRight(128).longValue(),
                value.shiftRight(192).longValue());
    }

    public boolean isZero() {
        return (limb0 | limb1 | limb2 | limb3) == 0;
    }

    public Hash toHash() {
        return Hash.of(toBytes());
    }

    /** The low 20 bytes. */
    public Address toAddress() {
        return Address.of(ByteBuffer.allocate(Address.SIZE)
                .putInt((int) limb2)
                .putLong(limb1)
                .putLong(limb0)
                .array());
    }

    public BigInteger toBigInteger() {
        return (limb1 | limb2 | limb3) == 0 && limb0 >= 0 ? BigInteger.valueOf(limb0) : new BigInteger(1, toBytes());
    }

    /** Big-endian, without leading zeros. */
    public byte[] toMinimalBytes() {
        byte[] bytes = toBytes();
        int start = 0;
        while (start < SIZE && bytes[start] == 0) {
            start++;
        }
        return Arrays.copyOfRange(bytes, start, SIZE);
    }

    private byte[] toBytes() {
        return ByteBuffer.allocate(SIZE)
                .putLong(limb3)
                .putLong(limb2)
                .putLong(limb1)
                .putLong(limb0)
                .array();
    }

    @Override
    public int compareTo(Word other) {
        if (limb3 != other.limb3) {
            return Long.compareUnsigned(limb3, other.limb3);
        }
        if (limb2 != other.limb2) {
            return Long.compareUnsigned(limb2, other.limb2);
        }
        return limb1 != other.limb1
                ? Long.compareUnsigned(limb1, other.limb1)
                : Long.compareUnsigned(limb0, other.limb0);
    }

    @Override
    public String toString() {
        return "0x" + toBigInteger().toString(16);
    }
}
