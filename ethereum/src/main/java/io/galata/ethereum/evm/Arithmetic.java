package io.galata.ethereum.evm;

import static io.galata.ethereum.evm.OperandStack.LIMBS;

/**
 * Sums and products modulo 2^256, in place on the stack's limbs. As in {@link Division} and {@link Logic}, the first
 * operand is at index {@code a}, each further one lies a word below, and the result replaces the last.
 */
final class Arithmetic {
    private Arithmetic() {}

    static void add(long[] s, int a) {
        int b = a - LIMBS;
        long carry = 0;
        for (int i = 0; i < LIMBS; i++) {
            long x = s[a + i];
            long y = s[b + i];
            long sum = x + y + carry;
            carry = ((x & y) | ((x | y) & ~sum)) >>> 63;
            s[b + i] = sum;
        }
    }

    static void subtract(long[] s, int a) {
        int b = a - LIMBS;
        long borrow = 0;
        for (int i = 0; i < LIMBS; i++) {
            long x = s[a + i];
            long y = s[b + i];
            long difference = x - y - borrow;
            borrow = ((~x & y) | ((~x | y) & difference)) >>> 63;
            s[b + i] = difference;
        }
    }

    static void multiply(long[] s, int a) {
        multiply(s, a, a - LIMBS);
    }

    /** Square and multiply, from the exponent's highest bit down. */
    static void power(long[] s, int a) {
        int b = a - LIMBS;
        long[] exponent = {s[b], s[b + 1], s[b + 2], s[b + 3]};
        Limbs.set(s, b, 1);
        for (int bit = Limbs.bitLength(exponent, 0) - 1; bit >= 0; bit--) {
            multiply(s, b, b);
            if (((exponent[bit >> 6] >>> bit) & 1) != 0) {
                multiply(s, a, b);
            }
        }
    }

    /** Long multiplication, column by column. The product replaces the word at {@code b}. */
    private static void multiply(long[] s, int a, int b) {
        long x0 = s[a];
        long x1 = s[a + 1];
        long x2 = s[a + 2];
        long y0 = s[b];
        long y1 = s[b + 1];
        long y2 = s[b + 2];

        long r1 = high(x0, y0) + x0 * y1;
        long r2 = carry(r1, x0 * y1);
        r1 += x1 * y0;
        r2 += carry(r1, x1 * y0);

        long r3 = x0 * s[b + 3] + x1 * y2 + x2 * y1 + s[a + 3] * y0 + high(x0, y2) + high(x1, y1) + high(x2, y0);
        r2 += high(x0, y1);
        r3 += carry(r2, high(x0, y1));
        r2 += high(x1, y0);
        r3 += carry(r2, high(x1, y0));
        r2 += x0 * y2;
        r3 += carry(r2, x0 * y2);
        r2 += x1 * y1;
        r3 += carry(r2, x1 * y1);
        r2 += x2 * y0;
        r3 += carry(r2, x2 * y0);
        Limbs.set(s, b, x0 * y0, r1, r2, r3);
    }

    /** The upper half of an unsigned product. */
    private static long high(long x, long y) {
        return Math.multiplyHigh(x, y) + ((x >> 63) & y) + ((y >> 63) & x);
    }

    /** One if adding the term made the sum wrap round. */
    private static long carry(long sum, long term) {
        return sum + Long.MIN_VALUE < term + Long.MIN_VALUE ? 1 : 0;
    }
}
