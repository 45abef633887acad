package io.galata.node.cli;

import ch.qos.logback.classic.Level;
import io.galata.node.devnet.Devnet;
import io.galata.node.devnet.DevnetPrinter;
import io.galata.node.setup.Ports;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.OptionalInt;
import org.jspecify.annotations.Nullable;
import org.slf4j.LoggerFactory;
import picocli.CommandLine.Command;
import picocli.CommandLine.Option;

@Command(
        name = "devnet",
        description = "Runs a network on this machine until it is stopped. A second run continues it.")
final class DevnetCommand extends Subcommand {
    @Option(
            names = "--validators",
            paramLabel = "N",
            description = "How many nodes (default: 4, or as many as last time).")
    private @Nullable Integer validators;

    @Option(names = "--data", paramLabel = "DIR", description = "The network's folder (default: ${DEFAULT-VALUE}).")
    private Path data = Path.of("devnet-data");

    @Option(
            names = "--rpc-port",
            paramLabel = "P",
            description = "Node i has JSON-RPC on P+i and management on P+100+i (default: ${DEFAULT-VALUE}).")
    private int rpcPort = Ports.DEFAULT_RPC;

    @Option(names = "--genesis", paramLabel = "FILE", description = "Run on this genesis file rather than a new one.")
    private @Nullable Path genesis;

    @Option(names = "--key", paramLabel = "FILE", arity = "1..*", description = "One key file for each node.")
    private List<Path> keys = new ArrayList<>();

    @Option(names = "--processes", description = "Run each node in its own JVM. One that dies stays down.")
    private boolean processes;

    @Override
    public Integer call() {
        // The nodes would each log every block.
        if (!System.getenv().containsKey("GALATA_LOG_LEVEL")
                && LoggerFactory.getLogger("io.galata") instanceof ch.qos.logback.classic.Logger nodes) {
            nodes.setLevel(Level.WARN);
        }
        Devnet.Options options = new Devnet.Options(
                data,
                validators == null ? OptionalInt.empty() : OptionalInt.of(validators),
                rpcPort,
                Optional.ofNullable(genesis),
                keys,
                processes);
        try (Devnet devnet = Devnet.start(options, out()::println, stop())) {
            DevnetPrinter printer = new DevnetPrinter(devnet, out());
            if (!stop().isDone()) {
                printer.banner();
                printer.blocksUntil(stop());
            }
        }
        return 0;
    }
}
