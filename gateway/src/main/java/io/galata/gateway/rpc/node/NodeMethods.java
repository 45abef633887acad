package io.galata.gateway.rpc.node;

import io.galata.ethereum.crypto.Keccak;
import io.galata.gateway.Backend;
import io.galata.gateway.management.watch.Health;
import io.galata.gateway.management.watch.Status;
import io.galata.gateway.rpc.dispatch.Methods;
import io.galata.gateway.rpc.json.Json;
import io.galata.protocol.header.IbftHeader;
import io.galata.sync.download.Sync;
import java.math.BigInteger;
import java.util.List;
import java.util.Objects;

/** What the node says of itself. */
public record NodeMethods(Backend backend) {
    public void addTo(Methods methods) {
        String version = Objects.requireNonNullElse(getClass().getPackage().getImplementationVersion(), "dev");
        methods.quick(
                "web3_clientVersion",
                params -> Json.text(
                        "galata/v" + version + "/java-" + Runtime.version().feature()));
        methods.quick(
                "web3_sha3", params -> Json.data(Keccak.hash(params.at(0).data().array())));
        methods.quick("eth_chainId", params -> Json.quantity(chainId()));
        methods.quick("eth_coinbase", params -> Json.data(backend.self()));
        methods.quick(
                "eth_capabilities", params -> capabilities(backend.chain().tip().header()));
        methods.quick("net_version", params -> Json.text(chainId().toString()));
        // Hardhat Ignition asks this, and otherwise waits for four more blocks, which an idle chain is slow to make.
        methods.quick(
                "hardhat_getAutomine",
                params -> Json.of(backend.chain().tip().untilHeartbeat().isPresent()));
        methods.quick("net_listening", params -> Json.of(true));
        methods.waiting(
                "net_peerCount", params -> backend.peers().get().thenApply(peers -> Json.quantity(peers.size())));
        methods.waiting("eth_syncing", params -> backend.health().report().thenApply(NodeMethods::syncing));
    }

    private BigInteger chainId() {
        return backend.chain().tip().config().chainId();
    }

    /** Nothing is ever pruned. */
    private static Json capabilities(IbftHeader head) {
        return Json.object(out -> {
            out.name("head").object(block -> {
                block.name("number").quantity(head.number());
                block.name("hash").data(head.hash());
            });
            for (String resource : List.of("state", "tx", "logs", "receipts", "blocks", "stateproofs")) {
                out.name(resource).object(kept -> {
                    kept.name("disabled").bool(false);
                    kept.name("oldestBlock").quantity(0);
                });
            }
        });
    }

    /** A node that knows of no higher block is not syncing, even if it has yet to hear from any peer. */
    private static Json syncing(Health.Report report) {
        Status status = report.status();
        Sync.State state = report.sync();
        if (!status.syncing() && (state.caughtUp() || status.behind() == 0)) {
            return Json.of(false);
        }
        return Json.object(out -> {
            out.name("startingBlock").quantity(state.startedAt());
            out.name("currentBlock").quantity(state.head());
            out.name("highestBlock").quantity(status.head().number() + status.behind());
        });
    }
}
