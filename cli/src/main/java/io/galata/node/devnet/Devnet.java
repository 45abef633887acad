package io.galata.node.devnet;

import io.galata.ethereum.bytes.Address;
import io.galata.ethereum.crypto.PrivateKey;
import io.galata.node.runtime.Node;
import io.galata.node.setup.Ports;
import io.galata.node.setup.Resources;
import io.galata.node.setup.Settings;
import io.galata.node.setup.UserFiles;
import io.galata.node.storage.DataFolder;
import io.galata.node.storage.FolderLock;
import io.galata.protocol.validators.ValidatorSet;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.OptionalInt;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CompletionStage;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.function.Consumer;
import java.util.stream.IntStream;

/** A network of nodes on loopback, in this JVM or each in its own. */
public final class Devnet implements AutoCloseable {
    public record Options(
            Path data,
            OptionalInt validators,
            int rpcPort,
            Optional<Path> genesis,
            List<Path> keys,
            boolean processes) {}

    private final Options options;
    private final DevnetFolder folder;
    private final Resources resources;
    private final List<Address> addresses;
    private final List<AutoCloseable> nodes = new CopyOnWriteArrayList<>();
    private final Consumer<String> notices;
    private volatile boolean closing;

    private Devnet(Options options, Resources resources, Consumer<String> notices, CompletableFuture<?> stop) {
        this.options = options;
        this.folder = new DevnetFolder(options.data());
        this.resources = resources;
        this.notices = notices;
        int size = folder.size(options.validators(), options.keys());
        folder.refuseBesus(size);
        Optional<byte[]> chosen = folder.chooseGenesis(options.genesis());
        resources.add(FolderLock.acquire(folder.root(), "devnet.lock"));
        for (int i = 0; i < size; i++) {
            requireIdle(i);
        }
        this.addresses = folder.provideKeys(
                size,
                options.keys(),
                chosen.isPresent(),
                Settings.load(Optional.empty(), Map.of()).keyPasswordFile());
        Optional<byte[]> earlier = Optional.of(folder.genesis())
                .filter(Files::exists)
                .map(file -> UserFiles.read(file, "the genesis file"));
        UserFiles.write(
                folder.genesis(),
                chosen.orElseGet(() -> NewGenesis.of(
                        NewGenesis.DEFAULT_CHAIN_ID,
                        new ValidatorSet(addresses),
                        DevAccounts.keys().stream().map(PrivateKey::address).toList())));
        IntStream.range(0, size).forEach(i -> folder.writeConfig(i, size, options.rpcPort()));
        resources.onClose(this::stopNodes);
        try {
            inParallel(IntStream.range(0, size)
                    .<Runnable>mapToObj(i -> () -> startNode(i, stop))
                    .toList());
        } catch (RuntimeException e) {
            // The nodes may have refused an edited genesis file, which must then not become the network's.
            earlier.ifPresent(content -> UserFiles.write(folder.genesis(), content));
            throw e;
        }
    }

    /**
     * Returns when every node serves.
     *
     * @param notices is told when a node dies
     */
    public static Devnet start(Options options, Consumer<String> notices, CompletableFuture<?> stop) {
        return Resources.opening(resources -> new Devnet(options, resources, notices, stop));
    }

    public DevnetFolder folder() {
        return folder;
    }

    public List<Address> addresses() {
        return addresses;
    }

    public Ports ports(int index) {
        return Ports.from(options.rpcPort() + index);
    }

    @Override
    public void close() {
        resources.close();
    }

    /** Checks every node before any starts, so that a refusal leaves nothing half done. */
    private void requireIdle(int index) {
        if (Files.isDirectory(folder.data(index).root())) {
            try (Resources check = new Resources()) {
                check.add(FolderLock.acquire(folder.data(index).root(), DataFolder.LOCK));
            }
        }
        Node.requireFreePorts(Settings.load(
                Optional.of(folder.config(index)).filter(Files::exists),
                Map.of("rpc.port", ports(index).rpc())));
    }

    private void startNode(int index, CompletableFuture<?> stop) {
        CompletionStage<?> ended;
        if (options.processes()) {
            NodeProcess node = new NodeProcess(folder.config(index));
            nodes.add(node);
            node.awaitServing(stop);
            ended = node.process().onExit();
        } else {
            Node node = Node.start(Settings.load(Optional.of(folder.config(index)), Map.of("pid-file", "")), stop);
            nodes.add(node);
            ended = node.ended();
        }
        ended.thenRun(() -> {
            if (!closing && !stop.isDone()) {
                notices.accept("node " + index + " has stopped"
                        + (options.processes()
                                ? "; start it again with: galata node --config " + folder.config(index)
                                : ""));
            }
        });
    }

    private void stopNodes() {
        closing = true;
        inParallel(nodes.stream()
                .<Runnable>map(node -> () -> {
                    try (Resources one = new Resources()) {
                        one.add(node);
                    }
                })
                .toList());
    }

    /** Waits for all the tasks, then throws the first failure. */
    private static void inParallel(List<Runnable> tasks) {
        CompletableFuture.allOf(tasks.stream()
                        .map(task -> CompletableFuture.runAsync(task, runnable -> new Thread(runnable).start()))
                        .toArray(CompletableFuture<?>[]::new))
                .join();
    }
}
