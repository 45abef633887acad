package io.galata.node.storage;

import io.galata.ethereum.block.BlockHeader;
import io.galata.ethereum.bytes.Address;
import io.galata.ethereum.bytes.Hash;
import io.galata.node.setup.UserError;
import io.galata.protocol.config.ChainConfig;
import io.galata.protocol.config.ConfigEdit;
import io.galata.protocol.genesis.Genesis;
import io.galata.protocol.genesis.GenesisFile;
import java.nio.file.Path;
import java.sql.PreparedStatement;
import java.util.Optional;

/** The database's note of whose it is: which chain, under which rules, for which key. */
public final class ChainRecord {
    private record Row(Hash genesis, String config) {}

    private final Database database;
    private volatile Runnable keyCheck = () -> {};

    ChainRecord(Database database) {
        this.database = database;
    }

    /** Takes the genesis file if it is the stored chain's, or edits only its future. */
    void accept(Genesis genesis, Path file, boolean mayChangeProfile) {
        database.run(connection -> {
            Optional<Row> stored = Sql.first(
                    connection,
                    "SELECT genesis_hash, config FROM chain",
                    row -> new Row(Hash.of(row.getBytes(1)), row.getString(2)));
            if (stored.isPresent()
                    && !stored.get().genesis().equals(genesis.block().hash())) {
                throw new UserError("%s is not the stored chain's genesis: its hash is %s, and the stored one is %s"
                        .formatted(file, genesis.block().hash(), stored.get().genesis()));
            }
            if (stored.isPresent() && !stored.get().config().equals(genesis.configJson())) {
                BlockHeader head = JournalTable.latestUpTo(connection, Long.MAX_VALUE)
                        .orElse(genesis.block().header().fields());
                ChainConfig before = GenesisFile.parseConfig(stored.get().config());
                refuseEdit(before, genesis.config(), head, mayChangeProfile).ifPresent(reason -> {
                    throw new UserError(file + " is not the stored chain's genesis: " + reason);
                });
            }
            String upsert =
                    "INSERT INTO chain (genesis_hash, config) VALUES (?, ?) ON CONFLICT (only_row) DO UPDATE SET config = excluded.config";
            try (PreparedStatement statement = connection.prepareStatement(upsert)) {
                statement.setBytes(1, genesis.block().hash().array());
                statement.setString(2, genesis.configJson());
                return statement.executeUpdate();
            }
        });
    }

    private static Optional<String> refuseEdit(
            ChainConfig before, ChainConfig after, BlockHeader head, boolean mayChangeProfile) {
        Optional<String> always = ConfigEdit.refuseEvenIfMeant(before, after, head)
                .map(reason -> reason + "; use a transition for a future block");
        return always.isPresent() || mayChangeProfile
                ? always
                : ConfigEdit.refuse(before, after, head)
                        .map(reason -> reason + "; name a later block or, if the other validators have finalised"
                                + " that one already, start the node once with --change-profile");
    }

    /** A validator that came back under another address, or none, would silently cost the network a member. */
    public void acceptKey(Optional<Address> key, boolean mayChange) {
        database.run(connection -> {
            Optional<Address> stored = Sql.first(
                    connection,
                    "SELECT node_key FROM chain WHERE node_key IS NOT NULL",
                    row -> Address.of(row.getBytes(1)));
            if (stored.isPresent() && !stored.equals(key) && !mayChange) {
                throw new UserError(
                        "this node's key was %s, and now it has %s: give it that key, or --change-key if this is meant"
                                .formatted(
                                        stored.get(), key.map(Address::toString).orElse("none")));
            }
            try (PreparedStatement statement = connection.prepareStatement("UPDATE chain SET node_key = ?")) {
                statement.setBytes(1, key.map(Address::array).orElse(null));
                return statement.executeUpdate();
            }
        });
        keyCheck = () -> acceptKey(key, false);
    }

    /** For a server that may be another than the one which accepted the key. */
    void acceptKeyAgain() {
        keyCheck.run();
    }
}
