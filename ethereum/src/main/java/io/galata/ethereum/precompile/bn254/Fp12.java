package io.galata.ethereum.precompile.bn254;

import java.math.BigInteger;
import java.util.List;
import java.util.stream.Stream;

/** even + odd·w, where w² = v and so w⁶ = ξ. The halves hold the coefficients of w⁰, w², w⁴ and of w¹, w³, w⁵. */
record Fp12(Fp6 even, Fp6 odd) {
    static final Fp12 ONE = new Fp12(Fp6.ONE, Fp6.ZERO);

    /** Raising to the p-th power multiplies wᵏ by the k-th of these: ξ^(k(p - 1)/6). */
    static final List<Fp2> FROBENIUS = powersOf(Fp2.XI.pow(Fp.P.divide(BigInteger.valueOf(6))));

    Fp12 times(Fp12 b) {
        return karatsuba(even.times(b.even), odd.times(b.odd), even.plus(odd).times(b.even.plus(b.odd)));
    }

    /** The product with b0 + b1·w + b3·w³, the shape that every line of the pairing has. */
    Fp12 timesSparse(Fp2 b0, Fp2 b1, Fp2 b3) {
        return karatsuba(
                even.scaled(b0), odd.timesLinear(b1, b3), even.plus(odd).timesLinear(b0.plus(b1), b3));
    }

    Fp12 squared() {
        Fp6 cross = even.times(odd);
        Fp6 all = even.plus(odd).times(even.plus(odd.timesV()));
        return new Fp12(all.minus(cross).minus(cross.timesV()), cross.plus(cross));
    }

    /** Granger and Scott's cheaper square, right only for elements whose order divides p⁴ - p² + 1. */
    Fp12 cyclotomicSquared() {
        Fp4 a = Fp4.squareOf(even.c0(), odd.c1());
        Fp4 b = Fp4.squareOf(odd.c0(), even.c2());
        Fp4 c = Fp4.squareOf(even.c1(), odd.c2());
        Fp6 evens = new Fp6(a.low, b.low, c.low);
        Fp6 odds = new Fp6(c.high.timesXi(), a.high, b.high);
        Fp6 difference = evens.minus(even);
        Fp6 sum = odds.plus(odd);
        return new Fp12(evens.plus(difference).plus(difference), odds.plus(sum).plus(sum));
    }

    /** The p⁶-th power. For a cyclotomic element that is its inverse. */
    Fp12 conjugate() {
        return new Fp12(even, odd.negated());
    }

    Fp12 inverse() {
        Fp6 factor = even.times(even).minus(odd.times(odd).timesV()).inverse();
        return new Fp12(even.times(factor), odd.times(factor).negated());
    }

    /** The p-th power. */
    Fp12 frobenius() {
        return new Fp12(frobenius(even, 0), frobenius(odd, 1));
    }

    private static Fp6 frobenius(Fp6 half, int lowestPower) {
        return new Fp6(
                half.c0().conjugate().times(FROBENIUS.get(lowestPower)),
                half.c1().conjugate().times(FROBENIUS.get(lowestPower + 2)),
                half.c2().conjugate().times(FROBENIUS.get(lowestPower + 4)));
    }

    private static Fp12 karatsuba(Fp6 evens, Fp6 odds, Fp6 all) {
        return new Fp12(evens.plus(odds.timesV()), all.minus(evens).minus(odds));
    }

    private static List<Fp2> powersOf(Fp2 base) {
        return Stream.iterate(Fp2.ONE, base::times).limit(6).toList();
    }

    /** low + high·w³. */
    private record Fp4(Fp2 low, Fp2 high) {
        static Fp4 squareOf(Fp2 low, Fp2 high) {
            Fp2 lows = low.squared();
            Fp2 highs = high.squared();
            return new Fp4(
                    lows.plus(highs.timesXi()),
                    low.plus(high).squared().minus(lows).minus(highs));
        }
    }
}
