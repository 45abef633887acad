package io.galata.node.byzantine;

import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import io.galata.ethereum.bytes.Bytes;
import io.galata.ethereum.bytes.Hex;
import io.galata.node.Chains;
import io.galata.node.PortRange;
import io.galata.node.client.RpcClient;
import io.galata.node.faults.Shell;
import io.galata.node.setup.Ports;
import io.galata.node.setup.UserFiles;
import io.galata.node.storage.DataFolder;
import io.galata.node.storage.EmbeddedDatabase;
import java.io.IOException;
import java.io.InputStream;
import java.net.URI;
import java.net.URLConnection;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.concurrent.Callable;
import java.util.concurrent.ConcurrentHashMap;
import java.util.function.Consumer;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.awaitility.core.ConditionTimeoutException;

/** Three validator processes on loopback, with default settings, a 512 MB heap and their own Postgres. */
final class RealNodes implements AutoCloseable {
    private static final Duration PATIENCE = Duration.ofSeconds(Long.getLong("galata.mock.patience", 180));

    private final Path folder;
    private final PortRange range;
    private final Map<Integer, Process> processes = new ConcurrentHashMap<>();
    private final Map<Integer, RpcClient> clients = new ConcurrentHashMap<>();

    /** @param folder has the chain's genesis.json */
    RealNodes(Path folder, PortRange range) {
        this.folder = folder;
        this.range = range;
    }

    Ports ports(int seat) {
        return Ports.from(range.first() + seat);
    }

    URI peerUrl(int seat) {
        return URI.create("http://127.0.0.1:" + ports(seat).peer());
    }

    RpcClient rpc(int node) {
        return clients.computeIfAbsent(node, absent -> Chains.rpc(ports(node).rpc()));
    }

    JsonNode get(int node, String path) throws IOException {
        return Chains.get(ports(node).management(), path);
    }

    /** Stops those that run, starts them from this build on the same data, and waits until all seats are in touch. */
    void start(Build build, List<Integer> nodes) throws IOException {
        stop(nodes, Process::destroy);
        for (int node : nodes) {
            List<String> command =
                    Shell.galataFrom(build.classPath(), List.of("-Xmx512m"), "node", "--config", writeConfig(node));
            processes.put(
                    node,
                    new ProcessBuilder(command)
                            .redirectErrorStream(true)
                            .redirectOutput(ProcessBuilder.Redirect.appendTo(
                                    logFile(node).toFile()))
                            .start());
        }
        for (int node : Terms.REAL) {
            await(
                    "node " + node + " reaches the three other seats",
                    () -> get(node, "/peers").size() >= 3);
        }
    }

    boolean allHave(long height) {
        return Terms.REAL.stream().allMatch(node -> rpc(node).head().orElse(-1) >= height);
    }

    /** As the node stores it. The answer is cut out by hand, as a large block is too long a string for the JSON parser. */
    byte[] rawBlock(int node, long number) throws IOException {
        String call = """
                {"jsonrpc": "2.0", "id": 1, "method": "debug_getRawBlock", "params": ["0x%x"]}""".formatted(number);
        URLConnection connection = rpc(node).url().toURL().openConnection();
        connection.setRequestProperty("Content-Type", "application/json");
        connection.setDoOutput(true);
        connection.getOutputStream().write(call.getBytes(StandardCharsets.US_ASCII));
        try (InputStream in = connection.getInputStream()) {
            String answer = new String(in.readAllBytes(), StandardCharsets.US_ASCII);
            assertThat(answer).contains("\"result\":\"0x");
            return Bytes.fromHex(answer.substring(answer.indexOf("0x"), answer.lastIndexOf("\"")))
                    .array();
        }
    }

    List<String> log(int node) {
        return UserFiles.readText(logFile(node), "a node's log").lines().toList();
    }

    /** What the node has logged against the mock's Proposals at this height. */
    List<String> refusals(int node, long height) {
        return log(node).stream()
                .filter(line -> line.contains("Height " + height + ": refused a PROPOSAL for round 0"))
                .filter(line -> line.contains(Terms.MOCK_KEY.address().toString()))
                .toList();
    }

    /** Fails at once if a node dies. Otherwise it is patient, and in the end says where each node stands. */
    void await(String what, Callable<Boolean> condition) {
        try {
            Chains.eventually()
                    .atMost(PATIENCE)
                    .pollDelay(Duration.ZERO)
                    .pollInterval(Duration.ofMillis(50))
                    .failFast(this::assertAlive)
                    .until(condition);
        } catch (ConditionTimeoutException e) {
            throw new AssertionError("Waited in vain until " + what + standings(), e);
        }
    }

    void assertAlive() {
        processes.forEach((node, process) -> assertThat(process.isAlive())
                .as("node %d runs, see %s", node, logFile(node))
                .isTrue());
    }

    @Override
    public void close() {
        stop(Terms.REAL, Process::destroyForcibly);
    }

    private void stop(List<Integer> nodes, Consumer<Process> signal) {
        List<Process> running =
                nodes.stream().map(processes::remove).filter(Objects::nonNull).toList();
        running.forEach(signal);
        running.forEach(process -> process.onExit().join());
        nodes.forEach(node -> EmbeddedDatabase.stopOrphan(new DataFolder(folder.resolve("node-" + node))));
    }

    private String standings() {
        StringBuilder text = new StringBuilder();
        for (int node : Terms.REAL) {
            try {
                JsonNode at = get(node, "/consensus");
                text.append("%n  node %d: height %s, round %s, %s"
                        .formatted(node, at.get("height"), at.get("round"), at.get("phase")));
            } catch (IOException e) {
                text.append("%n  node %d: %s".formatted(node, e));
            }
        }
        return text.toString();
    }

    private Path logFile(int node) {
        return folder.resolve("node-" + node + ".log");
    }

    private Path writeConfig(int node) throws IOException {
        Files.writeString(
                folder.resolve(node + ".key"),
                Hex.encode(Terms.VALIDATORS.key(node).secret()));
        String peers = IntStream.range(0, 4)
                .mapToObj(seat -> "\"" + peerUrl(seat).getAuthority() + "\"")
                .collect(Collectors.joining(", "));
        return Files.writeString(folder.resolve(node + ".conf"), """
                galata {
                  genesis = "genesis.json"
                  data = "node-%d"
                  key = "%d.key"
                  rpc.port = %d
                  peer.urls = [%s]
                }
                """.formatted(
                        node, node, ports(node).rpc(), peers));
    }
}
