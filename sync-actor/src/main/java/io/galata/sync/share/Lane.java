package io.galata.sync.share;

import java.util.ArrayDeque;
import java.util.Deque;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.Map;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.Executor;
import java.util.concurrent.RejectedExecutionException;
import java.util.function.LongSupplier;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/**
 * Shares an executor's time among senders. Each sender has one place in the executor's queue, and its tasks keep their
 * order. All strangers share one place. So no sender holds more than one thread, and none waits for more than one turn
 * of each other sender.
 */
public final class Lane {
    /**
     * How long a turn lasts, though it always runs one task. It is a time and not a count of tasks, which would favour
     * the sender of costly frames.
     */
    static final long TURN_NANOS = 2_000_000;

    private static final Object STRANGERS = new Object();

    private record Task<T>(Sender sender, int bytes, Supplier<T> work, CompletableFuture<T> result) {}

    private final Executor executor;
    private final Room room;
    private final LongSupplier nanos;

    /** Each place that is queued or running, with its senders in the order of their turns. */
    private final Map<Object, Map<Sender, Deque<Task<?>>>> places = new HashMap<>();

    public Lane(Executor executor, Room room) {
        this(executor, room, System::nanoTime);
    }

    Lane(Executor executor, Room room, LongSupplier nanos) {
        this.executor = executor;
        this.room = room;
        this.nanos = nanos;
    }

    /** The result fails at once with {@link RejectedExecutionException} if the sender has no room left. */
    public <T> CompletableFuture<T> submit(Sender sender, int bytes, Supplier<T> work) {
        if (!room.take(sender, bytes)) {
            return CompletableFuture.failedFuture(new RejectedExecutionException("the sender's share is full"));
        }
        Task<T> task = new Task<>(sender, bytes, work, new CompletableFuture<>());
        Object place = sender instanceof Sender.Stranger ? STRANGERS : sender;
        if (add(place, task)) {
            queue(place);
        }
        return task.result();
    }

    private void queue(Object place) {
        try {
            executor.execute(() -> takeTurn(place));
        } catch (RejectedExecutionException stopped) {
            for (Task<?> task = next(place); task != null; task = next(place)) {
                room.release(task.sender(), task.bytes());
                task.result().completeExceptionally(stopped);
            }
        }
    }

    private void takeTurn(Object place) {
        long start = nanos.getAsLong();
        for (Task<?> task = next(place); task != null; task = next(place)) {
            run(task);
            if (nanos.getAsLong() - start >= TURN_NANOS) {
                queue(place);
                return;
            }
        }
    }

    @SuppressWarnings("FutureReturnValueIgnored") // The task's own future gets the outcome.
    private <T> void run(Task<T> task) {
        // On this thread. Whatever the work throws, an Error too, ends up in the future and not in the lane.
        CompletableFuture<T> done = CompletableFuture.supplyAsync(task.work(), Runnable::run);
        room.release(task.sender(), task.bytes());
        done.handle((value, failure) ->
                failure == null ? task.result().complete(value) : task.result().completeExceptionally(failure));
    }

    /** True if the place is new, and must be queued. */
    private synchronized boolean add(Object place, Task<?> task) {
        boolean isNew = !places.containsKey(place);
        places.computeIfAbsent(place, first -> new LinkedHashMap<>())
                .computeIfAbsent(task.sender(), first -> new ArrayDeque<>())
                .add(task);
        return isNew;
    }

    /** The place's next task. If it has none, the place is given up. */
    private synchronized @Nullable Task<?> next(Object place) {
        Map<Sender, Deque<Task<?>>> senders = places.get(place);
        if (senders == null || senders.isEmpty()) {
            places.remove(place);
            return null;
        }
        Deque<Task<?>> tasks = senders.values().iterator().next();
        Task<?> task = tasks.remove();
        senders.remove(task.sender());
        if (!tasks.isEmpty()) {
            senders.put(task.sender(), tasks);
        }
        return task;
    }
}
