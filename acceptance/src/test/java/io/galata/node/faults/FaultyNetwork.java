package io.galata.node.faults;

import static io.galata.node.Chains.eventually;
import static org.assertj.core.api.Assertions.assertThat;

import com.typesafe.config.ConfigFactory;
import com.typesafe.config.ConfigRenderOptions;
import io.galata.ethereum.bytes.Address;
import io.galata.ethereum.bytes.Hex;
import io.galata.ethereum.crypto.PrivateKey;
import io.galata.node.Chains;
import io.galata.node.client.RpcClient;
import io.galata.node.setup.Ports;
import io.galata.node.setup.UserFiles;
import io.galata.node.storage.DataFolder;
import io.galata.node.storage.EmbeddedDatabase;
import io.galata.protocol.Validators;
import io.galata.protocol.genesis.Genesis;
import io.galata.protocol.validators.Profile;
import java.io.IOException;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.security.GeneralSecurityException;
import java.time.Duration;
import java.util.ArrayList;
import java.util.Collections;
import java.util.HashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.TreeMap;
import java.util.concurrent.ConcurrentHashMap;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/** Four validator processes with a 512 MB heap and their own Postgres, which know each other by name and speak TLS. */
final class FaultyNetwork implements AutoCloseable {
    static final int SIZE = 4;

    private static final Pattern LIVE_BYTES = Pattern.compile("\nTotal +\\d+ +(\\d+)");

    final Validators validators = new Validators(SIZE);
    final Firewall firewall = new Firewall();
    final Credentials credentials;
    final Genesis genesis;

    private final Path folder;
    private final Map<Integer, Process> processes = new ConcurrentHashMap<>();
    private final Map<Integer, String> addresses = new TreeMap<>();

    FaultyNetwork(Path folder) throws IOException, GeneralSecurityException {
        this.folder = folder;
        this.credentials = Credentials.create(
                folder.resolve("tls"), "dns:node-0.test,dns:node-1.test,dns:node-2.test,dns:node-3.test,ip:127.0.0.10");
        Profile profile =
                Profile.valueOf(System.getProperty("galata.profile", "classic").toUpperCase(Locale.ROOT));
        String config =
                "\"chainId\": 1337, \"londonBlock\": 0, \"zeroBaseFee\": true, \"ibft2\": {\"requesttimeoutseconds\": 2, "
                        + validators.keysFor(profile) + "}";
        List<Address> funded = Chains.ACCOUNTS.stream().map(PrivateKey::address).toList();
        this.genesis = UserFiles.readGenesis(
                Files.writeString(folder.resolve("genesis.json"), validators.genesisJson(config, funded)));
        Files.writeString(
                folder.resolve("allowed"),
                validators.set().members().stream().map(Address::toString).collect(Collectors.joining("\n")));
        for (int node = 0; node < SIZE; node++) {
            Files.writeString(
                    folder.resolve(node + ".key"),
                    Hex.encode(validators.key(node).secret()));
        }
    }

    static Ports ports(int node) {
        return Ports.from(Ports.DEFAULT_RPC + node);
    }

    static RpcClient rpc(int node) {
        return Chains.rpc(ports(node).rpc());
    }

    /** Starts those that are not running, and waits until they answer. A node's name resolves from its first start. */
    void start(int... nodes) throws IOException {
        for (int node : nodes) {
            if (!isRunning(node)) {
                moveTo(node, addresses.getOrDefault(node, "127.0.0.1" + node));
                List<String> command =
                        new ArrayList<>(List.of("setpriv", "--clear-groups", "--regid=" + Firewall.groupOf(node)));
                command.addAll(Shell.galata(
                        List.of("-Xmx512m", "-Djdk.net.hosts.file=" + folder.resolve("hosts")),
                        "node",
                        "--config",
                        writeConfig(node)));
                processes.put(
                        node,
                        new ProcessBuilder(command)
                                .redirectErrorStream(true)
                                .redirectOutput(ProcessBuilder.Redirect.appendTo(
                                        log(node).toFile()))
                                .start());
            }
        }
        for (int node : nodes) {
            eventually().until(() -> !isRunning(node) || rpc(node).head().isPresent());
            assertThat(isRunning(node))
                    .as("node %d runs: %s", node, Files.readString(log(node)))
                    .isTrue();
        }
    }

    void moveTo(int node, String address) {
        addresses.put(node, address);
        String hosts = addresses.entrySet().stream()
                .map(entry -> entry.getValue() + " node-" + entry.getKey() + ".test\n")
                .collect(Collectors.joining());
        UserFiles.write(folder.resolve("hosts"), ("127.0.0.1 localhost\n" + hosts).getBytes(StandardCharsets.US_ASCII));
    }

    boolean isRunning(int node) {
        return processes.containsKey(node) && processes.get(node).isAlive();
    }

    void kill(int... nodes) {
        IntStream.of(nodes)
                .mapToObj(node -> processes.get(node).destroyForcibly())
                .toList()
                .forEach(process -> process.onExit().join());
    }

    void signal(int node, String name) {
        Shell.signal(name, processes.get(node).pid());
    }

    /** The server and every backend. */
    void killDatabase(int node) {
        database(node).forEach(ProcessHandle::destroyForcibly);
    }

