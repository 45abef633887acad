package io.galata.node.deploy;

import static io.galata.node.Chains.eventually;
import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.ObjectMapper;
import io.galata.ethereum.bytes.Address;
import io.galata.ethereum.transaction.Transaction;
import io.galata.node.Chains;
import io.galata.node.client.RpcClient;
import io.galata.node.deploy.Engine.Container;
import io.galata.node.deploy.Engine.Mount;
import io.galata.node.faults.Load;
import io.galata.node.storage.DataFolder;
import java.io.IOException;
import java.net.URI;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.CleanupMode;
import org.junit.jupiter.api.io.TempDir;

/** The Kubernetes manifests and the Compose file, run as nearly as can be without a container engine. */
@Tag("deploy")
class ContainersTest {
    @TempDir(cleanup = CleanupMode.ON_SUCCESS)
    private Path folder;

    private Engine engine;

    @BeforeEach
    void start() throws IOException {
        engine = new Engine(folder);
    }

    @AfterEach
    void stop() {
        engine.close();
    }

    @Test
    void fourPodsFinaliseAFifthIsVotedInAndARollingRestartLosesNothing() throws Exception {
        String funded =
                Chains.ACCOUNTS.stream().map(key -> key.address().toString()).collect(Collectors.joining(","));
        Rendered manifests = ManifestsTest.init(folder.resolve("network"), "rpc", "--fund", funded);
        List<Pod> pods = IntStream.range(0, 5)
                .mapToObj(i -> new Pod(engine, manifests, "galata", i))
                .toList();
        start(pods.subList(0, 4));
        assertThat(pods.get(2).exec("grep", "-rhE", "^0x[0-9a-f]{64}$", "/etc/galata"))
                .as("the only node key in sight")
                .isEqualTo(Files.readString(folder.resolve("network/node-2/node.key")));

        try (Load load = new Load(40, 4, node -> pods.get(node).rpc().url())) {
            Chains.awaitHead(pods.get(0).rpc(), 4);
            eventually().until(() -> pods.get(0).rpc().call("net_peerCount").asText(), "0x3"::equals);

            start(pods.subList(4, 5));
            String fifth = new ObjectMapper()
                    .readTree(pods.get(4).exec("galata", "key", "show", "/var/lib/galata/node.key", "--json"))
                    .get("address")
                    .asText();
            for (Pod voter : pods.subList(0, 3)) {
                voter.exec("galata", "vote", "add", fifth);
            }
            Chains.awaitProposalBy(pods.get(0).rpc(), Address.fromHex(fifth));

            for (int i = 4; i >= 0; i--) {
                restart(pods.get(i), pods.get((i + 1) % 5), Chains.transfer(Chains.ACCOUNTS.get(5 + i), 0));
            }
            Chains.awaitProposalBy(pods.get(0).rpc(), Address.fromHex(fifth));
            load.assertNothingLost();
        }

        Pod keyless = new Pod(engine, manifests, "galata-rpc", 0);
        start(List.of(keyless));
        Chains.awaitReceipt(keyless.rpc(), send(keyless, Chains.transfer(Chains.ACCOUNTS.get(4), 0)));
        Chains.assertSameChain(
                Stream.concat(pods.stream(), Stream.of(keyless)).map(Pod::rpc).toList());
        assertThat(Chains.validators(keyless.rpc())).hasSize(5);
        for (Pod pod : pods) {
            assertThat(pod.log())
                    .noneMatch(line -> line.matches(".*(ERROR|signed two different|While stopping|did not load).*"));
        }
    }

    @Test
    void theComposeFilesNodesFinalise() throws Exception {
        JsonNode services = Rendered.parse(Files.readString(Path.of("../deploy/compose.yaml")))
                .objects()
                .get(0)
                .get("services");
        Engine.Host first = engine.createHost("init");
        for (int run = 0; run < 2; run++) {
            assertThat(compose(first, "init", services).waitFor())
                    .as(Files.readString(engine.log("init")))
                    .isZero();
        }

        List<RpcClient> nodes = new ArrayList<>();
        for (String name : List.of("node-0", "node-1", "node-2", "node-3")) {
            Engine.Host host = engine.createHost(name);
            compose(host, name, services);
            String port = services.get(name).at("/ports/0").asText().replaceFirst(".*:", "");
            nodes.add(new RpcClient(URI.create("http://" + host.address() + ":" + port), Duration.ofSeconds(60)));
        }

        Chains.growTo(nodes.get(0), 4);
        Chains.assertSameChain(nodes);
    }

    private static void start(List<Pod> pods) throws IOException {
        for (Pod pod : pods) {
            pod.start();
        }
        pods.forEach(Pod::awaitReady);
    }

    /** The pod takes a transaction just before SIGTERM, the chain goes on without it, and it returns at a new address. */
    private static void restart(Pod pod, Pod witness, Transaction last) throws IOException, InterruptedException {
        send(pod, last);
        pod.delete();
        assertThat(new DataFolder(pod.volume("data")).savedPool())
                .as("an orderly stop saves the pool")
                .exists();
        Chains.awaitHead(witness.rpc(), Chains.awaitHead(witness.rpc(), 0) + 2);
        start(List.of(pod));
        Chains.awaitReceipt(pod.rpc(), last);
    }

    private static Transaction send(Pod pod, Transaction transaction) throws IOException {
        Chains.send(pod.rpc(), List.of(transaction));
        return transaction;
    }

    private Process compose(Engine.Host host, String name, JsonNode services) throws IOException {
        JsonNode service = services.get(name);
        Map<String, String> environment = new HashMap<>();
        service.path("environment")
                .properties()
                .forEach(variable ->
                        environment.put(variable.getKey(), variable.getValue().asText()));
        String[] volume = service.at("/volumes/0").asText().split(":");
        List<Mount> mounts = List.of(
                new Mount(engine.volume(volume[0], Engine.USER), volume[1], false),
                new Mount(
                        engine.volume(name, Engine.USER),
                        service.at("/tmpfs/0").asText().split(":")[0],
                        false));
        List<String> command = new ArrayList<>(
                service.has("entrypoint") ? Rendered.strings(service.get("entrypoint")) : List.of("galata"));
        command.addAll(Rendered.strings(service.get("command")));
        return engine.run(host, new Container(Engine.USER, Engine.USER, environment, mounts, command), name);
    }
}
