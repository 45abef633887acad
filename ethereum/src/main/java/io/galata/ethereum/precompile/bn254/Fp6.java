package io.galata.ethereum.precompile.bn254;

/** c0 + c1·v + c2·v², where v³ = ξ. */
record Fp6(Fp2 c0, Fp2 c1, Fp2 c2) {
    static final Fp6 ZERO = new Fp6(Fp2.ZERO, Fp2.ZERO, Fp2.ZERO);
    static final Fp6 ONE = new Fp6(Fp2.ONE, Fp2.ZERO, Fp2.ZERO);

    Fp6 plus(Fp6 b) {
        return new Fp6(c0.plus(b.c0), c1.plus(b.c1), c2.plus(b.c2));
    }

    Fp6 minus(Fp6 b) {
        return new Fp6(c0.minus(b.c0), c1.minus(b.c1), c2.minus(b.c2));
    }

    Fp6 negated() {
        return ZERO.minus(this);
    }

    /** Karatsuba: six products, not nine. */
    Fp6 times(Fp6 b) {
        Fp2 t0 = c0.times(b.c0);
        Fp2 t1 = c1.times(b.c1);
        Fp2 t2 = c2.times(b.c2);
        Fp2 cross01 = c0.plus(c1).times(b.c0.plus(b.c1)).minus(t0).minus(t1);
        Fp2 cross02 = c0.plus(c2).times(b.c0.plus(b.c2)).minus(t0).minus(t2);
        Fp2 cross12 = c1.plus(c2).times(b.c1.plus(b.c2)).minus(t1).minus(t2);
        return new Fp6(t0.plus(cross12.timesXi()), cross01.plus(t2.timesXi()), cross02.plus(t1));
    }

    /** The product with b0 + b1·v. */
    Fp6 timesLinear(Fp2 b0, Fp2 b1) {
        Fp2 t0 = c0.times(b0);
        Fp2 t1 = c1.times(b1);
        Fp2 cross01 = c0.plus(c1).times(b0.plus(b1)).minus(t0).minus(t1);
        return new Fp6(t0.plus(c2.times(b1).timesXi()), cross01, c2.times(b0).plus(t1));
    }

    Fp6 scaled(Fp2 factor) {
        return new Fp6(c0.times(factor), c1.times(factor), c2.times(factor));
    }

    Fp6 timesV() {
        return new Fp6(c2.timesXi(), c0, c1);
    }

    Fp6 inverse() {
        Fp6 adjugate = new Fp6(
                c0.squared().minus(c1.times(c2).timesXi()),
                c2.squared().timesXi().minus(c0.times(c1)),
                c1.squared().minus(c0.times(c2)));
        Fp2 norm = times(adjugate).c0;
        return adjugate.scaled(norm.inverse());
    }
}
