package io.galata.ethereum.precompile.bn254;

import java.math.BigInteger;

/** G1, which is all of y² = x³ + 3 over Fp, and G2, the part with the same order of y² = x³ + 3/ξ over Fp2. */
final class Groups {
    /** The curve's seed: p = 36u⁴ + 36u³ + 24u² + 6u + 1, and the groups' order is 6u² less. */
    static final BigInteger U = BigInteger.valueOf(4_965_661_367_192_848_881L);

    private static final BigInteger SIX_U_SQUARED = U.pow(2).multiply(BigInteger.valueOf(6));
    private static final Fp B = Fp.of(3);
    private static final Fp2 TWISTED_B = Fp2.XI.inverse().scaled(B);

    private Groups() {}

    static Point<Fp> g1(Fp x, Fp y) {
        return onCurve(x, y, B, Fp.ONE);
    }

    static Point<Fp2> g2(Fp2 x, Fp2 y) {
        Point<Fp2> point = onCurve(x, y, TWISTED_B, Fp2.ONE);
        // Frobenius ψ obeys ψ² - (6u² + 1)ψ + p = 0. So if it multiplies a point by 6u², then p - 6u², the order,
        // takes that point to infinity. This costs half as much as multiplying by the order.
        if (!point.times(SIX_U_SQUARED).plus(frobenius(point).negated()).isInfinity()) {
            throw new IllegalArgumentException("point outside G2");
        }
        return point;
    }

    /** Raises the coordinates to the p-th power, as seen from the twisted curve. */
    static Point<Fp2> frobenius(Point<Fp2> point) {
        return new Point<>(
                point.x().conjugate().times(Fp12.FROBENIUS.get(2)),
                point.y().conjugate().times(Fp12.FROBENIUS.get(3)),
                point.z().conjugate());
    }

    /** (0, 0) stands for infinity. */
    private static <F extends Field<F>> Point<F> onCurve(F x, F y, F b, F one) {
        if (x.isZero() && y.isZero()) {
            return new Point<>(x, y, x);
        }
        if (!y.squared().equals(x.squared().times(x).plus(b))) {
            throw new IllegalArgumentException("point off the curve");
        }
        return new Point<>(x, y, one);
    }
}
