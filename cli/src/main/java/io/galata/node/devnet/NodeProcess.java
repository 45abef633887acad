package io.galata.node.devnet;

import io.galata.node.client.RpcClient;
import io.galata.node.setup.Settings;
import io.galata.node.setup.UserError;
import io.galata.node.setup.UserFiles;
import io.galata.node.storage.DataFolder;
import io.galata.node.storage.EmbeddedDatabase;
import io.galata.node.storage.FolderLock;
import java.io.IOException;
import java.lang.management.ManagementFactory;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.TimeUnit;
import java.util.regex.Pattern;

/** A node in a JVM of its own, logging to {@code node.log} beside its configuration. */
public final class NodeProcess implements AutoCloseable {
    private static final long STOP_SECONDS = 45;

    /** The launcher's choices for the heap and collector. An agent or a debug port cannot be shared. */
    private static final Pattern INHERITED = Pattern.compile("-(Xm[nsx]|Xss|XX:|D(?!java.class.path)).*");

    private final Settings settings;
    private final Path log;
    private final Process process;

    public NodeProcess(Path config) {
        this.settings = Settings.load(Optional.of(config), Map.of());
        this.log = config.resolveSibling("node.log");
        List<String> command = new ArrayList<>();
        command.add(Path.of(System.getProperty("java.home"), "bin", "java").toString());
        ManagementFactory.getRuntimeMXBean().getInputArguments().stream()
                .filter(INHERITED.asMatchPredicate())
                .forEach(command::add);
        Collections.addAll(
                command,
                "-cp",
                System.getProperty("java.class.path"),
                "io.galata.node.cli.Galata",
                "node",
                "--config",
                config.toString());
        try {
            this.process = new ProcessBuilder(command)
                    .redirectErrorStream(true)
                    .redirectOutput(ProcessBuilder.Redirect.appendTo(log.toFile()))
                    .start();
        } catch (IOException e) {
            throw new UserError("cannot start a node's JVM", e);
        }
    }

    public Process process() {
        return process;
    }

    /** Returns when the node answers JSON-RPC, or when {@code stop} completes. */
    public void awaitServing(CompletableFuture<?> stop) {
        RpcClient rpc = RpcClient.local(settings.ports().rpc());
        while (!stop.isDone() && rpc.head().isEmpty()) {
            if (!process.isAlive()) {
                String last = UserFiles.readText(log, "the log").lines().reduce("", (earlier, later) -> later);
                throw new UserError(
                        last.startsWith("galata: ")
                                ? last.substring("galata: ".length())
                                : "a node did not start; see " + log);
            }
            Pause.atMost(Duration.ofMillis(100), stop);
        }
    }

    /** Stops the node, and the Postgres that it left behind if it was killed. */
    @Override
    public void close() throws IOException, InterruptedException {
        process.destroy();
        if (!process.waitFor(STOP_SECONDS, TimeUnit.SECONDS)) {
            process.destroyForcibly().waitFor();
        }
        // A folder that is locked has a node again, which somebody else started.
        Optional<FolderLock> lock = Files.isDirectory(settings.data())
                ? FolderLock.tryAcquire(settings.data(), DataFolder.LOCK)
                : Optional.empty();
        if (lock.isPresent()) {
            EmbeddedDatabase.stopOrphan(new DataFolder(settings.data()));
            lock.get().close();
        }
    }
}
