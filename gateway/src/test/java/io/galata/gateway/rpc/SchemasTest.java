package io.galata.gateway.rpc;

import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import com.fasterxml.jackson.dataformat.yaml.YAMLMapper;
import com.networknt.schema.SchemaRegistry;
import com.networknt.schema.SpecificationVersion;
import io.galata.chain.TestChain;
import io.galata.ethereum.SharedData;
import io.galata.ethereum.bytes.Address;
import io.galata.ethereum.transaction.Transaction;
import io.galata.protocol.BesuChain;
import io.galata.protocol.header.IbftBlock;
import java.io.IOException;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.TreeMap;
import java.util.TreeSet;
import java.util.stream.Stream;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.MethodSource;

/** Holds answers to the result schemas of Ethereum's execution-apis. */
class SchemasTest {
    private static final SchemaRegistry REGISTRY =
            SchemaRegistry.withDefaultDialect(SpecificationVersion.DRAFT_2019_09);

    /** They need blobs, keys, devp2p or a later fork, or are left out as docs/manual/reference/json-rpc.md says. */
    private static final Set<String> NOT_OFFERED = Set.of(
            "eth_sign",
            "eth_signTransaction",
            "eth_sendTransaction",
            "eth_config",
            "eth_simulateV1",
            "eth_getBlockAccessList",
            "debug_getRawBlockAccessList",
            "debug_getBadBlocks");

    private final Map<String, com.networknt.schema.Schema> results = new TreeMap<>();
    private final Set<String> seen = new TreeSet<>();
    private final Set<String> violations = new TreeSet<>();

    @BeforeEach
    void readSchemas() throws IOException {
        Path root = SharedData.path("conformance/rpc/schemas");
        ObjectNode types = TestNode.JSON.createObjectNode();
        read(root.resolve("schemas")).forEach(file -> types.setAll((ObjectNode) file));
        for (String group : List.of("eth", "debug", "txpool")) {
            for (JsonNode method : read(root.resolve(group)).stream()
                    .flatMap(JsonNode::valueStream)
                    .toList()) {
                ObjectNode schema = (ObjectNode) method.at("/result/schema");
                schema.putObject("components").set("schemas", types);
                results.put(method.get("name").asText(), REGISTRY.getSchema(schema));
            }
        }
    }

    @ParameterizedTest
    @MethodSource("io.galata.protocol.BesuChain#all")
    void everyMethodAnswersInItsSchema(BesuChain besu, @TempDir Path folder) {
        try (TestNode node = new TestNode(TestChain.of(folder, besu), 0, "")) {
            String pending = ask(node, "eth_newPendingTransactionFilter").asText();
            for (String line : new String(besu.file("rpc.jsonl"), StandardCharsets.UTF_8).split("\n")) {
                JsonNode request = TestNode.parse(line).get("request");
                if (results.containsKey(request.get("method").asText())) {
                    validate(request.get("method").asText(), node.exchange(request.toString()));
                }
            }
            ask(node, "eth_getFilterChanges", pending);
            askTheRest(
                    node,
                    besu.blocks().stream()
                            .filter(block -> !block.transactions().isEmpty())
                            .findFirst()
                            .orElseThrow());
        }
        assertThat(violations).isEmpty();
        assertThat(results.keySet())
                .filteredOn(method -> !seen.contains(method))
                .containsExactlyInAnyOrderElementsOf(NOT_OFFERED);
    }

    private void askTheRest(TestNode node, IbftBlock block) {
        Transaction transaction = block.transactions().get(0);
        Address sender = transaction.sender().orElseThrow();
        List.of(
                        "eth_capabilities",
                        "eth_coinbase",
                        "eth_baseFee",
                        "eth_newBlockFilter",
                        "txpool_status",
                        "txpool_content")
                .forEach(method -> ask(node, method));
        String logs =
                ask(node, "eth_newFilter", Map.of("fromBlock", "earliest")).asText();
        ask(node, "eth_getFilterLogs", logs);
        ask(node, "eth_uninstallFilter", logs);
        ask(node, "txpool_contentFrom", sender);
        ask(node, "eth_getStorageValues", Map.of(sender, List.of("0x0")), "latest");
        ask(node, "eth_fillTransaction", Map.of("from", sender, "to", sender));
        ask(node, "debug_getRawTransaction", transaction.hash());
        ask(node, "debug_traceBlockByNumber", block.number(), Map.of("limit", 20));
        ask(node, "debug_traceBlockByHash", block.hash(), Map.of("tracer", "callTracer"));
    }

    private JsonNode ask(TestNode node, String method, Object... params) {
        JsonNode answer = node.exchange(TestNode.request(1, method, params));
        validate(method, answer);
        return answer.path("result");
    }

    private void validate(String method, JsonNode answer) {
        if (answer.has("result") && !isBeyondTheSchema(method, answer.get("result"))) {
            seen.add(method);
            results.get(method).validate(answer.get("result")).forEach(error -> violations.add(method + " " + error));
        }
    }

    /** The cases that docs/manual/reference/json-rpc.md lists. */
    private static boolean isBeyondTheSchema(String method, JsonNode result) {
        return switch (method) {
            // An empty list fits both sides of the schema's oneOf, which then refuses it.
            case "eth_getLogs" -> result.isArray() && result.isEmpty();
            // The schema knows no pending transaction.
            case "eth_getTransactionByHash" -> result.path("blockHash").isNull();
            // Besu's answer for a block that does not exist.
            case "eth_getBalance" -> result.isNull();
            default -> false;
        };
    }

    private static List<JsonNode> read(Path folder) throws IOException {
        List<JsonNode> files = new ArrayList<>();
        try (Stream<Path> paths = Files.list(folder)) {
            for (Path path : paths.toList()) {
                files.add(new YAMLMapper().readTree(path.toFile()));
            }
        }
        return files;
    }
}
