package io.galata.validator.log;

import io.galata.ethereum.bytes.Address;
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
import javax.sql.DataSource;
import org.jspecify.annotations.Nullable;

/**
 * The signing log in Postgres. All of it goes through the one connection that holds the database's advisory lock, so of
 * two processes on one database only one can sign. Only {@link #load} reconnects: whoever held the lock in between may
 * have signed, and the instance has to learn of it.
 */
public final class JdbcSigningLog implements SigningLog, AutoCloseable {
    /** "galata" in ASCII. */
    private static final long LOCK = 0x67616c617461L;

    private static final long UNKNOWN = Long.MAX_VALUE;

    /** The column validator_set holds {@link Committee#id}. */
    private static final String SELECT =
            "SELECT validator_set, entry FROM signing_log WHERE height = ? AND signer = ? ORDER BY validator_set, round, message_type";

    /** An instance starts only when the journal has its parent, so earlier heights are never needed again. */
    private static final String INSERT = """
            WITH pruned AS (DELETE FROM signing_log WHERE height < ?)
            INSERT INTO signing_log (height, validator_set, signer, round, message_type, entry) VALUES (?, ?, ?, ?, ?, ?)
            """;

    private interface Work<T> {
        T run() throws SQLException;
    }

    /** The database's lock is another process's. */
    public static final class InUseException extends SQLException {
        private static final long serialVersionUID = 1;

        InUseException() {
            super("another Galata process is using this database");
        }
    }

    private final DataSource database;
    private final Address signer;
    private final Executor executor;
    private volatile @Nullable Connection connection;

    /** Nothing is stored above this height. That holds while the connection does, as nobody else can write meanwhile. */
    private long highest = UNKNOWN;

    /** The last entry that was stored since the last {@link #load}. */
    private @Nullable LogEntry last;

    /** @param executor must run its tasks one at a time, in order */
    public JdbcSigningLog(DataSource database, Address signer, Executor executor) throws SQLException {
        this.database = database;
        this.signer = signer;
        this.executor = executor;
        connect();
    }

    @Override
    public CompletionStage<SignedBefore> load(Committee committee) {
        return submit(() -> {
            last = null;
            Connection open = connection;
            Connection held = open == null ? connect() : open;
            if (highest == UNKNOWN) {
                highest = readHighest(held);
            }
            return committee.height() > highest
                    ? new SignedBefore(List.of(), List.of(), highest)
                    : read(held, committee);
        });
    }

    @Override
    public CompletionStage<?> store(Committee committee, List<LogEntry> entries) {
        return submit(() -> {
            Connection held = connection;
            if (held == null) {
                throw new SQLException("the database's lock was lost");
            }
            highest = Math.max(highest, committee.height());
            try (PreparedStatement insert = held.prepareStatement(INSERT)) {
                for (LogEntry entry : entries) {
                    insert.setLong(1, committee.height());
                    insert.setLong(2, committee.height());
                    insert.setBytes(3, committee.id().array());
                    insert.setBytes(4, signer.array());
                    insert.setInt(5, entry.message().round());
                    insert.setInt(6, entry.message().type().code());
                    insert.setBytes(7, entry.encode(last));
                    insert.addBatch();
                    last = entry;
                }
                return insert.executeBatch();
            }
        });
    }

    @Override
    public void close() throws SQLException {
        Connection held = connection;
        connection = null;
        if (held != null) {
            held.close();
        }
    }

    private Connection connect() throws SQLException {
        Connection opened = database.getConnection();
        try (Statement statement = opened.createStatement()) {
            // The server frees the lock of a host that vanished only when its probes go unanswered.
            statement.execute(
                    "SET tcp_keepalives_idle = 2; SET tcp_keepalives_interval = 1; SET tcp_keepalives_count = 3");
            try (ResultSet locked = statement.executeQuery("SELECT pg_try_advisory_lock(" + LOCK + ")")) {
                if (!locked.next() || !locked.getBoolean(1)) {
                    throw new InUseException();
                }
            }
        } catch (SQLException e) {
            opened.close();
            throw e;
        }
        highest = UNKNOWN;
        connection = opened;
        return opened;
    }

    private static long readHighest(Connection held) throws SQLException {
        try (Statement statement = held.createStatement();
                ResultSet row = statement.executeQuery("SELECT coalesce(max(height), 0) FROM signing_log")) {
            row.next();
            return row.getLong(1);
        }
    }

    private SignedBefore read(Connection held, Committee committee) throws SQLException {
        List<LogEntry> entries = new ArrayList<>();
        List<SignedBefore.Earlier> underOtherRules = new ArrayList<>();
        try (PreparedStatement select = held.prepareStatement(SELECT)) {
            select.setLong(1, committee.height());
            select.setBytes(2, signer.array());
            try (ResultSet rows = select.executeQuery()) {
                LogEntry entry = null;
                while (rows.next()) {
                    entry = LogEntry.decode(rows.getBytes(2), entry);
                    Hash signedIn = Hash.of(rows.getBytes(1));
                    if (signedIn.equals(committee.id())) {
                        entries.add(entry);
                    } else {
                        underOtherRules.add(new SignedBefore.Earlier(signedIn, entry.message()));
                    }
                }
            }
        }
        return new SignedBefore(entries, underOtherRules, highest);
    }

    private <T> CompletionStage<T> submit(Work<T> work) {
        return CompletableFuture.supplyAsync(
                () -> {
                    try {
                        return work.run();
                    } catch (SQLException e) {
                        try {
                            close();
                        } catch (SQLException alsoFailed) {
                            e.addSuppressed(alsoFailed);
                        }
                        throw new CompletionException(e);
                    }
                },
                executor);
    }
}
