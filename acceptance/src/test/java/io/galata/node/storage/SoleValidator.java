package io.galata.node.storage;

import static io.galata.node.Chains.eventually;

import com.fasterxml.jackson.databind.JsonNode;
import io.galata.ethereum.bytes.Hex;
import io.galata.ethereum.transaction.Transaction;
import io.galata.node.Chains;
import io.galata.node.PortRange;
import io.galata.node.client.RpcClient;
import io.galata.node.runtime.Node;
import io.galata.node.setup.Ports;
import io.galata.node.setup.Resources;
import io.galata.node.setup.Settings;
import io.galata.protocol.Validators;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.concurrent.CompletableFuture;

/** The one validator of a chain that makes a block for each transaction, on an external database. */
final class SoleValidator implements AutoCloseable {
    private static final Validators KEYS = new Validators(1);

    final DataFolder data;

    private final PortRange range = PortRange.claim();
    private final Resources others = new Resources();
    private final Path folder;
    private final Database.Login login;
    private Node node;
    private long nonce;

    SoleValidator(Path folder, Database.Login login) throws IOException {
        this.folder = folder;
        this.login = login;
        this.data = new DataFolder(folder.resolve("validator"));
        String config = """
                "chainId": 1337, "londonBlock": 0, "zeroBaseFee": true,
                "ibft2": {"profile": "compact", "blockperiodmilliseconds": 0, "emptyblockperiodseconds": 3600}""";
        Files.writeString(
                folder.resolve("genesis.json"),
                KEYS.genesisJson(config, List.of(Chains.ACCOUNTS.get(0).address())));
        Files.writeString(folder.resolve("node.key"), Hex.encode(KEYS.key(0).secret()));
    }

    void start() {
        node = Node.start(settings(0, data.root()), new CompletableFuture<>());
    }

    void stop() {
        if (node != null) {
            node.close();
        }
    }

    /** With the validator's key and database. */
    Settings settings(int index, Path dataFolder) {
        return settings(
                index,
                dataFolder,
                Map.of(
                        "key", folder.resolve("node.key").toString(),
                        "database.url", login.url(),
                        "database.user", login.user(),
                        "database.password", login.password()));
    }

    /** A node without a key, on a database of its own. */
    Node startFollower() {
        Settings settings =
                settings(1, folder.resolve("follower"), Map.of("peer.urls", List.of("127.0.0.1:" + ports().peer())));
        return others.add(Node.start(settings, new CompletableFuture<>()));
    }

    RpcClient rpc() {
        return rpc(0);
    }

    RpcClient rpc(int index) {
        return Chains.rpc(range.first() + index);
    }

    Transaction send() throws IOException {
        Transaction transfer = Chains.transfer(Chains.ACCOUNTS.get(0), nonce++);
        Chains.send(rpc(), List.of(transfer));
        return transfer;
    }

    void growTo(long head) throws IOException {
        while (Chains.awaitHead(rpc(), 1) < head) {
            Chains.awaitReceipt(rpc(), send());
        }
    }

    JsonNode awaitState(String state) {
        return eventually()
                .until(this::status, status -> status.get("state").asText().equals(state));
    }

    JsonNode status() throws IOException {
        return Chains.get(ports().management(), "/status");
    }

    @Override
    public void close() throws IOException {
        others.close();
        stop();
        range.close();
    }

    private Ports ports() {
        return Ports.from(range.first());
    }

    private Settings settings(int index, Path dataFolder, Map<String, ?> more) {
        Map<String, Object> flags = new HashMap<>(more);
        flags.putAll(Map.of(
                "genesis",
                folder.resolve("genesis.json").toString(),
                "data",
                dataFolder.toString(),
                "rpc.port",
                range.first() + index,
                "peer.pub-sub",
                false));
        return Settings.load(Optional.empty(), flags);
    }
}
