package io.galata.sync.cluster;

import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;

import io.galata.ethereum.bytes.Address;
import io.galata.sync.Nodes;
import io.galata.sync.peer.Peer;
import java.time.Duration;
import java.util.List;
import java.util.concurrent.atomic.AtomicLong;
import org.apache.pekko.actor.testkit.typed.javadsl.ActorTestKit;
import org.apache.pekko.actor.typed.ActorRef;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class ClusterKeeperTest {
    @Test
    void aPeerWithALowerKeyAndNoPubSubDoesNotKeepTheClusterFromBeingFounded() {
        ActorTestKit kit = ActorTestKit.create();
        AtomicLong now = new AtomicLong();
        Peer lower = new Peer(Address.ZERO, Nodes.url(1), Nodes.status(1, 0), 0, false, Duration.ZERO, false);
        try (RenewablePubSub pubSub = new RenewablePubSub(
                new GossipSystem.Settings("127.0.0.1", "127.0.0.1", 0, null, null),
                frame -> {},
                () -> {},
                () -> {},
                Runnable::run)) {
            ActorRef<ClusterKeeper.Command> keeper =
                    kit.spawn(ClusterKeeper.create(Nodes.KEYS.address(0), pubSub, now::get));

            await().atMost(Duration.ofMinutes(1))
                    .pollInterval(Duration.ofMillis(250))
                    .until(() -> {
                        now.addAndGet(500);
                        keeper.tell(new ClusterKeeper.Peers(List.of(lower)));
                        return pubSub.clusterAddress().isPresent();
                    });
        } finally {
            kit.shutdownTestKit();
        }
    }

    @ParameterizedTest
    @CsvSource({"0, 15", "1, 30", "3, 120", "64, 120"})
    void eachSystemThatFailsToJoinIsGivenTwiceAsLongUpToALimit(int rebuilds, int seconds) {
        assertThat(ClusterKeeper.patienceAfter(rebuilds)).isEqualTo(seconds * 1000L);
    }
}
