package io.galata.gateway.rpc.dispatch;

import java.util.List;
import java.util.concurrent.Executor;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.LinkedBlockingQueue;
import java.util.concurrent.ThreadPoolExecutor;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.atomic.AtomicInteger;

/** The threads that answer requests. They are few, and none is an actor's, so that clients cannot hold up consensus. */
public final class Workers implements AutoCloseable {
    private static final int CORES = Runtime.getRuntime().availableProcessors();

    /** A call trace is written by recursion, as deep as the EVM's calls go. */
    private static final long STACK_BYTES = 16 << 20;

    private final ExecutorService quick = pool("rpc", Math.max(2, CORES / 2), 16_384);
    private final ExecutorService heavy = pool("rpc-heavy", Math.max(2, CORES / 4), 1024);
    private final ExecutorService events = pool("rpc-events", 1, 1024);

    public Executor quick() {
        return quick;
    }

    public Executor heavy() {
        return heavy;
    }

    /** One thread, so that subscribers hear of things in order. */
    public Executor events() {
        return events;
    }

    /** Waits for running work, which may be reading a store that is about to close. */
    @Override
    public void close() {
        List<ExecutorService> pools = List.of(quick, heavy, events);
        pools.forEach(ExecutorService::shutdownNow);
        try {
            for (ExecutorService pool : pools) {
                pool.awaitTermination(5, TimeUnit.SECONDS);
            }
        } catch (InterruptedException e) {
            Thread.currentThread().interrupt();
        }
    }

    private static ExecutorService pool(String name, int threads, int queue) {
        AtomicInteger count = new AtomicInteger();
        return new ThreadPoolExecutor(threads, threads, 0, TimeUnit.SECONDS, new LinkedBlockingQueue<>(queue), task -> {
            Thread thread = new Thread(null, task, name + "-" + count.incrementAndGet(), STACK_BYTES);
            thread.setDaemon(true);
            return thread;
        });
    }
}
