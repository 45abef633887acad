package io.galata.ethereum.precompile.bn254;

import java.math.BigInteger;

/** The non-adjacent form of a number: binary with the digits -1, 0 and 1, of which two in three are zero. */
final class Naf {
    private Naf() {}

    /** The digits of a positive number that follow its leading 1, most significant first. */
    static int[] tail(BigInteger number) {
        // 3n - n = 2n, and subtracting bit by bit without borrowing gives just this form.
        BigInteger triple = number.shiftLeft(1).add(number);
        int[] digits = new int[triple.bitLength() - 2];
        for (int i = 0; i < digits.length; i++) {
            int bit = digits.length - i;
            digits[i] = (triple.testBit(bit) ? 1 : 0) - (number.testBit(bit) ? 1 : 0);
        }
        return digits;
    }
}
