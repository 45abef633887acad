package io.galata.ethereum.evm;

import static io.galata.ethereum.evm.OperandStack.LIMBS;

/**
 * Quotients and remainders, with operands as in {@link Arithmetic}. Dividing by zero gives zero. The JVM cannot divide
 * 128 bits by 64, so long division works on 32-bit digits, the lowest first.
 */
final class Division {
    private static final int DIGITS = 8;
    private static final long MASK = 0xffff_ffffL;

    private Division() {}

    static void divide(long[] s, int a) {
        int b = a - LIMBS;
        if (Limbs.isZero(s, b)) {
            return;
        }
        if (Limbs.fitsOneLimb(s, a) && Limbs.fitsOneLimb(s, b)) {
            s[b] = Long.divideUnsigned(s[a], s[b]);
        } else {
            store(longDivide(digits(s, a, DIGITS + 1), digits(s, b, DIGITS)), s, b);
        }
    }

    static void remainder(long[] s, int a) {
        int b = a - LIMBS;
        if (Limbs.fitsOneLimb(s, a) && Limbs.fitsOneLimb(s, b) && s[b] != 0) {
            s[b] = Long.remainderUnsigned(s[a], s[b]);
        } else {
            reduce(digits(s, a, DIGITS + 1), s, b);
        }
    }

    static void signedDivide(long[] s, int a) {
        int b = a - LIMBS;
        boolean negative = makeAbsolute(s, a) ^ makeAbsolute(s, b);
        divide(s, a);
        Limbs.negateIf(negative, s, b);
    }

    static void signedRemainder(long[] s, int a) {
        int b = a - LIMBS;
        boolean negative = makeAbsolute(s, a);
        makeAbsolute(s, b);
        remainder(s, a);
        Limbs.negateIf(negative, s, b);
    }

    static void addModulo(long[] s, int a) {
        int[] sum = digits(s, a, DIGITS + 2);
        sum[DIGITS] = (int) addMultiple(sum, 0, digits(s, a - LIMBS, DIGITS), DIGITS, 1);
        reduce(sum, s, a - 2 * LIMBS);
    }

    static void multiplyModulo(long[] s, int a) {
        int[] x = digits(s, a, DIGITS);
        int[] y = digits(s, a - LIMBS, DIGITS);
        int[] product = new int[2 * DIGITS + 1];
        for (int i = 0; i < DIGITS; i++) {
            product[i + DIGITS] = (int) addMultiple(product, i, y, DIGITS, x[i] & MASK);
        }
        reduce(product, s, a - 2 * LIMBS);
    }

    /** Tells whether the word was negative. */
    private static boolean makeAbsolute(long[] s, int at) {
        boolean negative = Limbs.isNegative(s, at);
        Limbs.negateIf(negative, s, at);
        return negative;
    }

    /** Replaces the modulus with the remainder. */
    private static void reduce(int[] dividend, long[] s, int modulus) {
        if (!Limbs.isZero(s, modulus)) {
            longDivide(dividend, digits(s, modulus, DIGITS));
            store(dividend, s, modulus);
        }
    }

    /**
     * Gives the quotient and leaves the remainder in {@code u}, whose highest digit must be a spare zero. Once the
     * divisor's top bit is set, a digit guessed from the leading digits is at most two too high (Knuth, 4.3.1).
     */
    private static int[] longDivide(int[] u, int[] v) {
        int[] quotient = new int[u.length];
        int m = significant(u);
        int n = significant(v);
        int shift = Integer.numberOfLeadingZeros(v[n - 1]);
        shiftLeft(u, shift);
        shiftLeft(v, shift);
        for (int j = m - n; j >= 0; j--) {
            long guess = Math.min(Long.divideUnsigned(pair(u, j + n - 1), v[n - 1] & MASK), MASK);
            long top = (u[j + n] & MASK) - subtractMultiple(u, j, v, n, guess);
            for (; top < 0; guess--) {
                top += addMultiple(u, j, v, n, 1);
            }
            u[j + n] = (int) top;
            quotient[j] = (int) guess;
        }
        for (int i = 0; i < DIGITS; i++) {
            u[i] = (int) (pair(u, i) >>> shift);
        }
        return quotient;
    }

    /** Adds a multiple of the first n digits of v to those of u from an offset on, and gives the carry. */
    private static long addMultiple(int[] u, int offset, int[] v, int n, long factor) {
        long carry = 0;
        for (int i = 0; i < n; i++) {
            long sum = (v[i] & MASK) * factor + (u[offset + i] & MASK) + carry;
            u[offset + i] = (int) sum;
            carry = sum >>> 32;
        }
        return carry;
    }

    /** The inverse of {@link #addMultiple}. Gives the borrow. */
    private static long subtractMultiple(int[] u, int offset, int[] v, int n, long factor) {
        long borrow = 0;
        for (int i = 0; i < n; i++) {
            long product = (v[i] & MASK) * factor + borrow;
            long difference = (u[offset + i] & MASK) - (product & MASK);
            u[offset + i] = (int) difference;
            borrow = (product >>> 32) + (difference >>> 63);
        }
        return borrow;
    }

    private static void shiftLeft(int[] digits, int bits) {
        for (int i = digits.length - 1; i > 0; i--) {
            digits[i] = (int) (pair(digits, i - 1) >>> (32 - bits));
        }
        digits[0] <<= bits;
    }

    private static int significant(int[] digits) {
        int count = digits.length;
        while (count > 0 && digits[count - 1] == 0) {
            count--;
        }
        return count;
    }

    /** The digit at the index, with the next above it. */
    private static long pair(int[] digits, int index) {
        return ((long) digits[index + 1] << 32) | (digits[index] & MASK);
    }

    private static int[] digits(long[] s, int at, int capacity) {
        int[] digits = new int[capacity];
        for (int i = 0; i < LIMBS; i++) {
            digits[2 * i] = (int) s[at + i];
            digits[2 * i + 1] = (int) (s[at + i] >>> 32);
        }
        return digits;
    }

    private static void store(int[] digits, long[] s, int at) {
        Limbs.set(s, at, pair(digits, 0), pair(digits, 2), pair(digits, 4), pair(digits, 6));
    }
}
