package io.galata.ethereum.evm;

import io.galata.ethereum.bytes.Address;
import io.galata.ethereum.bytes.Bytes;
import io.galata.ethereum.bytes.Word;
import java.lang.invoke.MethodHandles;
import java.lang.invoke.VarHandle;
import java.math.BigInteger;
import java.nio.ByteOrder;
import java.util.Arrays;

/**
 * A call's stack: one array in which each word is four limbs, the lowest first. The interpreter checks its depth before
 * each instruction, so nothing here does.
 */
final class OperandStack {
    static final int LIMBS = 4;

    private static final int FIRST_CAPACITY = 32;
    private static final VarHandle BIG_ENDIAN =
            MethodHandles.byteArrayViewVarHandle(long[].class, ByteOrder.BIG_ENDIAN);

    private static final long[] CLOSED = {};

    long[] limbs = CLOSED;

    /** The index just past the top word. */
    private int end;

    /** Only a call that has code to run needs room. */
    void open(int limit) {
        limbs = new long[LIMBS * Math.min(limit, FIRST_CAPACITY)];
    }

    int size() {
        return end >> 2;
    }

    int capacity() {
        return limbs.length >> 2;
    }

    void growTo(int capacity) {
        limbs = Arrays.copyOf(limbs, LIMBS * capacity);
    }

    /** The index of the top word. */
    int top() {
        return end - LIMBS;
    }

    /** Removes the top word and gives its index, where it can be read until the next push. */
    int drop() {
        end -= LIMBS;
        return end;
    }

    /** Removes two words and gives the index of the upper. */
    int dropTwo() {
        end -= 2 * LIMBS;
        return end + LIMBS;
    }

    void duplicate(int n) {
        int from = end - LIMBS * n;
        push(limbs[from], limbs[from + 1], limbs[from + 2], limbs[from + 3]);
    }

    void swap(int n) {
        long[] s = limbs;
        int upper = top();
        int lower = upper - LIMBS * n;
        for (int i = 0; i < LIMBS; i++) {
            long limb = s[upper + i];
            s[upper + i] = s[lower + i];
            s[lower + i] = limb;
        }
    }

    /** The value is taken as unsigned. */
    void push(long value) {
        push(value, 0, 0, 0);
    }

    void push(Word word) {
        push(word.limb0(), word.limb1(), word.limb2(), word.limb3());
    }

    void push(BigInteger value) {
        push(Word.of(value));
    }

    /** For an address or a hash. */
    void push(Bytes bytes) {
        push(bytes.array(), 0, bytes.size());
    }

    /** Pushes 1 to 32 big-endian bytes. At least 8 must be readable at the offset. */
    void push(byte[] source, int offset, int length) {
        int whole = (length - 1) >> 3;
        long highest = read(source, offset) >>> (-8 * length);
        int stop = offset + length;
        switch (whole) {
            case 0 -> push(highest, 0, 0, 0);
            case 1 -> push(read(source, stop - 8), highest, 0, 0);
            case 2 -> push(read(source, stop - 8), read(source, stop - 16), highest, 0);
            default -> push(read(source, stop - 8), read(source, stop - 16), read(source, stop - 24), highest);
        }
    }

    /** Pops into 32 big-endian bytes. */
    void popTo(byte[] target, int offset) {
        int at = drop();
        for (int i = 0; i < LIMBS; i++) {
            BIG_ENDIAN.set(target, offset + 8 * i, limbs[at + 3 - i]);
        }
    }

    /** Pops an offset, a length or an amount of gas, which saturates at {@link Long#MAX_VALUE}. */
    long popSaturated() {
        return Limbs.saturated(limbs, drop());
    }

    Word pop() {
        return wordAt(drop());
    }

    Address popAddress() {
        return pop().toAddress();
    }

    Word peek(int depth) {
        return wordAt(top() - LIMBS * depth);
    }

    private Word wordAt(int at) {
        return new Word(limbs[at], limbs[at + 1], limbs[at + 2], limbs[at + 3]);
    }

    private void push(long limb0, long limb1, long limb2, long limb3) {
        Limbs.set(limbs, end, limb0, limb1, limb2, limb3);
        end += LIMBS;
    }

    private static long read(byte[] source, int offset) {
        return (long) BIG_ENDIAN.get(source, offset);
    }
}
