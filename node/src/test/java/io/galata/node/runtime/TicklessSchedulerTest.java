package io.galata.node.runtime;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatIllegalStateException;
import static org.awaitility.Awaitility.await;

import com.typesafe.config.ConfigFactory;
import java.time.Duration;
import java.util.concurrent.atomic.AtomicInteger;
import org.apache.pekko.actor.ActorSystem;
import org.apache.pekko.actor.Cancellable;
import org.apache.pekko.actor.Scheduler;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Test;

class TicklessSchedulerTest {
    private static final Duration SOON = Duration.ofMillis(1);
    private static final Duration NEVER = Duration.ofDays(1);

    private final ActorSystem system = ActorSystem.create(
            "timers",
            ConfigFactory.load(ConfigFactory.parseString(
                    "pekko.scheduler.implementation = " + TicklessScheduler.class.getName())));
    private final Scheduler scheduler = system.scheduler();
    private final AtomicInteger runs = new AtomicInteger();

    @AfterEach
    void stop() {
        system.terminate();
        system.getWhenTerminated().toCompletableFuture().join();
    }

    @Test
    void onlyATimerThatHasNotRunCanBeCancelled() {
        Cancellable late = scheduler.scheduleOnce(NEVER, () -> runs.addAndGet(10), system.dispatcher());
        Cancellable early = scheduler.scheduleOnce(SOON, runs::incrementAndGet, system.dispatcher());
        await().until(runs::get, count -> count == 1);

        assertThat(early.cancel()).isFalse();
        assertThat(early.isCancelled()).isFalse();
        assertThat(late.cancel()).isTrue();
        assertThat(late.isCancelled()).isTrue();
        assertThat(late.cancel()).isFalse();
    }

    @Test
    void timersRepeatAtAFixedRateAndWithAFixedDelay() {
        AtomicInteger others = new AtomicInteger();
        Cancellable rate = scheduler.scheduleAtFixedRate(SOON, SOON, runs::incrementAndGet, system.dispatcher());
        scheduler.scheduleWithFixedDelay(SOON, SOON, others::incrementAndGet, system.dispatcher());

        await().until(() -> runs.get() > 3 && others.get() > 3);
        assertThat(rate.cancel()).isTrue();
    }

    @Test
    void stoppingRunsOnlyTheTimersThatAskForItAndRefusesNewOnes() {
        Scheduler.TaskRunOnClose last = runs::incrementAndGet;
        scheduler.scheduleOnce(NEVER, last, system.dispatcher());
        scheduler.scheduleOnce(NEVER, last, system.dispatcher()).cancel();
        scheduler.scheduleOnce(NEVER, () -> runs.addAndGet(10), system.dispatcher());

        stop();

        await().until(runs::get, count -> count == 1);
        assertThatIllegalStateException()
                .isThrownBy(() -> scheduler.scheduleOnce(SOON, runs::incrementAndGet, system.dispatcher()));
    }
}
