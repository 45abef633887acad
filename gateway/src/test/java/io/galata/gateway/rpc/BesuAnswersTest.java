package io.galata.gateway.rpc;

import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import io.galata.chain.TestChain;
import io.galata.protocol.BesuChain;
import java.nio.charset.StandardCharsets;
import java.nio.file.Path;
import java.time.Instant;
import java.util.ArrayList;
import java.util.List;
import java.util.Set;
import java.util.TreeSet;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.MethodSource;

/** Replays what Besu answered on each of its chains, and expects every field to be equal. */
class BesuAnswersTest {
    @ParameterizedTest
    @MethodSource("io.galata.protocol.BesuChain#all")
    void answersAsBesuDid(BesuChain besu, @TempDir Path folder) {
        long minimumGasPrice =
                Long.parseLong(besu.expected().at("/nodeFlags/0").asText().replace("--min-gas-price=", ""));
        List<String> differences = new ArrayList<>();
        try (TestNode node = new TestNode(TestChain.of(folder, besu), minimumGasPrice, "")) {
            node.now = Instant.ofEpochSecond(node.chain.tip().header().fields().timestamp());
            for (String line : new String(besu.file("rpc.jsonl"), StandardCharsets.UTF_8).split("\n")) {
                JsonNode request = TestNode.parse(line).get("request");
                JsonNode expected = TestNode.parse(line).get("response");
                String name =
                        request.get("method").asText() + " " + request.get("id").asText();
                JsonNode actual = node.exchange(request.toString());
                if (!differsOnPurpose(request, actual, node)) {
                    compare(name, expected, actual, differences);
                }
            }
        }
        assertThat(String.join("\n", differences)).isEmpty();
    }

    /** The cases that docs/manual/reference/json-rpc.md lists. Each is held to the answer that it should have had. */
    private static boolean differsOnPurpose(JsonNode request, JsonNode actual, TestNode node) {
        String first = request.at("/params/0").asText();
        if (request.get("id").asText().equals("no-funds")) {
            assertThat(actual.at("/error/code").asInt()).isEqualTo(-32004);
        } else if (first.equals("safe") || first.equals("finalized")) {
            assertThat(actual.at("/result/hash").asText())
                    .isEqualTo(node.chain.tip().header().hash().toString());
        } else if (first.equals("0x1234") && request.get("method").asText().equals("eth_getBalance")) {
            assertThat(actual.at("/error/message").asText()).contains("must be an address");
        } else {
            return false;
        }
        return true;
    }

    private static void compare(String path, JsonNode expected, JsonNode actual, List<String> differences) {
        if (expected.isObject() && actual.isObject()) {
            Set<String> names = new TreeSet<>();
            expected.fieldNames().forEachRemaining(names::add);
            actual.fieldNames().forEachRemaining(names::add);
            names.forEach(name -> compare(path + "/" + name, expected.path(name), actual.path(name), differences));
        } else if (expected.isArray() && actual.isArray() && expected.size() == actual.size()) {
            for (int i = 0; i < expected.size(); i++) {
                compare(path + "/" + i, expected.get(i), actual.get(i), differences);
            }
        } else if (!expected.equals(actual)) {
            differences.add("%s: expected %.200s but got %.200s".formatted(path, expected, actual));
        }
    }
}
