package io.galata.ethereum.evm;

import io.galata.ethereum.bytes.Bytes;
import java.util.Arrays;

/** A view of bytes, so that a call need not copy its input. Where it runs past its array it reads as zeros. */
public final class Slice {
    private final byte[] array;
    private final int offset;
    private final int size;

    Slice(byte[] array, int offset, int size) {
        this.array = array;
        this.offset = offset;
        this.size = size;
    }

    static Slice of(Bytes bytes) {
        return new Slice(bytes.array(), 0, bytes.size());
    }

    public int size() {
        return size;
    }

    /** A copy of the first {@code limit} bytes at most. */
    public Bytes copy(int limit) {
        byte[] copy = new byte[Math.min(size, limit)];
        copyTo(0, copy, 0, copy.length);
        return Bytes.of(copy);
    }

    /** Copies, with zeros for whatever lies past the end. */
    void copyTo(long from, byte[] target, int at, int length) {
        long backed = Math.min(size, array.length - offset);
        int present = from >= backed ? 0 : (int) Math.min(length, backed - from);
        if (present > 0) {
            System.arraycopy(array, offset + (int) from, target, at, present);
        }
        Arrays.fill(target, at + present, at + length, (byte) 0);
    }
}
