package io.galata.ethereum.evm;

import io.galata.ethereum.bytes.Bytes;
import java.util.Arrays;

/** A call's memory. Its size is what was paid for; its array grows only as far as it is used. */
final class Memory {
    /** Going further is out of gas, whatever the gas. */
    private static final long MAX_SIZE = Integer.MAX_VALUE - 31;

    private static final int LEAST_GROWTH = 512;
    private static final int MOST_SLACK = 16 << 20;

    private final Frame frame;
    private byte[] array = Bytes.EMPTY.array();
    private int size;

    /** A part of memory that has been paid for. */
    record Range(int offset, int length) {
        static final Range EMPTY = new Range(0, 0);

        int end() {
            return offset + length;
        }
    }

    Memory(Frame frame) {
        this.frame = frame;
    }

    int size() {
        return size;
    }

    /** Charges for memory up to the end of the range. An empty range is free wherever it lies. */
    Range pay(long offset, long length) {
        return length == 0 ? Range.EMPTY : new Range(reach(offset, length), (int) length);
    }

    /** As {@link #pay}, for a length above zero. Gives the offset. */
    int reach(long offset, long length) {
        if (offset > size - length) {
            if (offset > MAX_SIZE - length) {
                throw new HaltException(Status.OUT_OF_GAS);
            }
            long words = Gas.words(offset + length);
            frame.charge(Gas.memory(words) - Gas.memory(Gas.words(size)));
            size = (int) (words * 32);
        }
        return (int) offset;
    }

    /** The array, long enough to be read or written below {@code end}. */
    byte[] upTo(int end) {
        if (end > array.length) {
            long capacity = (long) end + Math.min(Math.max(array.length, LEAST_GROWTH), MOST_SLACK);
            frame.hold(capacity - array.length);
            array = Arrays.copyOf(array, (int) capacity);
        }
        return array;
    }

    Slice view(Range range) {
        return new Slice(array, range.offset, range.length);
    }

    void write(Range range, Slice source, long from) {
        if (range.length > 0) {
            source.copyTo(from, upTo(range.end()), range.offset, range.length);
        }
    }
}
