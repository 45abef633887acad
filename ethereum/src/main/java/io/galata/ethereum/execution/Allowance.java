package io.galata.ethereum.execution;

import io.galata.ethereum.work.Checkpoint;

/**
 * What this node will spend on one block. It is no rule of the chain: a block that runs within it gives the same
 * result as without it.
 *
 * @param checkpoint ends the whole execution by throwing, after which its state is of no use
 * @param heapBytes a transaction that would take the block's estimated heap above this is rejected
 */
public record Allowance(Checkpoint checkpoint, long heapBytes) {
    public static final Allowance UNLIMITED = new Allowance(Checkpoint.NONE, Long.MAX_VALUE);
}
