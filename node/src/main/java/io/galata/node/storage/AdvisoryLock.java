package io.galata.node.storage;

import java.sql.Connection;
import java.sql.SQLException;
import javax.sql.DataSource;
import org.jspecify.annotations.Nullable;

/** Takes the lock that keeps a second process out of a database, on a connection that can be trusted to keep it. */
final class AdvisoryLock {
    /** "galata" in ASCII. */
    static final long KEY = 0x67616c617461L;

    /** The SQL states of the refusals here. */
    static final String IN_USE = "55006";

    private static final String READ_ONLY = "25006";
    private static final String UNSUPPORTED = "0A000";

    private static final String SESSION = "pid || ' ' || extract(epoch FROM backend_start)";

    private final DataSource source;

    /** The session that last had the lock for this process. */
    private @Nullable String lastHolder;

    AdvisoryLock(DataSource source) {
        this.source = source;
    }

    Connection take() throws SQLException {
        Connection opened = source.getConnection();
        try {
            requireWritable(opened);
            requireOwnSession(opened);
            // The server frees the lock of a host that vanished only when its probes go unanswered.
            Sql.update(
                    opened,
                    "SET tcp_keepalives_idle = 2; SET tcp_keepalives_interval = 1; SET tcp_keepalives_count = 3");
            if (!tryLock(opened) && !(endLastHolder(opened) && tryLock(opened))) {
                throw new SQLException("another Galata process is using this database", IN_USE);
            }
            lastHolder = Sql.first(
                            opened,
                            "SELECT " + SESSION
                                    + " FROM pg_stat_activity WHERE pid = pg_backend_pid() AND backend_start IS NOT NULL",
                            row -> row.getString(1))
                    .orElse(null);
            return opened;
        } catch (SQLException e) {
            opened.close();
            throw e;
        }
    }

    /** Fails if the connection has lost the lock, or can no longer write. */
    static void requireHeld(Connection connection) throws SQLException {
        requireWritable(connection);
        String held = "SELECT count(*) FROM pg_locks WHERE locktype = 'advisory' AND pid = pg_backend_pid()";
        if (Sql.number(connection, held) == 0) {
            throw new SQLException("the session has lost its lock", UNSUPPORTED);
        }
    }

    private static void requireWritable(Connection connection) throws SQLException {
        if (Sql.number(connection, "SELECT current_setting('transaction_read_only')::boolean::int") == 1) {
            throw new SQLException(
                    Sql.number(connection, "SELECT pg_is_in_recovery()::int") == 1
                            ? "it is a read-only standby; promote it, or name the primary in database.url"
                            : "it is read-only, as default_transaction_read_only is on",
                    READ_ONLY);
        }
    }

    /** A transaction pooler lends an idle client's session to the next, or gives the client another. */
    private void requireOwnSession(Connection connection) throws SQLException {
        long own = backend(connection);
        try (Connection other = source.getConnection()) {
            other.setAutoCommit(false);
            boolean isShared = backend(other) == own || backend(connection) != own;
            other.rollback();
            if (isShared) {
                throw new SQLException(
                        "it is behind a pooler in transaction mode, such as PgBouncer's, where no lock can keep a second"
                                + " signer out; connect directly, or in session mode",
                        UNSUPPORTED);
            }
        }
    }

    private static long backend(Connection connection) throws SQLException {
        return Sql.number(connection, "SELECT pg_backend_pid()");
    }

    private static boolean tryLock(Connection connection) throws SQLException {
        return Sql.number(connection, "SELECT pg_try_advisory_lock(?)::int", KEY) == 1;
    }

    /** Behind a proxy, the server may never notice that this process has given its old connection up. */
    private boolean endLastHolder(Connection connection) throws SQLException {
        String end =
                "SELECT pg_terminate_backend(pid)::int, pg_sleep(0.1) FROM pg_stat_activity WHERE " + SESSION + " = ?";
        return lastHolder != null && Sql.number(connection, end, lastHolder) == 1;
    }
}
