package io.galata.node.cli;

import io.galata.node.runtime.Node;
import io.galata.node.setup.Settings;
import io.galata.node.setup.UserError;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.concurrent.CompletableFuture;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;

@Command(name = "node", description = "Runs one node until it is stopped.")
final class NodeCommand extends Subcommand {
    private static final Logger LOG = LoggerFactory.getLogger(NodeCommand.class);

    @Mixin
    private ChainOptions chain = new ChainOptions();

    @Option(
            names = "--key",
            paramLabel = "FILE",
            description = "Hex or a V3 keystore. Without one this is a standard node.")
    private @Nullable Path key;

    @Option(
            names = "--rpc-port",
            paramLabel = "P",
            description = "For JSON-RPC (default: 8545). The other ports follow from it.")
    private @Nullable Integer rpcPort;

    @Option(
            names = {"--peer", "--peers"},
            paramLabel = "HOST:PORT",
            split = ",",
            description = "Another node's peer channel, by default its JSON-RPC port + 200. One is enough.")
    private List<String> peers = new ArrayList<>();

    @Option(names = "--change-key", description = "Start with another key than last time, or none.")
    private boolean changeKey;

    @Option(
            names = "--change-profile",
            description = "Take a change of profile or revision at the very next block. Safe only if the other"
                    + " validators have finalised that block already.")
    private boolean changeProfile;

    @Override
    public Integer call() {
        Settings settings = chain.settings(flags());
        try (Node node = Node.start(settings, stop())) {
            Optional.ofNullable(System.getProperty("galata.unfitTmpdir"))
                    .ifPresent(unfit -> LOG.warn(
                            "No code can run from {}, so native libraries are unpacked in {} (java.io.tmpdir)",
                            unfit,
                            System.getProperty("java.io.tmpdir")));
            LOG.info(
                    "Node {} at {}: JSON-RPC on port {}, management on {}, peer channel {}",
                    node.backend().self(),
                    node.backend().chain().tip().header(),
                    settings.ports().rpc(),
                    settings.ports().management(),
                    settings.peer().url());
            // Reading a large genesis file grows the heap, and only a full collection gives that back.
            System.gc();
            CompletableFuture.anyOf(stop(), node.ended().toCompletableFuture()).join();
        }
        if (!stop().isDone()) {
            throw new UserError("the node stopped after a fault, which the log above describes");
        }
        return 0;
    }

    private Map<String, Object> flags() {
        Map<String, Object> flags = new HashMap<>();
        Optional.ofNullable(key).ifPresent(file -> flags.put("key", file.toString()));
        Optional.ofNullable(rpcPort).ifPresent(port -> flags.put("rpc.port", port));
        if (!peers.isEmpty()) {
            flags.put("peer.urls", peers);
        }
        if (changeKey) {
            flags.put("change-key", true);
        }
        if (changeProfile) {
            flags.put("change-profile", true);
        }
        return flags;
    }
}
