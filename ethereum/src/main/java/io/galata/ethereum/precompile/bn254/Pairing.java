package io.galata.ethereum.precompile.bn254;

import java.math.BigInteger;

/** A product of optimal ate pairings. Each pair has a Miller loop, and all share one final exponentiation. */
final class Pairing {
    private static final int[] U_DIGITS = Naf.tail(Groups.U);
    private static final int[] LOOP_DIGITS =
            Naf.tail(Groups.U.multiply(BigInteger.valueOf(6)).add(BigInteger.TWO));

    private Fp12 product = Fp12.ONE;

    /** Takes affine points of G1 and G2. */
    void multiplyBy(Point<Fp> p, Point<Fp2> q) {
        if (!p.isInfinity() && !q.isInfinity()) {
            product = product.times(millerLoop(p, q));
        }
    }

    boolean isOne() {
        return hardPart(easyPart(product)).equals(Fp12.ONE);
    }

    /** Walks from q to (6u + 2)q and two steps further, and multiplies the values at p of the lines on the way. */
    private static Fp12 millerLoop(Point<Fp> p, Point<Fp2> q) {
        Point<Fp2> minusQ = q.negated();
        Point<Fp2> t = q;
        Fp12 f = Fp12.ONE;
        for (int digit : LOOP_DIGITS) {
            f = timesTangent(f.squared(), t, p);
            t = t.twice();
            if (digit != 0) {
                Point<Fp2> step = digit > 0 ? q : minusQ;
                f = timesChord(f, t, step, p);
                t = t.plus(step);
            }
        }
        Point<Fp2> q1 = Groups.frobenius(q);
        Point<Fp2> q2 = Groups.frobenius(q1);
        return timesChord(timesChord(f, t, q1, p), t.plus(q1), q2.negated(), p);
    }

    // The line of slope λ through (x, y) has at p the value p.y - λ·p.x·w + (λx - y)·w³. Both kinds are scaled to
    // clear their denominators: the final exponentiation removes any factor from Fp2.

    private static Fp12 timesTangent(Fp12 f, Point<Fp2> t, Point<Fp> p) {
        Fp2 rise = t.x().squared().thrice();
        Fp2 run = t.y().times(t.z()).twice();
        Fp2 zz = t.z().squared();
        return f.timesSparse(
                run.times(zz).scaled(p.y()),
                rise.times(zz).scaled(p.x().negated()),
                rise.times(t.x()).minus(t.y().squared().twice()));
    }

    private static Fp12 timesChord(Fp12 f, Point<Fp2> t, Point<Fp2> q, Point<Fp> p) {
        Fp2 zz = t.z().squared();
        Fp2 rise = q.y().times(zz).times(t.z()).minus(t.y());
        Fp2 run = q.x().times(zz).minus(t.x()).times(t.z());
        return f.timesSparse(
                run.scaled(p.y()),
                rise.scaled(p.x().negated()),
                rise.times(q.x()).minus(run.times(q.y())));
    }

    /** The power (p⁶ - 1)(p² + 1), which makes an element cyclotomic. */
    private static Fp12 easyPart(Fp12 f) {
        Fp12 g = f.conjugate().times(f.inverse());
        return g.frobenius().frobenius().times(g);
    }

    /** The power (p⁴ - p² + 1) / order, written by Scott and others as y0·y1²·y2⁶·y3¹²·y4¹⁸·y5³⁰·y6³⁶. */
    private static Fp12 hardPart(Fp12 f) {
        Fp12 fu = powU(f);
        Fp12 fu2 = powU(fu);
        Fp12 fu3 = powU(fu2);
        Fp12 y0 = f.frobenius().times(f).frobenius().times(f).frobenius();
        Fp12 y1 = f.conjugate();
        Fp12 y2 = fu2.frobenius().frobenius();
        Fp12 y3 = fu.frobenius().conjugate();
        Fp12 y4 = fu.times(fu2.frobenius()).conjugate();
        Fp12 y5 = fu2.conjugate();
        Fp12 y6 = fu3.times(fu3.frobenius()).conjugate();
        Fp12 a = y6.cyclotomicSquared().times(y4).times(y5);
        Fp12 b = a.times(y3).times(y5).cyclotomicSquared().times(a).times(y2);
        Fp12 c = b.cyclotomicSquared();
        return c.times(y1).cyclotomicSquared().times(c).times(y0);
    }

    private static Fp12 powU(Fp12 cyclotomic) {
        Fp12 inverse = cyclotomic.conjugate();
        Fp12 power = cyclotomic;
        for (int digit : U_DIGITS) {
            power = power.cyclotomicSquared();
            if (digit != 0) {
                power = power.times(digit > 0 ? cyclotomic : inverse);
            }
        }
        return power;
    }
}
