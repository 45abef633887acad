package io.galata.ethereum.rlp;

import java.math.BigInteger;
import org.jspecify.annotations.Nullable;

/** Lets decoded transactions share their chain id, prices and common amounts. For any thread, as races only miss. */
public final class Numbers {
    private static final int BITS = 8;
    private static final long SPREAD = 0x9e3779b97f4a7c15L;
    private static final @Nullable BigInteger[] RECENT = new BigInteger[1 << BITS];

    private Numbers() {}

    public static BigInteger of(long value) {
        int slot = (int) ((value * SPREAD) >>> (Long.SIZE - BITS));
        BigInteger number = RECENT[slot];
        if (number == null || number.longValue() != value) {
            number = BigInteger.valueOf(value);
            RECENT[slot] = number;
        }
        return number;
    }
}
