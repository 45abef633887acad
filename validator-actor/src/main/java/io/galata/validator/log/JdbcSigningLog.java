package io.galata.validator.log;

import io.galata.ethereum.bytes.Address;
import io.galata.ethereum.bytes.Bytes;
import io.galata.ethereum.bytes.Hash;
import io.galata.protocol.driver.SignedBefore;
import io.galata.protocol.instance.LogEntry;
import io.galata.protocol.validators.Committee;
import java.sql.Connection;
import java.sql.PreparedStatement;
import java.sql.ResultSet;
import java.sql.SQLException;
import java.sql.Statement;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CompletionException;
import java.util.concurrent.CompletionStage;
import java.util.concurrent.Executor;
import org.jspecify.annotations.Nullable;

/**
 * The signing log in Postgres. All of it goes through the one connection that holds the database's lock, so of two
 * processes on one database only one can sign. When that connection is new, the server may be a standby that lacks the
 * last entries, so they are written again. And whoever held the lock in between may have signed, so nothing more is
 * stored until the instance has loaded the log anew.
 */
public final class JdbcSigningLog implements SigningLog {
    /** The column validator_set holds {@link Committee#id}. */
    private static final String SELECT = """
            SELECT validator_set, round, message_type, entry FROM signing_log WHERE height = ? AND signer = ?
            ORDER BY validator_set, round, message_type
            """;

    /** An instance starts only when the journal has its parent, so earlier heights are never needed again. */
    private static final String INSERT = """
            WITH pruned AS (DELETE FROM signing_log WHERE height < ?)
            INSERT INTO signing_log (height, validator_set, signer, round, message_type, entry) VALUES (?, ?, ?, ?, ?, ?)
            """;

    private static final String INSERT_IF_ABSENT = INSERT + " ON CONFLICT DO NOTHING";

    private record Row(long height, Hash committee, int round, int type, Bytes entry) {}

    private interface Work<T> {
        T on(Connection connection) throws SQLException;
    }

    private final LockedSession session;
    private final Address signer;
    private final Executor executor;

    /** The latest height's rows, as written or read. They are written again if the database may have lost them. */
    private final List<Row> known = new ArrayList<>();

    /** The last write, if it failed. */
    private List<Row> refused = List.of();

    private @Nullable Connection restoredOn;
    private @Nullable Connection loadedOn;

    /** The highest height in the log. It stays true while the connection lasts, as nobody else can write meanwhile. */
    private long highest;

    /** The last entry that was stored since the last {@link #load}. */
    private @Nullable LogEntry last;

    /** @param executor must run its tasks one at a time, in order */
    public JdbcSigningLog(LockedSession session, Address signer, Executor executor) {
        this.session = session;
        this.signer = signer;
        this.executor = executor;
    }

    @Override
    public CompletionStage<SignedBefore> load(Committee committee) {
        return submit(connection -> {
            last = null;
            SignedBefore log = committee.height() > highest
                    ? new SignedBefore(List.of(), List.of(), highest)
                    : read(connection, committee);
            loadedOn = connection;
            return log;
        });
    }

    @Override
    public CompletionStage<?> store(Committee committee, List<LogEntry> entries) {
        return submit(connection -> {
            if (!connection.equals(loadedOn)) {
                throw new CompletionException(new SQLException("the database's lock was lost"));
            }
            highest = Math.max(highest, committee.height());
            List<Row> rows = new ArrayList<>();
            for (LogEntry entry : entries) {
                rows.add(new Row(
                        committee.height(),
                        committee.id(),
                        entry.message().round(),
                        entry.message().type().code(),
                        Bytes.of(entry.encode(last))));
                last = entry;
            }
            refused = rows;
            write(connection, INSERT, rows);
            refused = List.of();
            known.removeIf(row -> row.height() < committee.height());
            known.addAll(rows);
            return rows.size();
        });
    }

    /**
     * Reconnects, restores lost rows and tests whether a failed write would work now. Call it now and then on the
     * executor's thread, so that an idle validator recovers before it next has to sign.
     */
    public void mend() {
        try {
            Connection connection = attach();
            if (!refused.isEmpty()) {
                rehearse(connection, refused);
                refused = List.of();
            }
            session.works();
        } catch (SQLException e) {
            session.failed(e);
        }
    }

    private Connection attach() throws SQLException {
        Connection connection = session.connection();
        if (!connection.equals(restoredOn)) {
            write(connection, INSERT_IF_ABSENT, known);
            try (Statement statement = connection.createStatement();
                    ResultSet row = statement.executeQuery("SELECT coalesce(max(height), 0) FROM signing_log")) {
                row.next();
                highest = row.getLong(1);
            }
            restoredOn = connection;
        }
        return connection;
    }

    /** Shows whether the rows could be written now. They were never sent, so they are not kept. */
    private void rehearse(Connection connection, List<Row> rows) throws SQLException {
        connection.setAutoCommit(false);
        try {
            write(connection, INSERT_IF_ABSENT, rows);
        } finally {
            connection.rollback();
            connection.setAutoCommit(true);
        }
    }

    private void write(Connection connection, String sql, List<Row> rows) throws SQLException {
        try (PreparedStatement insert = connection.prepareStatement(sql)) {
            for (Row row : rows) {
                insert.setLong(1, row.height());
                insert.setLong(2, row.height());
                insert.setBytes(3, row.committee().array());
                insert.setBytes(4, signer.array());
                insert.setInt(5, row.round());
                insert.setInt(6, row.type());
                insert.setBytes(7, row.entry().array());
                insert.addBatch();
            }
            insert.executeBatch();
        }
    }

    private SignedBefore read(Connection connection, Committee committee) throws SQLException {
        // The table may have been restored or emptied under a connection that lasted.
        write(connection, INSERT_IF_ABSENT, known);
        List<Row> rows = new ArrayList<>();
        try (PreparedStatement select = connection.prepareStatement(SELECT)) {
            select.setLong(1, committee.height());
            select.setBytes(2, signer.array());
            try (ResultSet found = select.executeQuery()) {
                while (found.next()) {
                    rows.add(new Row(
                            committee.height(),
                            Hash.of(found.getBytes(1)),
                            found.getInt(2),
                            found.getInt(3),
                            Bytes.of(found.getBytes(4))));
                }
            }
        }
        known.removeIf(row -> row.height() <= committee.height());
        known.addAll(rows);

        List<LogEntry> entries = new ArrayList<>();
        List<SignedBefore.Earlier> underOtherRules = new ArrayList<>();
        LogEntry entry = null;
        for (Row row : rows) {
            entry = LogEntry.decode(row.entry().array(), entry);
            if (row.committee().equals(committee.id())) {
                entries.add(entry);
            } else {
                underOtherRules.add(new SignedBefore.Earlier(row.committee(), entry.message()));
            }
        }
        return new SignedBefore(entries, underOtherRules, highest);
    }

    private <T> CompletionStage<T> submit(Work<T> work) {
        return CompletableFuture.supplyAsync(
                () -> {
                    try {
                        return work.on(attach());
                    } catch (SQLException | IllegalArgumentException e) {
                        session.failed(e);
                        throw new CompletionException(e);
                    }
                },
                executor);
    }
}
