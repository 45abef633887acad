package io.galata.sync.cluster;

import static org.assertj.core.api.Assertions.assertThat;

import com.typesafe.config.ConfigFactory;
import io.galata.ethereum.rlp.Rlp;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.io.NotSerializableException;
import java.io.OutputStream;
import java.util.zip.GZIPOutputStream;
import org.apache.pekko.actor.ActorSystem;
import org.apache.pekko.cluster.pubsub.DistributedPubSubMediator;
import org.apache.pekko.serialization.Serialization;
import org.apache.pekko.serialization.SerializationExtension;
import org.junit.jupiter.api.Test;

class GuardedSerializerTest {
    private static final int MEMBERSHIP = 5;
    private static final int TOPICS = 9;

    @Test
    void theGossipSystemRefusesToInflateABombButCarriesOneAsData() throws IOException {
        ByteArrayOutputStream out = new ByteArrayOutputStream();
        try (OutputStream gzip = new GZIPOutputStream(out)) {
            gzip.write(new byte[2 * GuardedSerializer.MAX_INFLATED_BYTES]);
        }
        byte[] bomb = out.toByteArray();
        ActorSystem system = ActorSystem.create(
                "gossip",
                ConfigFactory.load(ConfigFactory.parseString("pekko.actor.provider = local")
                        .withFallback(ConfigFactory.parseResources(GossipSystem.class, "gossip.conf"))));
        try {
            Serialization serialization = SerializationExtension.get(system);

            assertThat(serialization
                            .deserialize(Rlp.bytes(bomb), MEMBERSHIP, "GE")
                            .failed()
                            .get())
                    .isInstanceOf(NotSerializableException.class)
                    .hasMessageContaining("inflates");
            assertThat(serialization.deserialize(bomb, TOPICS, "B").failed().get())
                    .hasMessageContaining("inflates");
            byte[] published = serialization
                    .serialize(new DistributedPubSubMediator.Publish("frames", bomb))
                    .get();
            assertThat(((DistributedPubSubMediator.Publish) serialization
                                    .deserialize(published, TOPICS, "E")
                                    .get())
                            .msg())
                    .isEqualTo(bomb);
        } finally {
            system.terminate();
        }
    }
}
