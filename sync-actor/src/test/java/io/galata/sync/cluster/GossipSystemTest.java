package io.galata.sync.cluster;

import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;

import io.galata.ethereum.bytes.Bytes;
import io.galata.sync.Nodes;
import io.galata.sync.wire.Frame;
import io.galata.sync.wire.Payloads;
import io.galata.sync.wire.Status;
import java.time.Duration;
import java.time.Instant;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CopyOnWriteArrayList;
import org.apache.pekko.actor.ActorRef;
import org.apache.pekko.actor.AddressFromURIString;
import org.apache.pekko.cluster.pubsub.DistributedPubSub;
import org.apache.pekko.cluster.pubsub.DistributedPubSubMediator;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class GossipSystemTest {
    private static final GossipSystem.Settings ANY_PORT =
            new GossipSystem.Settings("127.0.0.1", "127.0.0.1", 0, null, null);

    @Test
    void membersHearEachOtherAndNotThemselves() {
        List<Bytes> heardByFirst = new CopyOnWriteArrayList<>();
        List<Bytes> heardBySecond = new CopyOnWriteArrayList<>();
        Frame ofFirst = Nodes.identity(0).sign(Frame.Kind.HEAD, Payloads.ofHeight(1));
        Frame ofSecond = Nodes.identity(1).sign(Frame.Kind.HEAD, Payloads.ofHeight(1));
        GossipSystem first = new GossipSystem(ANY_PORT, frame -> heardByFirst.add(Bytes.of(frame)), () -> {});
        GossipSystem second = new GossipSystem(ANY_PORT, frame -> heardBySecond.add(Bytes.of(frame)), () -> {});
        try {
            first.found();
            await().atMost(Duration.ofMinutes(1)).until(first::isMember);
            second.join(AddressFromURIString.parse(first.clusterAddress().orElseThrow()));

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

    @Test
    void aFloodThatTheSubscriberCannotKeepUpWithIsDroppedAndReported() {
        CompletableFuture<Boolean> crowded = new CompletableFuture<>();
        GossipSystem system = new GossipSystem(ANY_PORT, frame -> {}, () -> crowded.complete(true));
        try {
            system.found();
            ActorRef mediator = DistributedPubSub.get(system.actors()).mediator();

            // All in one go on that system's dispatcher, as Artery's inbound stream does.
            await().atMost(Duration.ofMinutes(1)).until(() -> {
                system.actors().dispatcher().execute(() -> {
                    for (int i = 0; i < 50_000; i++) {
                        mediator.tell(
                                new DistributedPubSubMediator.Publish("frames", new byte[1]), ActorRef.noSender());
                    }
                });
                return crowded.isDone();
            });
        } finally {
            system.terminate().toCompletableFuture().join();
        }
    }

    @ParameterizedTest
    @CsvSource({
        "pekko://gossip@127.0.0.1:7, true",
        "pekko://gossip@elsewhere.test:7, false",
        "pekko://other@127.0.0.1:7, false",
        "other://gossip@127.0.0.1:7, false",
        "pekko://gossip, false",
        "nonsense, false",
        ", false"
    })
    void aPeerCanNameOnlyAClusterOnItsOwnHost(String address, boolean isJoined) {
        assertThat(GossipSystem.addressOf(new Status(0, Instant.EPOCH, Nodes.url(1), address, List.of()))
                        .isPresent())
                .isEqualTo(isJoined);
    }
}
