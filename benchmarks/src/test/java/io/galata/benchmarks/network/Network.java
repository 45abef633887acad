package io.galata.benchmarks.network;

import com.fasterxml.jackson.databind.JsonNode;
import io.galata.ethereum.bytes.Bytes;
import io.galata.node.bench.Report;
import io.galata.node.client.RpcClient;
import io.galata.node.setup.Ports;
import io.galata.protocol.header.ExtraData;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.net.URI;
import java.nio.file.Files;
import java.nio.file.Path;
import java.sql.Connection;
import java.sql.DriverManager;
import java.sql.SQLException;
import java.time.Duration;
import java.util.List;
import java.util.stream.IntStream;
import java.util.stream.LongStream;
import java.util.stream.Stream;

/** A devnet with a process for each validator. */
record Network(Launcher galata, Path folder, Launcher.Running devnet, List<RpcClient> nodes) implements AutoCloseable {
    static final int PORT = 18_000;

    /** A second start under one name continues the chain. */
    static Network start(Launcher galata, String name, int validators, String... options) throws Exception {
        Launcher.Running devnet = galata.start("devnet --processes --data %s --validators %d --rpc-port %d %s"
                .formatted(name, validators, PORT, String.join(" ", options)));
        List<RpcClient> nodes =
                IntStream.range(0, validators).mapToObj(i -> client(PORT + i)).toList();
        devnet.until(() -> nodes.stream().allMatch(node -> node.head().orElse(0) > 0));
        return new Network(galata, galata.scratch().resolve(name), devnet, nodes);
    }

    static RpcClient client(int port) {
        return new RpcClient(URI.create("http://127.0.0.1:" + port), Duration.ofSeconds(60));
    }

    Report bench(String arguments) throws Exception {
        return galata.bench(nodes, arguments);
    }

    long head() {
        return nodes.get(0).head().orElseThrow();
    }

    long transactionsUpTo(long number) {
        return blocksAfter(0)
                .limit(number)
                .mapToLong(block -> block.get("transactions").size())
                .sum();
    }

    /** How many blocks after this one needed a round change. */
    long lateBlocksAfter(long number) {
        return blocksAfter(number)
                .filter(block ->
                        ExtraData.decode(Bytes.fromHex(block.get("extraData").asText()))
                                        .round()
                                > 0)
                .count();
    }

    /** The most that any validator has had resident since it started, in MB. */
    long peakMegabytes() throws IOException {
        long peak = 0;
        for (int i = 0; i < nodes.size(); i++) {
            String pid = Files.readString(folder.resolve("node-" + i + "/pid")).strip();
            String line = Files.readAllLines(Path.of("/proc", pid, "status")).stream()
                    .filter(entry -> entry.startsWith("VmHWM"))
                    .findFirst()
                    .orElseThrow();
            peak = Math.max(peak, Long.parseLong(line.replaceAll("\\D", "")) * 1024 / 1_000_000);
        }
        return peak;
    }

    /** Node 0's own database. */
    Connection database() throws IOException, SQLException {
        Path passwordFile;
        try (Stream<Path> files =
                Files.find(folder.resolve("node-0"), 2, (file, any) -> file.endsWith("postgres.password"))) {
            passwordFile = files.findFirst().orElseThrow();
        }
        return DriverManager.getConnection(
                "jdbc:postgresql://127.0.0.1:" + Ports.from(PORT).database() + "/postgres",
                "postgres",
                Files.readString(passwordFile).strip());
    }

    @Override
    public void close() throws InterruptedException {
        devnet.close();
    }

    private Stream<JsonNode> blocksAfter(long number) {
        return LongStream.rangeClosed(number + 1, head()).mapToObj(later -> {
            try {
                return nodes.get(0).block(later);
            } catch (IOException e) {
                throw new UncheckedIOException(e);
            }
        });
    }
}
