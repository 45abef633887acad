package io.galata.simulator;

import io.galata.ethereum.bytes.Address;
import io.galata.protocol.chain.ChainTip;
import io.galata.protocol.driver.RoundAction;
import io.galata.protocol.header.IbftBlock;
import io.galata.simulator.Violation.Property;
import java.time.Instant;
import java.util.HashSet;
import java.util.Set;

/** Holds honest nodes to what they promise around the protocol: bytes, gas limits, downloads and the catch-up gate. */
final class Inspector {
    private static final long MOST_LAG = 2_000;

    /** Whether nothing but malice goes wrong in this run, so that a block must reach every honest node promptly. */
    boolean expectsPromptBlocks;

    private final World world;
    private final Set<Long> heights = new HashSet<>();

    Inspector(World world) {
        this.world = world;
    }

    /** Only a wrong clock excuses refusing an honest proposer's block. */
    void refused(Node node, ChainTip parent, RoundAction.Check check) {
        IbftBlock block = check.block();
        if (node.isHonest() && isHonest(parent.committee().proposer(block.round()))) {
            Blocks.refuseProposed(parent, block, check.repeated(), Instant.MAX).ifPresent(reason -> {
                throw new Violation(
                        Property.HONESTY,
                        node + " refused an honest proposer's " + Trace.describe(block) + ": " + reason);
            });
        }
    }

    void appended(Node node, IbftBlock block) {
        if (!node.isHonest()) {
            return;
        }
        if (block.listsWithdrawals() != (block.header().fields().withdrawalsRoot() != null)) {
            throw new Violation(
                    Property.PERSISTENCE,
                    node + " journalled " + Trace.describe(block) + " in other bytes than its builder's");
        }
        if (heights.add(block.number())) {
            checkGasLimit(node.disk.tip(), block);
            if (expectsPromptBlocks) {
                world.clock.after(MOST_LAG, () -> checkAllHave(block));
            }
        }
    }

    void caughtUp(Node node) {
        if (node.disk.head() < node.forgotten) {
            throw new Violation(
                    Property.SINGLE_SIGNING,
                    "%s may sign with %d blocks, and has forgotten what it signed up to height %d"
                            .formatted(node, node.disk.head(), node.forgotten));
        }
    }

    /** No honest node has a target, so each of their blocks must undo some of what the others did. */
    private void checkGasLimit(ChainTip parent, IbftBlock block) {
        long agreed = world.genesis.header().fields().gasLimit();
        long before = Math.abs(parent.header().fields().gasLimit() - agreed);
        long after = Math.abs(block.header().fields().gasLimit() - agreed);
        if (after > 0 && after >= before && isHonest(block.header().fields().coinbase())) {
            throw new Violation(
                    Property.LIVENESS,
                    "the honest %s leaves the gas limit %d from the genesis file's"
                            .formatted(Trace.describe(block), after));
        }
    }

    private void checkAllHave(IbftBlock block) {
        for (Node node : world.nodes) {
            if (node.isHonest() && node.disk.head() < block.number()) {
                throw new Violation(
                        Property.RECOVERY,
                        "%s lacks %s, which an honest peer has had for %d ms"
                                .formatted(node, Trace.describe(block), MOST_LAG));
            }
        }
    }

    private boolean isHonest(Address validator) {
        return world.nodes.stream().anyMatch(node -> node.address().equals(validator) && node.isHonest());
    }
}
