package io.galata.ethereum.trie;

import java.util.Arrays;

/** What follows a stored node's RLP: the birth of each child, big-endian, all as wide as the widest needs. */
final class Births {
    static final long[] NONE = {};

    private static final int LIST = 0xc0;
    private static final int LONG_LIST = 0xf7;

    private Births() {}

    static byte[] append(byte[] encoded, long[] births) {
        long bits = 0;
        for (long birth : births) {
            bits |= birth;
        }
        if (bits == 0) {
            return encoded;
        }
        int width = Long.BYTES - Long.numberOfLeadingZeros(bits) / Byte.SIZE;
        byte[] stored = Arrays.copyOf(encoded, encoded.length + width * births.length);
        int at = encoded.length;
        for (long birth : births) {
            for (int i = width - 1; i >= 0; i--) {
                stored[at++] = (byte) (birth >>> (Byte.SIZE * i));
            }
        }
        return stored;
    }

    static long read(byte[] stored, int child, int children) {
        int first = firstItem(stored);
        int start = first + (int) (first == 1 ? (stored[0] & 0xff) - LIST : number(stored, 1, first - 1));
        int width = (stored.length - start) / children;
        return number(stored, start + child * width, width);
    }

    /** Where the items of the node's RLP list begin. */
    static int firstItem(byte[] stored) {
        return 1 + Math.max(0, (stored[0] & 0xff) - LONG_LIST);
    }

    private static long number(byte[] bytes, int from, int width) {
        long number = 0;
        for (int i = from; i < from + width; i++) {
            number = (number << Byte.SIZE) | (bytes[i] & 0xff);
        }
        return number;
    }
}
