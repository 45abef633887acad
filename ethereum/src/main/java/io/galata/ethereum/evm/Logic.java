package io.galata.ethereum.evm;

import static io.galata.ethereum.evm.OperandStack.LIMBS;

/** Comparisons and operations on bits, with operands as in {@link Arithmetic}. */
final class Logic {
    private static final int BITS = 256;

    private Logic() {}

    static void less(long[] s, int a) {
        Limbs.set(s, a - LIMBS, isBelow(s, a, a - LIMBS));
    }

    static void greater(long[] s, int a) {
        Limbs.set(s, a - LIMBS, isBelow(s, a - LIMBS, a));
    }

    static void signedLess(long[] s, int a) {
        Limbs.set(s, a - LIMBS, isSignedBelow(s, a, a - LIMBS));
    }

    static void signedGreater(long[] s, int a) {
        Limbs.set(s, a - LIMBS, isSignedBelow(s, a - LIMBS, a));
    }

    static void equal(long[] s, int a) {
        xor(s, a);
        isZero(s, a - LIMBS);
    }

    static void isZero(long[] s, int a) {
        Limbs.set(s, a, Limbs.isZero(s, a));
    }

    static void and(long[] s, int a) {
        int b = a - LIMBS;
        Limbs.set(s, b, s[a] & s[b], s[a + 1] & s[b + 1], s[a + 2] & s[b + 2], s[a + 3] & s[b + 3]);
    }

    static void or(long[] s, int a) {
        int b = a - LIMBS;
        Limbs.set(s, b, s[a] | s[b], s[a + 1] | s[b + 1], s[a + 2] | s[b + 2], s[a + 3] | s[b + 3]);
    }

    static void xor(long[] s, int a) {
        int b = a - LIMBS;
        Limbs.set(s, b, s[a] ^ s[b], s[a + 1] ^ s[b + 1], s[a + 2] ^ s[b + 2], s[a + 3] ^ s[b + 3]);
    }

    static void not(long[] s, int a) {
        Limbs.set(s, a, ~s[a], ~s[a + 1], ~s[a + 2], ~s[a + 3]);
    }

    static void leadingZeros(long[] s, int a) {
        Limbs.set(s, a, (long) BITS - Limbs.bitLength(s, a));
    }

    /** Bytes count from the most significant. */
    static void byteAt(long[] s, int a) {
        int b = a - LIMBS;
        long fromLow = 31 - Limbs.saturated(s, a);
        Limbs.set(s, b, fromLow < 0 ? 0 : (s[b + (int) (fromLow >> 3)] >>> (8 * fromLow)) & 0xff);
    }

    static void signExtend(long[] s, int a) {
        int b = a - LIMBS;
        int signByte = (int) Math.min(Limbs.saturated(s, a), 31);
        int limb = b + (signByte >> 3);
        int unused = 56 - 8 * (signByte & 7);
        s[limb] = (s[limb] << unused) >> unused;
        for (int i = limb + 1; i < b + LIMBS; i++) {
            s[i] = s[limb] >> 63;
        }
    }

    static void shiftLeft(long[] s, int a) {
        int b = a - LIMBS;
        int distance = distance(s, a);
        for (int i = LIMBS - 1; i >= 0; i--) {
            int from = i - (distance >> 6);
            long upper = from >= 0 ? s[b + from] : 0;
            long lower = from >= 1 ? s[b + from - 1] : 0;
            // In two steps, as Java takes a shift by 64 for one by 0.
            s[b + i] = (upper << distance) | (lower >>> 1 >>> ~distance);
        }
    }

    static void shiftRight(long[] s, int a) {
        shiftRight(s, a, 0);
    }

    static void signedShiftRight(long[] s, int a) {
        shiftRight(s, a, Limbs.isNegative(s, a - LIMBS) ? -1 : 0);
    }

    private static void shiftRight(long[] s, int a, long fill) {
        int b = a - LIMBS;
        int distance = distance(s, a);
        for (int i = 0; i < LIMBS; i++) {
            int from = i + (distance >> 6);
            long lower = from < LIMBS ? s[b + from] : fill;
            long upper = from + 1 < LIMBS ? s[b + from + 1] : fill;
            s[b + i] = (lower >>> distance) | (upper << 1 << ~distance);
        }
    }

    private static int distance(long[] s, int at) {
        return (int) Math.min(Limbs.saturated(s, at), BITS);
    }

    private static boolean isBelow(long[] s, int x, int y) {
        int limb = LIMBS - 1;
        while (limb > 0 && s[x + limb] == s[y + limb]) {
            limb--;
        }
        return Long.compareUnsigned(s[x + limb], s[y + limb]) < 0;
    }

    private static boolean isSignedBelow(long[] s, int x, int y) {
        boolean negative = Limbs.isNegative(s, x);
        return negative == Limbs.isNegative(s, y) ? isBelow(s, x, y) : negative;
    }
}
