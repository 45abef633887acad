package io.galata.sync.share;

import java.util.ArrayDeque;
import java.util.Comparator;
import java.util.Deque;
import java.util.LinkedHashMap;
import java.util.Map;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CompletionStage;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/**
 * Shares a first-come-first-served queue, such as the pool's, among senders. Only a limited cost of work is in that
 * queue at a time, and the sender that has been served least goes next. All strangers together get as much as one other
 * sender. Each sender's work keeps its order. Nothing here limits what waits, so the caller must charge it to a {@link
 * Room}. Safe for any thread.
 */
public final class Window {
    private record Task(long cost, Supplier<CompletionStage<?>> work, CompletableFuture<Boolean> ended) {}

    /**
     * One sender's work, and how much of it has been served. It is kept until all that work has ended, so that a sender
     * cannot reset its count by pausing.
     */
    private static final class Flow {
        final Sender sender;
        final Deque<Task> waiting = new ArrayDeque<>();
        int running;
        long served;

        Flow(Sender sender, long served) {
            this.sender = sender;
            this.served = served;
        }
    }

    private record Turn(Flow flow, Task task) {}

    private final long size;
    private final Map<Sender, Flow> flows = new LinkedHashMap<>();

    /**
     * How much the sender of the latest turn had been served. Every sender's count is raised to this, so that an idle
     * sender saves up no credit.
     */
    private long level;

    private long runningCost;
    private boolean isHandingOver;

    /** @param size more work is handed over while less than this cost is running */
    public Window(long size) {
        this.size = size;
    }

    /** The work must not block. The result completes when the work has ended, well or not. */
    public CompletionStage<?> submit(Sender sender, long cost, Supplier<CompletionStage<?>> work) {
        Task task = new Task(cost, work, new CompletableFuture<>());
        synchronized (this) {
            Flow flow = flows.computeIfAbsent(sender, first -> new Flow(sender, level));
            flow.served = Math.max(flow.served, level);
            flow.waiting.add(task);
        }
        handOver();
        return task.ended();
    }

    /**
     * Starts waiting work while there is room. One thread at a time does so, which keeps the order: a second thread
     * returns at once, and the first starts its work too.
     */
    @SuppressWarnings("FutureReturnValueIgnored") // The task's own future tells of its end.
    private void handOver() {
        synchronized (this) {
            if (isHandingOver) {
                return;
            }
            isHandingOver = true;
        }
        for (Turn turn = next(); turn != null; turn = next()) {
            Turn started = turn;
            CompletableFuture.completedFuture(started.task().work())
                    .thenCompose(Supplier::get)
                    .whenComplete((done, failure) -> end(started));
        }
    }

    private synchronized @Nullable Turn next() {
        Flow flow = runningCost >= size
                ? null
                : flows.values().stream()
                        .filter(each -> !each.waiting.isEmpty())
                        .min(Comparator.comparingLong(each -> each.served))
                        .orElse(null);
        if (flow == null) {
            isHandingOver = false;
            return null;
        }
        Task task = flow.waiting.remove();
        level = flow.served;
        flow.served += task.cost() * (flow.sender instanceof Sender.Stranger ? strangers() : 1);
        flow.running++;
        runningCost += task.cost();
        return new Turn(flow, task);
    }

    private long strangers() {
        return flows.keySet().stream().filter(Sender.Stranger.class::isInstance).count();
    }

    private void end(Turn turn) {
        Flow flow = turn.flow();
        synchronized (this) {
            runningCost -= turn.task().cost();
            if (--flow.running == 0 && flow.waiting.isEmpty()) {
                flows.remove(flow.sender);
            }
        }
        turn.task().ended().complete(true);
        handOver();
    }
}
