package io.galata.ethereum.precompile.bn254;

import java.math.BigInteger;

/**
 * A number a modulo p, held in Montgomery form: a·2²⁵⁵ mod p, least limb first. Limbs have 51 bits, which leaves room
 * to sum many products before carrying; Java has no add-with-carry. Not constant-time, as all inputs are public.
 */
record Fp(long l0, long l1, long l2, long l3, long l4) implements Field<Fp> {
    static final BigInteger P = new BigInteger("30644e72e131a029b85045b68181585d97816a916871ca8d3c208c16d87cfd47", 16);

    private static final int LIMBS = 5;
    private static final int BITS = 51;
    private static final long MASK = (1L << BITS) - 1;
    private static final long P0 = limb(P, 0);
    private static final long P1 = limb(P, 1);
    private static final long P2 = limb(P, 2);
    private static final long P3 = limb(P, 3);
    private static final long P4 = limb(P, 4);
    private static final long MINUS_P_INVERSE =
            P.negate().modInverse(BigInteger.ONE.shiftLeft(BITS)).longValue();
    private static final Fp INTO_FORM =
            split(BigInteger.ONE.shiftLeft(2 * LIMBS * BITS).mod(P));
    private static final Fp OUT_OF_FORM = split(BigInteger.ONE);

    static final Fp ZERO = of(0);
    static final Fp ONE = of(1);

    static Fp of(long value) {
        return of(BigInteger.valueOf(value));
    }

    static Fp of(BigInteger value) {
        if (value.signum() < 0 || value.compareTo(P) >= 0) {
            throw new IllegalArgumentException("coordinate outside the field");
        }
        return split(value).times(INTO_FORM);
    }

    BigInteger toBigInteger() {
        Fp plain = times(OUT_OF_FORM);
        BigInteger value = BigInteger.ZERO;
        for (int i = LIMBS - 1; i >= 0; i--) {
            value = value.shiftLeft(BITS).or(BigInteger.valueOf(plain.limb(i)));
        }
        return value;
    }

    @Override
    public Fp plus(Fp b) {
        return reduced(l0 + b.l0 - P0, l1 + b.l1 - P1, l2 + b.l2 - P2, l3 + b.l3 - P3, l4 + b.l4 - P4);
    }

    @Override
    public Fp minus(Fp b) {
        return reduced(l0 - b.l0, l1 - b.l1, l2 - b.l2, l3 - b.l3, l4 - b.l4);
    }

    /** Each turn adds one limb times b, and the multiple of p that clears the lowest limb, which it then drops. */
    @Override
    public Fp times(Fp b) {
        long t0 = 0;
        long t1 = 0;
        long t2 = 0;
        long t3 = 0;
        long t4 = 0;
        for (int i = 0; i < LIMBS; i++) {
            long a = limb(i);
            long lowest = t0 + low(a, b.l0);
            long m = low(lowest, MINUS_P_INVERSE);
            long carry = (lowest + low(m, P0)) >>> BITS;
            t0 = t1 + high(a, b.l0) + high(m, P0) + low(a, b.l1) + low(m, P1) + carry;
            t1 = t2 + high(a, b.l1) + high(m, P1) + low(a, b.l2) + low(m, P2);
            t2 = t3 + high(a, b.l2) + high(m, P2) + low(a, b.l3) + low(m, P3);
            t3 = t4 + high(a, b.l3) + high(m, P3) + low(a, b.l4) + low(m, P4);
            t4 = high(a, b.l4) + high(m, P4);
        }
        return reduced(t0 - P0, t1 - P1, t2 - P2, t3 - P3, t4 - P4);
    }

    @Override
    public Fp squared() {
        return times(this);
    }

    @Override
    public Fp twice() {
        return plus(this);
    }

    @Override
    public Fp negated() {
        return ZERO.minus(this);
    }

    @Override
    public boolean isZero() {
        return (l0 | l1 | l2 | l3 | l4) == 0;
    }

    Fp inverse() {
        return of(toBigInteger().modInverse(P));
    }

    /** Brings a value from [-p, p), in signed limbs that have not been carried, to [0, p). */
    private static Fp reduced(long t0, long t1, long t2, long t3, long t4) {
        long top = t4 + ((t3 + ((t2 + ((t1 + (t0 >> BITS)) >> BITS)) >> BITS)) >> BITS);
        long ifNegative = top >> 63;
        long r0 = t0 + (P0 & ifNegative);
        long r1 = t1 + (P1 & ifNegative) + (r0 >> BITS);
        long r2 = t2 + (P2 & ifNegative) + (r1 >> BITS);
        long r3 = t3 + (P3 & ifNegative) + (r2 >> BITS);
        long r4 = t4 + (P4 & ifNegative) + (r3 >> BITS);
        return new Fp(r0 & MASK, r1 & MASK, r2 & MASK, r3 & MASK, r4);
    }

    private static long low(long a, long b) {
        return (a * b) & MASK;
    }

    /** The product without its low 51 bits. The shifts add up to 64 - 51, and keep both factors positive. */
    private static long high(long a, long b) {
        return Math.multiplyHigh(a << 6, b << 7);
    }

    private long limb(int index) {
        return switch (index) {
            case 0 -> l0;
            case 1 -> l1;
            case 2 -> l2;
            case 3 -> l3;
            default -> l4;
        };
    }

    private static long limb(BigInteger value, int index) {
        return value.shiftRight(index * BITS).longValue() & MASK;
    }

    private static Fp split(BigInteger value) {
        return new Fp(limb(value, 0), limb(value, 1), limb(value, 2), limb(value, 3), limb(value, 4));
    }
}
