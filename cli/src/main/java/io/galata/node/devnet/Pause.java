package io.galata.node.devnet;

import java.time.Duration;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.TimeUnit;

/** A sleep that a request to stop cuts short. */
final class Pause {
    private Pause() {}

    static void atMost(Duration time, CompletableFuture<?> stop) {
        CompletableFuture.anyOf(stop)
                .completeOnTimeout(time, time.toMillis(), TimeUnit.MILLISECONDS)
                .join();
    }
}
