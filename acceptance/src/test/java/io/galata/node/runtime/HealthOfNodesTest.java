package io.galata.node.runtime;

import static io.galata.node.Chains.eventually;
import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import io.galata.node.Chains;
import io.galata.node.TestDevnet;
import io.galata.node.cli.Cli;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** A lone validator, and what the nodes that join it say of themselves. */
@Tag("slow")
class HealthOfNodesTest {
    @TempDir
    private static Path folder;

    private static TestDevnet network;

    @BeforeAll
    static void start() {
        network = new TestDevnet(folder.resolve("devnet"), 1);
    }

    @AfterAll
    static void stop() throws IOException {
        network.close();
    }

    @Test
    void twinsThatMeetOnlyAtAThirdNodeBothStopAndTheOneThatIsLeftSignsAgain() throws IOException {
        Map<String, Object> twin = Map.of(
                "key",
                folder.resolve("devnet/keys/node-0.key").toString(),
                "peer.urls",
                List.of("127.0.0.1:" + network.devnet().ports(1).peer()),
                "peer.discover",
                false,
                "peer.pub-sub",
                false,
                // Nothing listens there, so the first cannot call it either.
                "peer.advertised-host",
                "127.0.0.2");
        try (Node third = network.join(1, folder.resolve("third"), Map.of("peer.pub-sub", false))) {
            try (Node second = network.join(2, folder.resolve("twin"), twin)) {
                assertThat(awaitState(2, "key-in-use").get("ready").asBoolean()).isFalse();
                assertThat(awaitState(0, "key-in-use").get("reason").asText()).contains("127.0.0.2");
                eventually()
                        .until(
                                () -> second.backend()
                                        .consensus()
                                        .get()
                                        .toCompletableFuture()
                                        .join(),
                                Optional::isEmpty);
            }

            long head = awaitState(0, "healthy").at("/head/number").asLong();
            Chains.growTo(network.rpc(0), head + 1);
            eventually().until(() -> third.backend().chain().tip().number() > head);
        }
    }

    @Test
    void aNodeThatItsPeerRefusesIsNotReadyAndSaysWhy() throws IOException {
        Path genesis = folder.resolve("other.json");
        Files.writeString(
                genesis,
                Files.readString(network.devnet().folder().genesis())
                        .replaceFirst("(\"gasLimit\" ?: ?)\"\\w+\"", "$1\"0x1000000\""));
        Map<String, Object> flags = Map.of("genesis", genesis.toString(), "peer.pub-sub", false);

        try (Node stranger = network.join(3, folder.resolve("stranger"), flags)) {
            assertThat(awaitState(3, "peering-refused").get("ready").asBoolean())
                    .isFalse();
            assertThat(Cli.run("status", network.devnet().ports(3).management()).out())
                    .contains(
                            "another genesis",
                            "not ready",
                            stranger.backend().self().toString());
            assertThat(Chains.metric(network.devnet().ports(3).management(), "galata_state{state=\"peering-refused\"}"))
                    .isEqualTo(1);
        }
    }

    private static JsonNode awaitState(int node, String state) {
        return eventually()
                .until(
                        () -> Chains.get(network.devnet().ports(node).management(), "/status"),
                        status -> status.get("state").asText().equals(state));
    }
}
