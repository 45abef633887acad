package io.galata.node.storage;

import io.galata.chain.block.PendingVotes;
import io.galata.ethereum.bytes.Address;
import io.galata.ethereum.bytes.Bytes;
import io.galata.protocol.header.BlsKey;
import io.galata.protocol.header.Vote;
import java.sql.PreparedStatement;
import java.sql.ResultSet;
import java.sql.Statement;
import java.util.ArrayList;
import java.util.List;

/** Keeps the operator's pending votes across restarts. */
public record VoteTable(Database database) implements PendingVotes.Storage {
    @Override
    public List<Vote> load() {
        return database.run(connection -> {
            List<Vote> votes = new ArrayList<>();
            try (Statement statement = connection.createStatement();
                    ResultSet rows = statement.executeQuery("SELECT subject, adds, bls_key FROM pending_vote")) {
                while (rows.next()) {
                    byte[] key = rows.getBytes(3);
                    votes.add(new Vote(
                            Address.of(rows.getBytes(1)),
                            rows.getBoolean(2),
                            key == null ? null : new BlsKey(Bytes.of(key))));
                }
            }
            return votes;
        });
    }

    @Override
    public void save(List<Vote> votes) {
        database.run(connection -> {
            connection.setAutoCommit(false);
            try (Statement clear = connection.createStatement();
                    PreparedStatement insert = connection.prepareStatement(
                            "INSERT INTO pending_vote (subject, adds, bls_key) VALUES (?, ?, ?)")) {
                clear.execute("DELETE FROM pending_vote");
                for (Vote vote : votes) {
                    insert.setBytes(1, vote.subject().array());
                    insert.setBoolean(2, vote.add());
                    insert.setBytes(
                            3, vote.key() == null ? null : vote.key().bytes().array());
                    insert.executeUpdate();
                }
            }
            connection.commit();
            return votes;
        });
    }
}
