package io.galata.node.storage;

import io.galata.node.setup.UserError;
import java.util.List;
import java.util.concurrent.ArrayBlockingQueue;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import java.util.concurrent.ScheduledExecutorService;
import java.util.concurrent.ThreadFactory;
import java.util.concurrent.ThreadPoolExecutor;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.concurrent.atomic.AtomicInteger;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** Named thread pools with bounded queues. A full one throws {@link RejectedExecutionException} at its caller. */
public final class Workers implements AutoCloseable {
    private static final Logger LOG = LoggerFactory.getLogger(Workers.class);

    private final List<ExecutorService> pools = new CopyOnWriteArrayList<>();

    public ThreadPoolExecutor pool(String name, int threads, int queue) {
        ThreadPoolExecutor pool = new ThreadPoolExecutor(
                threads, threads, 0, TimeUnit.SECONDS, new ArrayBlockingQueue<>(queue), named(name));
        pools.add(pool);
        return pool;
    }

    @SuppressWarnings("FutureReturnValueIgnored") // The task logs its own failures.
    public void everySecond(String name, Runnable task) {
        ScheduledExecutorService timer = Executors.newSingleThreadScheduledExecutor(named(name));
        pools.add(timer);
        AtomicBoolean failing = new AtomicBoolean();
        Runnable toldOnce = () -> {
            try {
                task.run();
                if (failing.getAndSet(false)) {
                    LOG.info("{}: it works again", name);
                }
            } catch (RuntimeException e) {
                if (!failing.getAndSet(true) && !timer.isShutdown()) {
                    LOG.warn("{}: {}", name, UserError.describe(e));
                }
            }
        };
        timer.scheduleWithFixedDelay(toldOnce, 1, 1, TimeUnit.SECONDS);
    }

    /** For a task that nobody waits for. */
    public static Runnable logged(String name, Runnable task) {
        return () -> {
            try {
                task.run();
            } catch (RuntimeException e) {
                LOG.warn("{}: {}", name, UserError.describe(e));
            }
        };
    }

    @Override
    public void close() {
        pools.forEach(ExecutorService::shutdownNow);
    }

    private static ThreadFactory named(String name) {
        AtomicInteger count = new AtomicInteger();
        return task -> {
            Thread thread = new Thread(task, "galata-" + name + "-" + count.incrementAndGet());
            thread.setDaemon(true);
            return thread;
        };
    }
}
