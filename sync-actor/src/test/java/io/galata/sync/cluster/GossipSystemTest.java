package io.galata.sync.cluster;

import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;

import io.galata.ethereum.bytes.Bytes;
import io.galata.sync.Nodes;
import io.galata.sync.wire.Frame;
import io.galata.sync.wire.Payloads;
import java.time.Duration;
import java.util.List;
import java.util.concurrent.CopyOnWriteArrayList;
import org.junit.jupiter.api.Test;

class GossipSystemTest {
    private static final GossipSystem.Settings ANY_PORT = new GossipSystem.Settings("127.0.0.1", "127.0.0.1", 0, null);

    @Test
    void membersHearEachOtherAndNotThemselves() {
        List<Bytes> heardByFirst = new CopyOnWriteArrayList<>();
        List<Bytes> heardBySecond = new CopyOnWriteArrayList<>();
        Frame ofFirst = Nodes.identity(0).sign(Frame.Kind.HEAD, Payloads.ofHeight(1));
        Frame ofSecond = Nodes.identity(1).sign(Frame.Kind.HEAD, Payloads.ofHeight(1));
        GossipSystem first = new GossipSystem(ANY_PORT, frame -> heardByFirst.add(Bytes.of(frame)));
        GossipSystem second = new GossipSystem(ANY_PORT, frame -> heardBySecond.add(Bytes.of(frame)));
        try {
            first.found();
            await().atMost(Duration.ofMinutes(1)).until(first::isMember);
            second.join(first.clusterAddress().orElseThrow());

            await().atMost(Duration.ofMinutes(1)).until(() -> {
                first.publish(ofFirst);
                second.publish(ofSecond);
                return heardByFirst.contains(ofSecond.encoded()) && heardBySecond.contains(ofFirst.encoded());
            });

            assertThat(heardByFirst).containsOnly(ofSecond.encoded());
            assertThat(heardBySecond).containsOnly(ofFirst.encoded());
        } finally {
            List.of(first, second)
                    .forEach(system -> system.terminate().toCompletableFuture().join());
        }
    }
}
