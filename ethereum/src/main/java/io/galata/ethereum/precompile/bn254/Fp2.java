package io.galata.ethereum.precompile.bn254;

import java.math.BigInteger;

/** re + im·i, where i² = -1. */
record Fp2(Fp re, Fp im) implements Field<Fp2> {
    static final Fp2 ZERO = new Fp2(Fp.ZERO, Fp.ZERO);
    static final Fp2 ONE = new Fp2(Fp.ONE, Fp.ZERO);

    /** ξ = 9 + i is neither a square nor a cube, so the larger fields are built from its roots. */
    static final Fp2 XI = new Fp2(Fp.of(9), Fp.ONE);

    @Override
    public Fp2 plus(Fp2 b) {
        return new Fp2(re.plus(b.re), im.plus(b.im));
    }

    @Override
    public Fp2 minus(Fp2 b) {
        return new Fp2(re.minus(b.re), im.minus(b.im));
    }

    /** Karatsuba: three products, not four. */
    @Override
    public Fp2 times(Fp2 b) {
        Fp reals = re.times(b.re);
        Fp imaginaries = im.times(b.im);
        Fp all = re.plus(im).times(b.re.plus(b.im));
        return new Fp2(reals.minus(imaginaries), all.minus(reals).minus(imaginaries));
    }

    Fp2 scaled(Fp factor) {
        return new Fp2(re.times(factor), im.times(factor));
    }

    Fp2 timesXi() {
        return new Fp2(ninefold(re).minus(im), ninefold(im).plus(re));
    }

    @Override
    public Fp2 squared() {
        return new Fp2(re.plus(im).times(re.minus(im)), re.times(im).twice());
    }

    @Override
    public Fp2 twice() {
        return plus(this);
    }

    Fp2 thrice() {
        return twice().plus(this);
    }

    @Override
    public Fp2 negated() {
        return ZERO.minus(this);
    }

    @Override
    public boolean isZero() {
        return re.isZero() && im.isZero();
    }

    /** Also the p-th power. */
    Fp2 conjugate() {
        return new Fp2(re, im.negated());
    }

    Fp2 inverse() {
        return conjugate().scaled(re.squared().plus(im.squared()).inverse());
    }

    Fp2 pow(BigInteger exponent) {
        Fp2 power = ONE;
        for (int i = exponent.bitLength() - 1; i >= 0; i--) {
            power = exponent.testBit(i) ? power.squared().times(this) : power.squared();
        }
        return power;
    }

    private static Fp ninefold(Fp a) {
        return a.twice().twice().twice().plus(a);
    }
}
