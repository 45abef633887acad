package io.galata.node.runtime;

import static java.util.concurrent.TimeUnit.NANOSECONDS;

import com.typesafe.config.Config;
import java.io.Closeable;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.Future;
import java.util.concurrent.RejectedExecutionException;
import java.util.concurrent.ScheduledThreadPoolExecutor;
import java.util.concurrent.ThreadFactory;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.function.Supplier;
import org.apache.pekko.actor.AbstractScheduler;
import org.apache.pekko.actor.Cancellable;
import org.apache.pekko.actor.Scheduler;
import org.apache.pekko.actor.SchedulerException;
import org.apache.pekko.event.LoggingAdapter;
import scala.concurrent.ExecutionContext;
import scala.concurrent.duration.FiniteDuration;

/**
 * Pekko's timers, on a thread that sleeps until one is due. Pekko's own scheduler wakes a hundred times a second, and
 * rounds every delay up to its next tick. actors.conf names this one.
 */
public final class TicklessScheduler extends AbstractScheduler implements Closeable {
    private static final double MAX_FREQUENCY = 1000;

    private final ScheduledThreadPoolExecutor timer;
    private final Set<Due> dueOnClose = ConcurrentHashMap.newKeySet();

    public TicklessScheduler(Config config, LoggingAdapter log, ThreadFactory threads) {
        timer = new ScheduledThreadPoolExecutor(1, threads);
        timer.setRemoveOnCancelPolicy(true);
    }

    @Override
    public Cancellable scheduleOnce(FiniteDuration delay, Runnable task, ExecutionContext executor) {
        Due due = new Due(task, executor, true);
        if (task instanceof Scheduler.TaskRunOnClose) {
            dueOnClose.add(due);
        }
        return submit(due, () -> timer.schedule(due, delay.toNanos(), NANOSECONDS));
    }

    @Override
    @SuppressWarnings("deprecation") // Pekko's fixed rates still end here.
    public Cancellable schedule(FiniteDuration delay, FiniteDuration period, Runnable task, ExecutionContext executor) {
        Due due = new Due(task, executor, false);
        return submit(due, () -> timer.scheduleAtFixedRate(due, delay.toNanos(), period.toNanos(), NANOSECONDS));
    }

    @Override
    public double maxFrequency() {
        return MAX_FREQUENCY;
    }

    /** Dispatchers end their threads by a timer, which must not be lost. */
    @Override
    public void close() {
        timer.shutdownNow();
        dueOnClose.stream().filter(Due::end).forEach(due -> due.task.run());
    }

    private Cancellable submit(Due due, Supplier<Future<?>> scheduling) {
        Future<?> scheduled;
        try {
            scheduled = scheduling.get();
        } catch (RejectedExecutionException closed) {
            // Pekko knows this cause, and lets a repeating timer end quietly on it.
            throw new IllegalStateException(new SchedulerException("the actor system has stopped"));
        }
        return new Cancellable() {
            @Override
            public boolean cancel() {
                boolean wasDue = due.end();
                if (wasDue) {
                    scheduled.cancel(false);
                }
                return wasDue;
            }

            @Override
            public boolean isCancelled() {
                return scheduled.isCancelled();
            }
        };
    }

    private final class Due implements Runnable {
        private final Runnable task;
        private final ExecutionContext executor;
        private final boolean once;
        private final AtomicBoolean over = new AtomicBoolean();

        Due(Runnable task, ExecutionContext executor, boolean once) {
            this.task = task;
            this.executor = executor;
            this.once = once;
        }

        @Override
        public void run() {
            if (once ? end() : !over.get()) {
                executor.execute(task);
            }
        }

        /** True for the first to call, be it to run, to cancel or to close. */
        boolean end() {
            dueOnClose.remove(this);
            return over.compareAndSet(false, true);
        }
    }
}
