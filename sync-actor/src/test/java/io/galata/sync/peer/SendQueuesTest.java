package io.galata.sync.peer;

import static org.assertj.core.api.Assertions.assertThat;

import io.galata.sync.Nodes;
import io.galata.sync.wire.Frame;
import java.io.IOException;
import java.net.URI;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import org.junit.jupiter.api.Test;

/** What peers that take nothing can make a node hold. */
class SendQueuesTest {
    private static final Frame FRAME = Nodes.identity(2).sign(Frame.Kind.TRANSACTIONS, new byte[250_000]);

    private final CompletableFuture<Void> peersAnswer = new CompletableFuture<>();
    private final List<URI> delivered = new ArrayList<>();
    private int lost;
    private final SendQueues queues = new SendQueues((peer, relayed, batch) -> {
        batch.forEach(frame -> delivered.add(peer));
        return peersAnswer;
    });

    @Test
    void strangersShareOneRoomWhichComesBackAndIsNotAValidators() {
        for (int port = 10; port < 74; port++) {
            offer(new Recipient(Nodes.url(port), null, true), 100);
        }
        offer(new Recipient(Nodes.url(1), Nodes.KEYS.address(1), false), 100);
        peersAnswer.complete(null);
        assertThat(delivered).hasSize(100 + (int) SendQueues.FOR_ALL_STRANGERS.bytes() / FRAME.size());

        delivered.clear();
        lost = 0;
        offer(new Recipient(Nodes.url(10), null, true), 1_000);
        assertThat(delivered).hasSize(1_000);
        assertThat(lost).isZero();
    }

    @Test
    void aValidatorThatMovesTakesItsQueueAlong() {
        for (int port = 10; port <= 20; port++) {
            offer(new Recipient(Nodes.url(port), Nodes.KEYS.address(1), false), 100);
        }
        delivered.clear();

        peersAnswer.complete(null);

        assertThat(delivered).hasSize(SendQueue.MAX_BYTES / FRAME.size()).containsOnly(Nodes.url(20));
    }

    @Test
    void theSenderIsToldOnceOfEachFrameThatIsDroppedOrWhoseRequestFails() {
        offer(new Recipient(Nodes.url(1), Nodes.KEYS.address(1), false), 200);
        offer(new Recipient(Nodes.url(10), null, true), 200);
        assertThat(lost).as("those that found no room").isBetween(1, 399);

        peersAnswer.completeExceptionally(new IOException("down"));

        assertThat(lost).isEqualTo(400);
    }

    private void offer(Recipient peer, int frames) {
        for (int i = 0; i < frames; i++) {
            queues.offer(peer, FRAME, true, "origin", () -> lost++);
        }
    }
}
