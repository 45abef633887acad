package io.galata.node.runtime;

import java.time.Duration;
import java.util.function.LongSupplier;

/**
 * Keeps a backlog from making blocks that take a round's time. If the last block took this validator more than a
 * fifth of the timeout, from first sight to finality, its next one is smaller in proportion. For any thread.
 */
final class BlockSizer {
    /** A smaller block's time goes to the network and the disk, and making it smaller still would gain nothing. */
    static final int LEAST = 1024;

    private static final int SHARE_OF_TIMEOUT = 5;

    /** Blocks grow no faster than this, as a cold or crowded node can be slower at a large one than a small one shows. */
    private static final int GROWTH = 2;

    private final LongSupplier nanos;
    private long height = -1;
    private long begunAt;
    private long budget;
    private int limit = 2 * LEAST;

    BlockSizer(LongSupplier nanos) {
        this.nanos = nanos;
    }

    /** A block for this height is being built or checked. */
    synchronized void begun(long number, Duration timeout) {
        height = number;
        begunAt = nanos.getAsLong();
        budget = timeout.toNanos() / SHARE_OF_TIMEOUT;
    }

    synchronized void finalised(long number, int transactions) {
        if (number == height && transactions >= LEAST) {
            long fits = transactions * budget / Math.max(1, nanos.getAsLong() - begunAt);
            limit = (int) Math.max(LEAST, Math.min(fits, Math.max(limit, (long) GROWTH * transactions)));
        }
    }

    /** The most transactions to put in a block. */
    synchronized int limit() {
        return limit;
    }
}
