package io.galata.ethereum.precompile;

import java.math.BigInteger;

/** Reads a call's input as if zeros followed it for ever. */
final class Input {
    static final int WORD = 32;

    private Input() {}

    static byte[] slice(byte[] input, long offset, int length) {
        byte[] slice = new byte[length];
        if (offset < input.length) {
            System.arraycopy(input, (int) offset, slice, 0, (int) Math.min(length, input.length - offset));
        }
        return slice;
    }

    static BigInteger number(byte[] input, long offset, int length) {
        return new BigInteger(1, slice(input, offset, length));
    }

    /** The 32-byte number at a position counted in words. */
    static BigInteger word(byte[] input, int index) {
        return number(input, (long) index * WORD, WORD);
    }
}
