package io.galata.node.storage;

import io.galata.gateway.management.watch.Status.State;
import io.galata.gateway.management.watch.Troubles;
import io.galata.gateway.management.watch.Troubles.Trouble;
import io.galata.node.setup.UserError;
import io.galata.validator.log.LockedSession;
import java.sql.Connection;
import java.sql.SQLException;
import java.time.Duration;
import java.util.Objects;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ExecutionException;
import java.util.concurrent.Executor;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.TimeoutException;
import java.util.function.LongSupplier;
import org.jspecify.annotations.Nullable;
import org.slf4j.LoggerFactory;

/**
 * Holds the database's lock, takes it again when it is lost, and says what is wrong meanwhile. After a loss the server
 * may be another, so nothing is signed until its schema, its genesis and its journal's height have been checked.
 */
public final class DatabaseKeeper implements LockedSession, AutoCloseable {
    private static final int PATIENCE_SECONDS = 4;

    /** On a disk that is nearly full, a write may work and the next fail. */
    private static final Duration QUIET = Duration.ofSeconds(3);

    private final Database database;
    private final AdvisoryLock lock;
    private final Executor thread;
    private final Runnable prepare;
    private final Trouble session;
    private final Trouble signingLog;

    private volatile @Nullable Connection held;
    private volatile LongSupplier head = () -> 0;
    private volatile Runnable onMismatch = () -> {};
    private volatile boolean closed;
    private boolean journalChecked = true;

    /**
     * @param thread the signing log's
     * @param prepare makes a database that has been locked again fit for this chain, or throws a {@link UserError}
     */
    DatabaseKeeper(Database database, Troubles troubles, Executor thread, Runnable prepare) {
        this.database = database;
        this.lock = new AdvisoryLock(database.source());
        this.thread = thread;
        this.prepare = prepare;
        this.session = troubles.add(State.DATABASE_AWAY, "The database is back");
        this.signingLog = troubles.add(State.DATABASE_REFUSING, "The signing log works again");
        try {
            held = lock.take();
        } catch (SQLException e) {
            throw database.unusable(e);
        }
    }

    /**
     * @param head the last block that the journal is known to have taken
     * @param onMismatch runs if the journal has another height after a loss, and until it has caught up
     */
    public void holdJournalTo(LongSupplier head, Runnable onMismatch) {
        this.onMismatch = onMismatch;
        this.head = head;
    }

    public boolean holdsLock() {
        return held != null;
    }

    @Override
    public Connection connection() throws SQLException {
        Connection connection = held;
        try {
            if (connection == null) {
                connection = retake();
            }
            if (!journalChecked) {
                long lacking = blocksLacking(connection);
                if (lacking != 0) {
                    onMismatch.run();
                }
                journalChecked = lacking <= 0;
                session.end();
            }
        } catch (SQLException | UserError e) {
            lose(e);
            throw new AlreadyTold(UserError.describe(e));
        }
        if (!journalChecked) {
            throw new AlreadyTold("the journal is being checked");
        }
        return connection;
    }

    @Override
    public void failed(Exception cause) {
        if (!(cause instanceof AlreadyTold) && isSound()) {
            signingLog.report("This validator signs nothing, as its signing log in %s fails: %s."
                    .formatted(database, UserError.describeRoot(cause)));
        }
    }

    @Override
    public void works() {
        signingLog.fade(QUIET);
    }

    /**
     * An idle chain writes nothing, so the database has to be asked. Blocks until it has answered.
     *
     * @param thenOnItsThread is for work that takes the lock again if it is lost
     */
    void watch(Runnable thenOnItsThread) {
        CompletableFuture<?> round = CompletableFuture.runAsync(
                () -> {
                    isSound();
                    thenOnItsThread.run();
                },
                thread);
        try {
            try {
                round.get(PATIENCE_SECONDS, TimeUnit.SECONDS);
            } catch (TimeoutException hangs) {
                session.report(State.DATABASE_AWAY, reason("it has not answered for " + PATIENCE_SECONDS + " s"));
                round.get();
            }
        } catch (ExecutionException e) {
            throw new IllegalStateException("cannot watch the database: " + UserError.describe(e), e);
        } catch (InterruptedException stopping) {
            Thread.currentThread().interrupt();
        }
    }

    @Override
    public void close() {
        closed = true;
        disconnect();
    }

    private Connection retake() throws SQLException {
        if (closed) {
            throw new SQLException("the node is stopping");
        }
        Connection taken = lock.take();
        try {
            prepare.run();
        } catch (UserError unfit) {
            taken.close();
            throw unfit;
        }
        journalChecked = false;
        held = taken;
        if (closed) {
            disconnect();
        }
        return taken;
    }

    /** The head is read first, as it follows the journal. */
    private long blocksLacking(Connection connection) throws SQLException {
        long own = head.getAsLong();
        return own - JournalTable.height(connection);
    }

    /** Whether the lock is held, on a server that takes writes and has lost none. If not, the connection is given up. */
    private boolean isSound() {
        Connection connection = held;
        if (connection == null) {
            return false;
        }
        try {
            if (!connection.isValid(2 * PATIENCE_SECONDS)) {
                throw new SQLException("the connection was lost", "08006");
            }
            AdvisoryLock.requireHeld(connection);
            if (journalChecked && blocksLacking(connection) > 0) {
                throw new SQLException("its journal has gone back", "XX001");
            }
            session.end();
            return true;
        } catch (SQLException e) {
            lose(e);
            return false;
        }
    }

    private void lose(Exception cause) {
        disconnect();
        if (!closed) {
            session.report(stateOf(cause), reason(UserError.describe(cause)));
        }
    }

    private String reason(String cause) {
        return "This node neither signs nor stores blocks, as it cannot use its database %s: %s."
                .formatted(database, cause.replaceFirst("\\.$", ""));
    }

    /** Classes 08, 28 and 57: a connection that failed, a refused login, and a server that is stopping or starting. */
    private static State stateOf(Throwable cause) {
        if (!(cause instanceof SQLException) && cause.getCause() != null) {
            return stateOf(cause.getCause());
        }
        String code = cause instanceof SQLException sql ? Objects.requireNonNullElse(sql.getSQLState(), "08") : "";
        if (code.equals(AdvisoryLock.IN_USE)) {
            return State.DATABASE_IN_USE;
        }
        return code.startsWith("08") || code.startsWith("28") || code.startsWith("57")
                ? State.DATABASE_AWAY
                : State.DATABASE_REFUSING;
    }

    private void disconnect() {
        Connection connection = held;
        held = null;
        try {
            if (connection != null) {
                connection.close();
            }
        } catch (SQLException e) {
            LoggerFactory.getLogger(DatabaseKeeper.class).debug("Closing a lost connection: {}", e.toString());
        }
    }

    /** The operator has been told of the cause, or it is about to pass. */
    private static final class AlreadyTold extends SQLException {
        private static final long serialVersionUID = 1;

        AlreadyTold(String reason) {
            super(reason);
        }
    }
}
