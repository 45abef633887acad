package io.galata.node.runtime;

import io.galata.protocol.chain.BlockTemplate;
import java.util.Optional;

/** Notices that too few validators share this node's target gas limit for the chain to follow it. For any thread. */
final class UnsharedTarget {
    /** A target that is shared moves the agreed limit at about every turn. */
    static final int PATIENCE = 8;

    private long lastHeight = -1;
    private long lastAgreed = -1;
    private int turnsInVain;
    private boolean told;

    /** Takes each block that this node builds, and gives a warning for one of them at most. */
    synchronized Optional<String> building(BlockTemplate block) {
        long agreed = block.parent().gasAnchor().limit();
        long target = block.targetGasLimit().orElse(agreed);
        if (told || block.number() == lastHeight) {
            return Optional.empty();
        }
        turnsInVain = target != agreed && agreed == lastAgreed ? turnsInVain + 1 : 0;
        lastHeight = block.number();
        lastAgreed = agreed;
        told = turnsInVain == PATIENCE;
        int needed = block.parent().tally().validators().faultsTolerated() + 1;
        return told
                ? Optional.of(
                        "chain.target-gas-limit is %d, but the chain keeps to %d: it follows only a target that %d validators share"
                                .formatted(target, agreed, needed))
                : Optional.empty();
    }
}
