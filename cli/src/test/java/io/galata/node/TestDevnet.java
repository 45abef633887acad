package io.galata.node;

import io.galata.node.client.RpcClient;
import io.galata.node.devnet.Devnet;
import io.galata.node.runtime.Node;
import io.galata.node.setup.Settings;
import java.io.IOException;
import java.nio.file.Path;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.OptionalInt;
import java.util.concurrent.CompletableFuture;
import java.util.stream.IntStream;

/** A default devnet in this JVM, on free ports, with the real cluster and real Postgres. */
public final class TestDevnet implements AutoCloseable {
    private final Path folder;
    private final PortRange ports = PortRange.claim();
    private Devnet devnet;

    public TestDevnet(Path folder, int validators) {
        this(folder, OptionalInt.of(validators), Optional.empty(), List.of());
    }

    public TestDevnet(Path folder, OptionalInt validators, Optional<Path> genesis, List<Path> keys) {
        this.folder = folder;
        this.devnet = start(validators, genesis, keys);
    }

    public Devnet devnet() {
        return devnet;
    }

    public RpcClient rpc(int node) {
        return Chains.rpc(devnet.ports(node).rpc());
    }

    public List<RpcClient> all() {
        return IntStream.range(0, devnet.addresses().size()).mapToObj(this::rpc).toList();
    }

    /** Starts a further node, which knows node 0 alone. Its JSON-RPC is {@code rpc(index)}. */
    public Node join(int index, Path data, Map<String, ?> more) {
        Map<String, Object> flags = new HashMap<>(Map.of(
                "genesis", devnet.folder().genesis().toString(),
                "data", data.toString(),
                "rpc.port", devnet.ports(index).rpc(),
                "peer.urls", List.of("127.0.0.1:" + devnet.ports(0).peer())));
        flags.putAll(more);
        return Node.start(Settings.load(Optional.empty(), flags), new CompletableFuture<>());
    }

    /** Stops every node, and runs the folder again with no other argument. */
    public void restart() {
        devnet.close();
        devnet = start(OptionalInt.empty(), Optional.empty(), List.of());
    }

    @Override
    public void close() throws IOException {
        devnet.close();
        ports.close();
    }

    private Devnet start(OptionalInt validators, Optional<Path> genesis, List<Path> keys) {
        return Devnet.start(
                new Devnet.Options(folder, validators, ports.first(), genesis, keys, false),
                System.err::println,
                new CompletableFuture<>());
    }
}
