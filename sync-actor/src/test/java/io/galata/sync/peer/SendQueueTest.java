package io.galata.sync.peer;

import static org.assertj.core.api.Assertions.assertThat;

import io.galata.ethereum.bytes.Bytes;
import io.galata.sync.peer.SendQueue.Parcel;
import io.galata.sync.wire.Frame;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.atomic.AtomicInteger;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;

class SendQueueTest {
    private final CompletableFuture<Void> peerAnswers = new CompletableFuture<>();
    private final List<List<byte[]>> requests = new ArrayList<>();
    private final AtomicInteger drops = new AtomicInteger();
    private final SendQueue queue = new SendQueue(
            batch -> {
                requests.add(
                        batch.stream().map(parcel -> parcel.frame().array()).toList());
                return peerAnswers;
            },
            parcel -> drops.incrementAndGet());

    @BeforeEach
    void holdTheConnection() {
        offer("own", new byte[1]);
        requests.clear();
    }

    @Test
    void twoFramesOfTheLargestSizeWaitTogetherAndTravelAlone() {
        byte[] largest = new byte[Frame.MAX_BYTES];
        offer("own", largest);
        offer("own", largest);

        peerAnswers.complete(null);

        assertThat(requests.stream().map(List::size)).containsExactly(1, 1);
        assertThat(drops).hasValue(0);
    }

    @Test
    void aBacklogGoesInOrderInRequestsThatAnOlderServerTakes() {
        List<Integer> sizes = new ArrayList<>();
        for (int i = 0; i < 40; i++) {
            sizes.add(400_000 + i);
            offer("own", new byte[400_000 + i]);
        }

        peerAnswers.complete(null);

        assertThat(requests.stream().map(List::size)).containsOnly(2);
        assertThat(requests.stream().flatMap(List::stream).map(frame -> frame.length))
                .isEqualTo(sizes);
    }

    @Test
    void aFloodPushesOutOnlyItsOwnFramesAndEachDropIsReported() {
        byte[] quiet = {7};
        offer("quiet", quiet);
        for (int i = 0; i < 2 * SendQueue.MAX_FRAMES; i++) {
            offer("flood", new byte[1]);
        }

        peerAnswers.complete(null);

        assertThat(requests.get(0)).hasSize(SendQueue.MAX_FRAMES).contains(quiet);
        assertThat(drops).hasValue(SendQueue.MAX_FRAMES + 1);
    }

    private void offer(Object from, byte[] frame) {
        queue.offer(from, new Parcel(Bytes.of(frame), () -> {}));
    }
}
