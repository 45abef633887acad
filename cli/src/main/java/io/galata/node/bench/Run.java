package io.galata.node.bench;

import io.galata.node.setup.UserError;
import java.time.Duration;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.locks.LockSupport;

/** One benchmark's link to whoever started it. */
public record Run(Display display, CompletableFuture<?> stop) {
    void check() {
        if (stop.isDone()) {
            throw new UserError("stopped");
        }
    }

    void pause(Duration time) {
        LockSupport.parkNanos(time.toNanos());
        check();
    }
}
