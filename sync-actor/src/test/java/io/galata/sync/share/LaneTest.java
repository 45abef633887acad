package io.galata.sync.share;

import static org.assertj.core.api.Assertions.assertThat;

import io.galata.sync.Nodes;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.List;
import java.util.Queue;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.atomic.AtomicLong;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;

class LaneTest {
    private static final Sender HONEST = new Sender.Node(Nodes.KEYS.address(0));
    private static final Sender FAULTY = new Sender.Node(Nodes.KEYS.address(1));

    private final Queue<Runnable> executor = new ArrayDeque<>();
    private final AtomicLong nanos = new AtomicLong();
    private final List<String> log = new ArrayList<>();
    private final StringBuilder ran = new StringBuilder();
    private final Lane lane = new Lane(
            executor::add,
            new Room("frames", new Room.Limit(4, 100), new Room.Limit(6, 1000), new Warnings(log::add)),
            nanos::get);

    @Test
    void aFloodFillsOnlyItsSendersRoomAndIsNamedOnce() {
        assertThat(IntStream.range(0, 10).filter(i -> fits(FAULTY, 1))).hasSize(4);
        assertThat(fits(HONEST, 1)).isTrue();
        assertThat(log)
                .singleElement()
                .asString()
                .contains("frames", Nodes.KEYS.address(1).toString());

        runAll();
        assertThat(fits(FAULTY, 1)).isTrue();
    }

    @Test
    void roomIsInBytesTooButAFirstItemAlwaysFits() {
        assertThat(fits(HONEST, 500)).isTrue();
        assertThat(fits(HONEST, 1)).isFalse();
    }

    @Test
    void allStrangersTogetherHaveOneRoomAndOneTurn() {
        for (int i = 0; i < 100; i++) {
            submit(new Sender.Stranger("stranger " + i), 1, "s", Lane.TURN_NANOS);
        }
        submit(HONEST, 1, "H", Lane.TURN_NANOS);
        submit(HONEST, 1, "H", Lane.TURN_NANOS);

        runAll();

        assertThat(ran).hasToString("sHsHssss");
    }

    @Test
    void strangersTakeTurnsWithEachOther() {
        List.of("a", "a", "a", "b").forEach(name -> submit(new Sender.Stranger(name), 1, name, 0));

        runAll();

        assertThat(ran).hasToString("abaa");
    }

    @Test
    void costlyFramesBuyNoMoreTimeThanCheapOnes() {
        for (int i = 0; i < 4; i++) {
            submit(FAULTY, 1, "F", Lane.TURN_NANOS);
            submit(HONEST, 1, String.valueOf(i), Lane.TURN_NANOS / 4);
        }

        runAll();

        assertThat(ran).hasToString("F0123FFF");
    }

    @Test
    void aTaskThatFailsGivesItsRoomBackAndTheNextOneRuns() {
        CompletableFuture<?> failed = lane.submit(HONEST, 99, () -> {
            throw new StackOverflowError();
        });
        submit(HONEST, 1, "H", 0);

        runAll();

        assertThat(failed).isCompletedExceptionally();
        assertThat(ran).hasToString("H");
        assertThat(fits(HONEST, 1) && fits(HONEST, 99)).isTrue();
    }

    @Test
    void noCrowdFillsTheLog() {
        Warnings warnings = new Warnings(log::add);

        IntStream.range(0, 10 * Warnings.MAX_TOPICS).forEach(topic -> warnings.warn(topic, () -> "a fault"));

        assertThat(log).hasSize(Warnings.MAX_TOPICS);
    }

    private boolean fits(Sender sender, int bytes) {
        return !lane.submit(sender, bytes, () -> true).isCompletedExceptionally();
    }

    @SuppressWarnings("FutureReturnValueIgnored") // The tests look at what ran.
    private void submit(Sender sender, int bytes, String name, long cost) {
        lane.submit(sender, bytes, () -> {
            nanos.addAndGet(cost);
            return ran.append(name);
        });
    }

    private void runAll() {
        while (!executor.isEmpty()) {
            executor.remove().run();
        }
    }
}
