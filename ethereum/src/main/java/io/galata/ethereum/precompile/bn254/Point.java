package io.galata.ethereum.precompile.bn254;

import java.math.BigInteger;

/** The point (x/z², y/z³) of a curve y² = x³ + b, or infinity if z is zero. These coordinates need no division. */
record Point<F extends Field<F>>(F x, F y, F z) {
    boolean isInfinity() {
        return z.isZero();
    }

    Point<F> negated() {
        return new Point<>(x, y.negated(), z);
    }

    Point<F> twice() {
        F xx = x.squared();
        F slope = xx.twice().plus(xx);
        F yy2 = y.squared().twice();
        F xyy4 = x.times(yy2).twice();
        F newX = slope.squared().minus(xyy4.twice());
        F newY = slope.times(xyy4.minus(newX)).minus(yy2.squared().twice());
        return new Point<>(newX, newY, y.times(z).twice());
    }

    /** The other point must be affine: its z is one, or zero for infinity. */
    Point<F> plus(Point<F> affine) {
        if (isInfinity()) {
            return affine;
        }
        if (affine.isInfinity()) {
            return this;
        }
        F zz = z.squared();
        F run = affine.x.times(zz).minus(x);
        F rise = affine.y.times(zz).times(z).minus(y);
        if (run.isZero() && rise.isZero()) {
            return twice();
        }
        // Opposite points have no run, which makes the new z zero: infinity.
        F run2 = run.squared();
        F run3 = run2.times(run);
        F scaledX = x.times(run2);
        F newX = rise.squared().minus(run3).minus(scaledX.twice());
        F newY = rise.times(scaledX.minus(newX)).minus(y.times(run3));
        return new Point<>(newX, newY, z.times(run));
    }

    /** This point must be affine. */
    Point<F> times(BigInteger scalar) {
        Point<F> negated = negated();
        if (scalar.signum() == 0) {
            return plus(negated);
        }
        Point<F> product = this;
        for (int digit : Naf.tail(scalar)) {
            product = product.twice();
            if (digit != 0) {
                product = product.plus(digit > 0 ? this : negated);
            }
        }
        return product;
    }
}
