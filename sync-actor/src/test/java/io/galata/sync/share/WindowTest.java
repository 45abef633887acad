package io.galata.sync.share;

import static org.assertj.core.api.Assertions.assertThat;

import io.galata.sync.Nodes;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.Queue;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CompletionStage;
import org.junit.jupiter.api.Test;

class WindowTest {
    private static final Sender HONEST = new Sender.Node(Nodes.KEYS.address(1));
    private static final Sender FAULTY = new Sender.Node(Nodes.KEYS.address(2));

    private final Window window = new Window(10);
    private final List<Sender> started = new ArrayList<>();
    private final Queue<CompletableFuture<Boolean>> running = new ArrayDeque<>();

    @Test
    void workIsHandedOverUntilTheWindowIsFull() {
        submit(HONEST, 4, 10);
        assertThat(started).hasSize(3);

        end(1);
        assertThat(started).hasSize(4);
    }

    @Test
    void sendersGetEqualCostsAndNotEqualTurns() {
        submit(FAULTY, 100, 10);
        submit(HONEST, 10, 100);

        end(32);

        assertThat(started).hasSize(33);
        assertThat(Collections.frequency(started, FAULTY)).isEqualTo(3);
    }

    @Test
    void allStrangersGetAsMuchAsOneValidator() {
        for (int i = 0; i < 10; i++) {
            submit(new Sender.Stranger("stranger " + i), 10, 100);
        }
        submit(HONEST, 10, 200);

        end(199);

        assertThat(Collections.frequency(started, HONEST)).isBetween(90, 100);
    }

    @Test
    void aLatecomerIsOwedNothingForThePast() {
        submit(HONEST, 10, 100);
        end(50);
        started.clear();
        submit(FAULTY, 10, 100);

        end(20);

        assertThat(Collections.frequency(started, HONEST)).isBetween(9, 11);
    }

    @Test
    void workThatThrowsOrEndsAtOnceGivesItsPlaceBack() {
        submit(HONEST, 10, 1);
        CompletionStage<?> thrown = window.submit(HONEST, 10, () -> {
            throw new IllegalStateException("broken");
        });
        for (int i = 0; i < 100_000; i++) {
            window.submit(HONEST, 10, () -> CompletableFuture.completedFuture(true));
        }
        submit(HONEST, 10, 1);

        end(1);

        assertThat(thrown).isCompleted();
        assertThat(started).hasSize(2);
    }

    private void submit(Sender sender, long cost, int times) {
        for (int i = 0; i < times; i++) {
            window.submit(sender, cost, () -> {
                CompletableFuture<Boolean> work = new CompletableFuture<>();
                started.add(sender);
                running.add(work);
                return work;
            });
        }
    }

    private void end(int tasks) {
        for (int i = 0; i < tasks; i++) {
            running.remove().complete(true);
        }
    }
}