    /** The server stands still meanwhile, so the copy is what a crash would leave. */
    void copyDatabaseToStandby(int node) {
        List<String> pids = database(node).stream()
                .map(process -> Long.toString(process.pid()))
                .toList();
        // A backend may end before the signal comes.
        Shell.run(
                "sh",
                "-c",
                "kill -STOP %1$s; cp -a '%2$s' '%3$s'; copied=$?; kill -CONT %1$s; exit $copied"
                        .formatted(String.join(" ", pids), data(node).postgres(), standby(node)));
    }

    /** The node is held, or it would start the old server again first. */
    void failOver(int node) throws IOException {
        signal(node, "STOP");
        try {
            killDatabase(node);
            eventually().until(() -> database(node).isEmpty());
            Files.move(data(node).postgres(), folder.resolve("old-primary-" + node));
            Files.move(standby(node), data(node).postgres());
        } finally {
            signal(node, "CONT");
        }
    }

    private Path standby(int node) {
        return folder.resolve("standby-" + node);
    }

    List<ProcessHandle> database(int node) {
        String mark = "postgres -D " + data(node).postgres();
        return ProcessHandle.allProcesses()
                .filter(process -> process.info().commandLine().orElse("").contains(mark))
                .flatMap(server -> Stream.concat(Stream.of(server), server.children()))
                .toList();
    }

    void wipe(int node) {
        EmbeddedDatabase.stopOrphan(data(node));
        UserFiles.deleteTree(data(node).root());
    }

    DataFolder data(int node) {
        return new DataFolder(folder.resolve("node-" + node));
    }

    /** Cuts every link between the two sides, both ways. */
    void partition(List<Integer> some, List<Integer> others) {
        for (int one : some) {
            for (int other : others) {
                firewall.drop(one, ports(other).peer(), ports(other).cluster());
                firewall.drop(other, ports(one).peer(), ports(one).cluster());
            }
        }
    }

    /** Waits until each has finalised three more blocks than the furthest of them has now. */
    void awaitProgress(int... nodes) {
        long target = IntStream.of(nodes)
                        .mapToLong(node -> Chains.awaitHead(rpc(node), 0))
                        .max()
                        .orElseThrow()
                + 3;
        IntStream.of(nodes).forEach(node -> Chains.awaitHead(rpc(node), target));
    }

    /** Waits until the node has left round 0 and finds no quorum in the next. */
    void awaitHalt(int node) {
        eventually()
                .during(Duration.ofSeconds(3))
                .until(
                        () -> Chains.get(ports(node).management(), "/consensus")
                                .get("phase")
                                .asText(),
                        "awaiting-round-changes"::equals);
    }

    /** Waits until the node reaches so many peers, and hears so many of them on pub-sub. */
    void awaitPeers(int node, int reachable, int onPubSub) {
        eventually()
                .until(
                        () -> Chains.get(ports(node).management(), "/peers").findValuesAsText("pubSub"),
                        flags -> flags.size() == reachable && Collections.frequency(flags, "true") == onPubSub);
    }

    void awaitLogLine(int node, String words) {
        eventually().until(() -> Files.readString(log(node)).contains(words));
    }

    /** A histogram counts live objects in the pause of its own collection, so no later garbage is among them. */
    long liveHeapMegabytes(int node) {
        String pid = Long.toString(processes.get(node).pid());
        String histogram = Shell.run(
                "setpriv",
                "--clear-groups",
                "--regid=" + Firewall.groupOf(node),
                Shell.jdkTool("jcmd"),
                pid,
                "GC.class_histogram");
        return Long.parseLong(LIVE_BYTES
                        .matcher(histogram)
                        .results()
                        .findFirst()
                        .orElseThrow()
                        .group(1))
                >> 20;
    }

    /** All have one chain, and none has seen a validator sign twice or a quorum finalise a bad block. */
    void assertSound() throws IOException {
        Chains.assertSameChain(
                IntStream.range(0, SIZE).mapToObj(FaultyNetwork::rpc).toList());
        for (int node = 0; node < SIZE; node++) {
            String secret = Hex.encode(validators.key(node).secret()).substring(2);
            assertThat(Files.readAllLines(log(node)))
                    .noneMatch(line -> line.contains("signed two different")
                            || line.contains("A quorum finalised")
                            || line.contains(secret));
        }
    }

    @Override
    public void close() {
        firewall.heal();
        for (int node : processes.keySet()) {
            kill(node);
            killDatabase(node);
        }
    }

    private Path log(int node) {
        return folder.resolve("node-" + node + ".log");
    }

    private Path writeConfig(int node) throws IOException {
        Map<String, Object> settings = new HashMap<>(credentials.settings());
        settings.putAll(Map.of(
                "genesis",
                "genesis.json",
                "data",
                data(node).root().toString(),
                "key",
                node + ".key",
                "rpc.port",
                ports(node).rpc(),
                "peer.host",
                addresses.get(node),
                "peer.advertised-host",
                "node-" + node + ".test",
                "peer.allowed",
                "allowed",
                "peer.urls",
                IntStream.range(0, SIZE)
                        .mapToObj(
                                peer -> "node-" + peer + ".test:" + ports(peer).peer())
                        .toList()));
        return Files.writeString(
                folder.resolve(node + ".conf"),
                ConfigFactory.parseMap(settings).atKey("galata").root().render(ConfigRenderOptions.concise()));
    }
}
