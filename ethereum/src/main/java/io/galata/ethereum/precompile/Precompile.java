package io.galata.ethereum.precompile;

import io.galata.ethereum.work.Checkpoint;
import org.jspecify.annotations.Nullable;

/** A contract that the node runs natively. Its price in each fork is part of the instance. */
public interface Precompile {
    /** The price of a call, saturating at {@link Long#MAX_VALUE}. Any input has one. */
    long gas(byte[] input);

    /** The output, or null if the input is invalid, which fails the call and burns its gas. */
    byte @Nullable [] run(byte[] input, Checkpoint checkpoint);

    default byte @Nullable [] run(byte[] input) {
        return run(input, Checkpoint.NONE);
    }
}
