package io.galata.chain.block;

import io.galata.ethereum.work.Checkpoint;
import java.util.concurrent.CancellationException;
import java.util.function.BooleanSupplier;
import java.util.function.Supplier;

/** Stops the work on a block when its job is cancelled, with an exception that says what was being done. */
final class Cancellation implements Checkpoint {
    private final BooleanSupplier cancelled;
    private Supplier<String> step = () -> "executing";

    Cancellation(BooleanSupplier cancelled) {
        this.cancelled = cancelled;
    }

    void nowDoing(Supplier<String> step) {
        this.step = step;
    }

    @Override
    public void pass() {
        if (cancelled.getAsBoolean()) {
            throw new CancellationException(step.get());
        }
    }
}
