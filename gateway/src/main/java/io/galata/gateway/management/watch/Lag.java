package io.galata.gateway.management.watch;

import io.galata.protocol.header.IbftBlock;

/** How this node's head moves against its peers'. Safe for any thread. */
final class Lag {
    /** A node that keeps up gets no block that is this old. */
    private static final long OLD_BLOCK_SECONDS = 30;

    private static final long CATCHING_UP_MILLIS = 10_000;

    private long catchingUpUntil = Long.MIN_VALUE;
    private long stuckAt = -1;
    private long stuckSince;

    synchronized void appended(IbftBlock block, long now) {
        boolean isOld = block.header().fields().timestamp() < now / 1000 - OLD_BLOCK_SECONDS;
        catchingUpUntil = isOld ? now + CATCHING_UP_MILLIS : Long.MIN_VALUE;
    }

    /** Whether old blocks are coming in. Unlike a claim, that is nothing that a peer can make up. */
    synchronized boolean isCatchingUp(long now) {
        return now < catchingUpUntil;
    }

    /** For how many milliseconds the node has been behind at this one head. */
    synchronized long stuckFor(long head, boolean behind, long now) {
        if (!behind || head != stuckAt) {
            stuckAt = behind ? head : -1;
            stuckSince = now;
        }
        return now - stuckSince;
    }
}
