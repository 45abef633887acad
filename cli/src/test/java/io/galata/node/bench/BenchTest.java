package io.galata.node.bench;

import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.ObjectMapper;
import com.fasterxml.jackson.databind.node.ObjectNode;
import com.sun.net.httpserver.HttpExchange;
import com.sun.net.httpserver.HttpServer;
import io.galata.ethereum.bytes.Address;
import io.galata.node.TestDevnet;
import io.galata.node.cli.Cli;
import io.galata.node.client.RpcClient;
import io.galata.node.setup.KeyFile;
import java.io.IOException;
import java.net.InetAddress;
import java.net.InetSocketAddress;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.atomic.AtomicInteger;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** What {@code galata bench} counts. How fast anything is belongs to the benchmarks. */
@Tag("slow")
class BenchTest {
    private static final ObjectMapper JSON = new ObjectMapper();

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

    /** 300 transactions, all of which are signed, and so sent, long before the time is up. */
    private static Cli bench(String workload, Object url, Object... more) {
        List<Object> arguments = new ArrayList<>(List.of("bench", workload, "--json", "--rpc", url));
        arguments.addAll(List.of("--senders 5 --warm-up 0 --duration 300 --ceiling 1 --batch 20".split(" ")));
        arguments.addAll(List.of(more));
        return Cli.run(arguments.toArray());
    }

    @ParameterizedTest
    @ValueSource(strings = {"transfers", "erc20"})
    void itCountsWhatTheChainHas(String workload) throws IOException {
        RpcClient node = network.rpc(0);
        long before = node.head().orElseThrow();
        JsonNode report = bench(workload, node.url()).json();

        long onChain = 0;
        for (long number = before + 1; number <= node.head().orElseThrow(); number++) {
            onChain += node.block(number).get("transactions").size();
        }
        assertThat(report.get("transactions").asLong()).isEqualTo(300);
        assertThat(onChain).as("with those that prepared the run").isEqualTo(workload.equals("erc20") ? 311 : 305);
        assertThat(report.at("/latency/p50").asDouble())
                .isPositive()
                .isLessThanOrEqualTo(report.at("/latency/max").asDouble());
    }

    @Test
    void itTimesReceiptsOneByOne() throws IOException {
        JsonNode report = Cli.run(
                        "bench", "latency", "--json", "--rpc", network.rpc(0).url(), "--warm-up", 0, "--duration", 1)
                .json();

        assertThat(report.get("transactions").asLong())
                .isPositive()
                .isEqualTo(report.get("blocks").asLong());
        assertThat(report.at("/latency/p50").asDouble()).isPositive();
    }

    @ParameterizedTest
    @ValueSource(strings = {"", "eth_getBlockReceipts"})
    void refusedTransactionsAreSentAgainAndFailedOnesDoNotCount(String lacking) throws IOException {
        HttpServer proxy = HttpServer.create(new InetSocketAddress(InetAddress.getLoopbackAddress(), 0), 0);
        AtomicInteger receipts = new AtomicInteger(-1);
        proxy.createContext("/", exchange -> meddle(exchange, receipts, lacking));
        proxy.start();
        try {
            JsonNode report = bench(
                            "transfers",
                            "http://127.0.0.1:" + proxy.getAddress().getPort())
                    .json();

            assertThat(report.get("offered").asLong()).isEqualTo(320);
            assertThat(report.at("/refused/no room").asLong()).isEqualTo(20);
            assertThat(report.get("failed").asLong()).isEqualTo(30);
            assertThat(report.get("transactions").asLong()).isEqualTo(270);
        } finally {
            proxy.stop(0);
        }
    }

    /** Refuses the first full batch, and says that every tenth of the receipts read after that is a failure's. */
    private static void meddle(HttpExchange exchange, AtomicInteger receipts, String lacks) throws IOException {
        JsonNode request = JSON.readTree(exchange.getRequestBody());
        List<JsonNode> calls = request.isArray() ? request.valueStream().toList() : List.of(request);
        boolean refuse = calls.size() == 20 && receipts.compareAndSet(-1, 0);
        List<ObjectNode> answers = new ArrayList<>();
        for (JsonNode call : calls) {
            ObjectNode answer = JSON.createObjectNode().set("id", call.get("id"));
            String method = call.get("method").asText();
            if (refuse || method.equals(lacks)) {
                answer.putObject("error").put("message", "no room");
            } else {
                answer.set(
                        "result",
                        network.rpc(0)
                                .call(method, call.get("params").valueStream().toArray()));
            }
            for (JsonNode receipt : answer.findParents("cumulativeGasUsed")) {
                if (receipts.get() >= 0 && receipts.incrementAndGet() % 10 == 0) {
                    ((ObjectNode) receipt).put("status", "0x0");
                }
            }
            answers.add(answer);
        }
        byte[] body = JSON.writeValueAsBytes(request.isArray() ? answers : answers.get(0));
        exchange.sendResponseHeaders(200, body.length);
        exchange.getResponseBody().write(body);
        exchange.close();
    }

    @Test
    void badInputIsRefusedWithItsCause() throws IOException {
        Path key = folder.resolve("poor.key");
        Address poor = KeyFile.create(key).address();

        assertThat(bench("transfers", network.rpc(0).url(), "--key", key).err())
                .contains(poor + " was refused", "--key");
        Cli.run("bench", "--batch", 0).refused("--batch must be at least 1");
        Cli.run("bench", "--duration", 1_000_000).refused("lower --duration");
        Cli.run("bench", "swaps").refused("swaps", "erc20");
        Cli.run("bench", "--rpc", network.rpc(1).url())
                .refused(network.rpc(1).url().toString(), "nothing answers");
    }
}
