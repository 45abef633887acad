package io.galata.ethereum.evm;

/** Reads and writes the word whose four limbs, the lowest first, start at an index of an array. */
final class Limbs {
    private Limbs() {}

    static void set(long[] s, int at, long limb0, long limb1, long limb2, long limb3) {
        s[at] = limb0;
        s[at + 1] = limb1;
        s[at + 2] = limb2;
        s[at + 3] = limb3;
    }

    static void set(long[] s, int at, long value) {
        set(s, at, value, 0, 0, 0);
    }

    static void set(long[] s, int at, boolean value) {
        set(s, at, value ? 1 : 0, 0, 0, 0);
    }

    static boolean isZero(long[] s, int at) {
        return (s[at] | s[at + 1] | s[at + 2] | s[at + 3]) == 0;
    }

    static boolean isNegative(long[] s, int at) {
        return s[at + 3] < 0;
    }

    static boolean fitsOneLimb(long[] s, int at) {
        return (s[at + 1] | s[at + 2] | s[at + 3]) == 0;
    }

    /** The value, or {@link Long#MAX_VALUE} if it is larger. */
    static long saturated(long[] s, int at) {
        return fitsOneLimb(s, at) && s[at] >= 0 ? s[at] : Long.MAX_VALUE;
    }

    static int bitLength(long[] s, int at) {
        int limb = 3;
        while (limb > 0 && s[at + limb] == 0) {
            limb--;
        }
        return 64 * (limb + 1) - Long.numberOfLeadingZeros(s[at + limb]);
    }

    static void negateIf(boolean condition, long[] s, int at) {
        if (condition) {
            long carry = 1;
            for (int i = at; i < at + 4; i++) {
                s[i] = ~s[i] + carry;
                carry &= s[i] == 0 ? 1 : 0;
            }
        }
    }
}
