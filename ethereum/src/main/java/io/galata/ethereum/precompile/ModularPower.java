package io.galata.ethereum.precompile;

import static java.math.BigInteger.ONE;
import static java.math.BigInteger.ZERO;

import io.galata.ethereum.work.Checkpoint;
import java.math.BigInteger;

/**
 * Powers under one modulus, in steps of bounded length. {@link BigInteger} cannot be stopped within an operation, and
 * one of its multiplications can take seconds, so it is given only pieces. An ordinary call is a single piece.
 */
final class ModularPower {
    /** How large a piece of work may be. Each takes some tens of milliseconds at most. */
    record Pieces(int operandBits, int modPowBits, long modPowWork) {
        static final Pieces USUAL = new Pieces(1 << 18, 1 << 14, 1 << 25);
    }

    /** What one bit of the exponent costs besides its multiplications, in multiplications of two limbs. */
    private static final int WORK_PER_BIT = 64;

    /** So many bits of a divisor beyond the quotient's length give a quotient that is at most one too high. */
    private static final int GUARD_BITS = 8;

    private final BigInteger modulus;
    private final Pieces pieces;
    private final Checkpoint checkpoint;

    private record Divided(BigInteger quotient, BigInteger remainder) {}

    /** The modulus is above zero. */
    ModularPower(BigInteger modulus, Pieces pieces, Checkpoint checkpoint) {
        this.modulus = modulus;
        this.pieces = pieces;
        this.checkpoint = checkpoint;
    }

    /** The number in these big-endian bytes, reduced. */
    BigInteger residue(byte[] bytes, int from, int to) {
        int step = Math.max(pieces.operandBits(), modulus.bitLength()) / Byte.SIZE;
        BigInteger residue = ZERO;
        for (int at = from; at < to; at += step) {
            if (at > from) {
                checkpoint.pass();
            }
            int length = Math.min(step, to - at);
            residue = reduce(residue.shiftLeft(Byte.SIZE * length).add(new BigInteger(1, bytes, at, length)));
        }
        return residue;
    }

    /** Raises a residue to the exponent in these big-endian bytes. */
    BigInteger raise(BigInteger base, byte[] bytes, int from, int to) {
        return modulus.bitLength() <= pieces.modPowBits()
                ? raiseInRuns(base, bytes, from, to)
                : raiseBitByBit(base, bytes, from, to);
    }

    private BigInteger raiseInRuns(BigInteger base, byte[] bytes, int from, int to) {
        long limbs = Math.floorDiv(modulus.bitLength() + Long.SIZE - 1, Long.SIZE);
        int step = (int) Math.max(1, pieces.modPowWork() / (limbs * limbs + WORK_PER_BIT) / Byte.SIZE);
        int first = Math.min(step, to - from);
        BigInteger power = base.modPow(new BigInteger(1, bytes, from, first), modulus);
        for (int at = from + first; at < to; at += step) {
            checkpoint.pass();
            int length = Math.min(step, to - at);
            power = power.modPow(ONE.shiftLeft(Byte.SIZE * length), modulus)
                    .multiply(base.modPow(new BigInteger(1, bytes, at, length), modulus))
                    .mod(modulus);
        }
        return power;
    }

    private BigInteger raiseBitByBit(BigInteger base, byte[] bytes, int from, int to) {
        BigInteger power = ONE;
        for (int at = from; at < to; at++) {
            for (int bit = Byte.SIZE - 1; bit >= 0; bit--) {
                checkpoint.pass();
                power = reduce(multiply(power, power));
                if (((bytes[at] >> bit) & 1) == 1) {
                    power = reduce(multiply(power, base));
                }
            }
        }
        return power;
    }

    private BigInteger reduce(BigInteger number) {
        return divide(number, modulus).remainder();
    }

    /** Karatsuba's method, down to pieces. */
    private BigInteger multiply(BigInteger a, BigInteger b) {
        int bits = Math.max(a.bitLength(), b.bitLength());
        if (bits <= pieces.operandBits() || Math.min(a.bitLength(), b.bitLength()) <= Long.SIZE) {
            return a.multiply(b);
        }
        checkpoint.pass();
        int half = bits / 2;
        BigInteger aHigh = a.shiftRight(half);
        BigInteger bHigh = b.shiftRight(half);
        BigInteger aLow = lowBits(a, half);
        BigInteger bLow = lowBits(b, half);
        BigInteger high = multiply(aHigh, bHigh);
        BigInteger low = multiply(aLow, bLow);
        BigInteger middle =
                multiply(aHigh.add(aLow), bHigh.add(bLow)).subtract(high).subtract(low);
        return high.shiftLeft(half).add(middle).shiftLeft(half).add(low);
    }

    /** A short quotient is estimated from the operands' high bits, and a long one is found half by half. */
    private Divided divide(BigInteger a, BigInteger b) {
        if (a.compareTo(b) < 0) {
            return new Divided(ZERO, a);
        }
        if (a.bitLength() <= pieces.operandBits()) {
            BigInteger[] both = a.divideAndRemainder(b);
            return new Divided(both[0], both[1]);
        }
        checkpoint.pass();
        int quotientBits = a.bitLength() - b.bitLength();
        int spare = b.bitLength() - quotientBits - GUARD_BITS;
        if (spare > 0) {
            BigInteger estimate =
                    divide(a.shiftRight(spare), b.shiftRight(spare)).quotient();
            BigInteger left = a.subtract(multiply(estimate, b));
            return left.signum() < 0 ? new Divided(estimate.subtract(ONE), left.add(b)) : new Divided(estimate, left);
        }
        int half = quotientBits / 2;
        Divided high = divide(a.shiftRight(half), b);
        Divided low = divide(high.remainder().shiftLeft(half).add(lowBits(a, half)), b);
        return new Divided(high.quotient().shiftLeft(half).add(low.quotient()), low.remainder());
    }

    private static BigInteger lowBits(BigInteger number, int count) {
        return number.and(ONE.shiftLeft(count).subtract(ONE));
    }
}
