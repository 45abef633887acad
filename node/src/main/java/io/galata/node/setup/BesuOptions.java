package io.galata.node.setup;

import static java.util.Map.entry;

import java.util.Map;
import java.util.Optional;

/** The names of Besu's options, and Galata's for the same things. */
final class BesuOptions {
    /** A pattern for names that only Besu has. */
    static final String NAMES = "(data-path|data-storage-format|genesis-file|node-private-key-file|bootnodes|network-id"
            + "|network|logging|sync-mode|nat-method|max-peers|static-nodes-file|host-(allow|white)list"
            + "|revert-reason-enabled|min-gas-price|Xdns-[\\w-]+"
            + "|(rpc-http|rpc-ws|graphql-http|p2p|metrics|miner|discovery|permissions|privacy|tx-pool)-[\\w-]+)";

    private static final Map<String, String> OURS = Map.ofEntries(
            entry("data-path", "data"),
            entry("genesis-file", "genesis"),
            entry("node-private-key-file", "key"),
            entry("bootnodes", "peer.urls"),
            entry("static-nodes-file", "peer.urls"),
            entry("p2p-host", "peer.advertised-host"),
            entry("p2p-interface", "peer.host"),
            entry("p2p-port", "peer.port"),
            entry("discovery-enabled", "peer.discover"),
            entry("permissions-nodes-config-file", "peer.allowed"),
            entry("rpc-http-host", "rpc.host"),
            entry("rpc-http-port", "rpc.port"),
            entry("rpc-http-cors-origins", "rpc.allowed-origins"),
            entry("host-allowlist", "rpc.allowed-hosts"),
            entry("host-whitelist", "rpc.allowed-hosts"),
            entry("metrics-host", "management.host"),
            entry("metrics-port", "management.port"));

    private BesuOptions() {}

    /** What to say of a key that is no setting, if it is Besu's. */
    static Optional<String> advice(String key) {
        if (!key.matches(NAMES) || key.equals("min-gas-price")) {
            return Optional.empty();
        }
        return Optional.of("it is Besu's"
                + (OURS.containsKey(key) ? " name for " + OURS.get(key) : "")
                + ", and docs/manual/moving-from-besu.md maps Besu's settings to Galata's");
    }
}
