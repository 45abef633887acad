package io.galata.ethereum.fork;

import java.math.BigInteger;

/** How many blobs a block aims for and may hold, and how fast their price moves (EIP-4844, EIP-7691). */
public record BlobSchedule(int target, int max, long updateFraction) {
    static final BlobSchedule CANCUN = new BlobSchedule(3, 6, 3_338_477);
    static final BlobSchedule PRAGUE = new BlobSchedule(6, 9, 5_007_716);

    private static final BigInteger HIGHEST_PRICE =
            BigInteger.ONE.shiftLeft(256).subtract(BigInteger.ONE);

    /** About e^(excess / updateFraction). It stops at 2^256-1, so no header can make the series run for long. */
    BigInteger price(long excessBlobGas) {
        BigInteger excess = new BigInteger(Long.toUnsignedString(excessBlobGas));
        BigInteger fraction = BigInteger.valueOf(updateFraction);
        BigInteger ceiling = HIGHEST_PRICE.multiply(fraction);
        BigInteger sum = BigInteger.ZERO;
        BigInteger term = fraction;
        for (int i = 1; term.signum() > 0 && sum.compareTo(ceiling) < 0; i++) {
            sum = sum.add(term);
            term = term.multiply(excess).divide(fraction.multiply(BigInteger.valueOf(i)));
        }
        return sum.min(ceiling).divide(fraction);
    }
}
