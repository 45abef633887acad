package io.galata.gateway.management.watch;

import java.time.Duration;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CompletionStage;
import java.util.concurrent.TimeUnit;
import java.util.function.LongSupplier;
import java.util.function.Supplier;

/**
 * One question to an actor, asked over and over. Only one is open at a time, however many want the answer, and an actor
 * that is slow or dead leaves them its last. Safe for any thread.
 */
final class Pulse<T> {
    private static final long PATIENCE_MILLIS = 1_500;
    private static final Duration HUNG_AFTER = Duration.ofSeconds(10);
    private static final long ANSWERED = Long.MAX_VALUE;

    private final Supplier<? extends CompletionStage<? extends T>> question;
    private final LongSupplier millis;

    private volatile T last;
    private volatile long waitingSince = ANSWERED;
    private CompletableFuture<?> open = CompletableFuture.completedFuture(null);

    /** @param question must fail in the end if it gets no answer */
    Pulse(Supplier<? extends CompletionStage<? extends T>> question, T untilAnswered, LongSupplier millis) {
        this.question = question;
        this.last = untilAnswered;
        this.millis = millis;
    }

    /** Never fails, and is never late. */
    synchronized CompletionStage<T> ask() {
        if (open.isDone()) {
            waitingSince = Math.min(waitingSince, millis.getAsLong());
            open = CompletableFuture.completedFuture(question)
                    .thenCompose(asked -> asked.get().thenAccept(this::answered));
        }
        return open.handle((done, failure) -> true)
                .completeOnTimeout(false, PATIENCE_MILLIS, TimeUnit.MILLISECONDS)
                .thenApply(inTime -> last);
    }

    /** The actor has shown in another way that it runs. */
    void excuse() {
        waitingSince = ANSWERED;
    }

    boolean hangs() {
        return waitingSince <= millis.getAsLong() - HUNG_AFTER.toMillis();
    }

    private void answered(T answer) {
        last = answer;
        excuse();
    }
}
