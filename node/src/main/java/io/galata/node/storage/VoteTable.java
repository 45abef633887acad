package io.galata.node.storage;

import io.galata.chain.block.PendingVotes;
import io.galata.ethereum.bytes.Address;
import java.sql.PreparedStatement;
import java.sql.ResultSet;
import java.sql.Statement;
import java.util.HashMap;
import java.util.Map;

/** Keeps the operator's pending votes across restarts. */
public record VoteTable(Database database) implements PendingVotes.Storage {
    @Override
    public Map<Address, Boolean> load() {
        return database.run(connection -> {
            Map<Address, Boolean> votes = new HashMap<>();
            try (Statement statement = connection.createStatement();
                    ResultSet rows = statement.executeQuery("SELECT subject, adds FROM pending_vote")) {
                while (rows.next()) {
                    votes.put(Address.of(rows.getBytes(1)), rows.getBoolean(2));
                }
            }
            return votes;
        });
    }

    @Override
    public void save(Map<Address, Boolean> votes) {
        database.run(connection -> {
            connection.setAutoCommit(false);
            try (Statement clear = connection.createStatement();
                    PreparedStatement insert =
                            connection.prepareStatement("INSERT INTO pending_vote (subject, adds) VALUES (?, ?)")) {
                clear.execute("DELETE FROM pending_vote");
                for (Map.Entry<Address, Boolean> vote : votes.entrySet()) {
                    insert.setBytes(1, vote.getKey().array());
                    insert.setBoolean(2, vote.getValue());
                    insert.executeUpdate();
                }
            }
            connection.commit();
            return votes;
        });
    }
}
