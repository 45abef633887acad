package io.galata.gateway.management.watch;

import io.galata.ethereum.bytes.Address;
import io.galata.protocol.header.IbftBlock;
import io.galata.protocol.validators.ValidatorSet;
import java.util.HashSet;
import java.util.Set;

/** How this node's head moves against its peers'. Safe for any thread. */
final class Lag {
    /** A node that keeps up gets no block that is this old. */
    private static final long OLD_BLOCK_SECONDS = 30;

    private static final long CATCHING_UP_MILLIS = 10_000;

    private long catchingUpUntil = Long.MIN_VALUE;
    private final Set<Address> buildersOfOldBlocks = new HashSet<>();
    private long proven;
    private long stuckAt = -1;
    private long stuckSince;

    synchronized void appended(IbftBlock block, long now) {
        boolean isOld = block.header().fields().timestamp() < now / 1000 - OLD_BLOCK_SECONDS;
        int faults = new ValidatorSet(block.header().extra().validators()).faultsTolerated();
        if (!isOld) {
            buildersOfOldBlocks.clear();
        } else if (buildersOfOldBlocks.size() <= faults) {
            buildersOfOldBlocks.add(block.header().fields().coinbase());
        }
        catchingUpUntil = buildersOfOldBlocks.size() > faults ? now + CATCHING_UP_MILLIS : Long.MIN_VALUE;
    }

    /** A quorum has sealed a block of this number, which needs no peer's word. */
    synchronized void prove(long number) {
        proven = Math.max(proven, number);
    }

    synchronized long proven() {
        return proven;
    }

    /** Whether old blocks of more than f builders are coming in. Unlike a claim, no peer can make that up. */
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
