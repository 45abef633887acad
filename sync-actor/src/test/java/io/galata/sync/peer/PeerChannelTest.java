package io.galata.sync.peer;

import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;

import io.galata.ethereum.bytes.Bytes;
import io.galata.sync.Nodes;
import io.galata.sync.wire.Frame;
import io.galata.sync.wire.Identity;
import java.net.URI;
import java.time.Duration;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CompletionStage;
import java.util.concurrent.CopyOnWriteArrayList;
import org.apache.pekko.actor.testkit.typed.javadsl.ActorTestKit;
import org.junit.jupiter.api.Test;

class PeerChannelTest {
    @Test
    void theLargestFramesArriveWholeAndSoDoTheSmallOnesBetweenThem() {
        ActorTestKit kit = ActorTestKit.create();
        List<Bytes> arrived = new CopyOnWriteArrayList<>();
        PeerServer.Handler handler = new PeerServer.Handler() {
            @Override
            public CompletionStage<byte[]> status(byte[] frame) {
                return new CompletableFuture<>();
            }

            @Override
            public void frame(byte[] frame) {
                arrived.add(Bytes.of(frame));
            }

            @Override
            public CompletionStage<byte[]> blocks(byte[] frame) {
                return new CompletableFuture<>();
            }
        };
        try {
            int port = PeerServer.bind(kit.system(), "127.0.0.1", 0, null, handler)
                    .toCompletableFuture()
                    .join()
                    .localAddress()
                    .getPort();
            Identity sender = Nodes.identity(0);
            PeerClient client = new PeerClient(sender, null, Runnable::run);
            Frame large = sender.sign(Frame.Kind.CONSENSUS, new byte[Frame.MAX_BYTES - 200]);
            Frame small = sender.sign(Frame.Kind.CONSENSUS, new byte[200]);

            List.of(large, small, large, small)
                    .forEach(frame -> client.send(URI.create("http://127.0.0.1:" + port), frame));

            await().atMost(Duration.ofMinutes(1)).until(() -> arrived.size() == 4);
            assertThat(arrived.stream().filter(large.encoded()::equals).count()).isEqualTo(2);
            assertThat(arrived.stream().filter(small.encoded()::equals).count()).isEqualTo(2);
        } finally {
            kit.shutdownTestKit();
        }
    }
}
