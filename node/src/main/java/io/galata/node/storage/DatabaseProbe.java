package io.galata.node.storage;

import java.sql.Connection;
import java.sql.SQLException;
import org.jspecify.annotations.Nullable;

/** Whether the database answers. An idle chain writes nothing, so it has to be asked. */
public final class DatabaseProbe implements AutoCloseable {
    private static final int PATIENCE_SECONDS = 3;

    private final Database database;
    private volatile @Nullable Connection connection;
    private volatile boolean up = true;
    private volatile boolean closed;

    /** @param database has just been used */
    public DatabaseProbe(Database database) {
        this.database = database;
    }

    public boolean isUp() {
        return up;
    }

    /** Blocks, and is for one thread. */
    public void check() {
        try {
            Connection held = connection;
            if (held == null || !held.isValid(PATIENCE_SECONDS)) {
                // Connecting to a server that hangs takes long to fail.
                if (held != null) {
                    up = false;
                }
                disconnect();
                connection = database.source().getConnection();
            }
            up = true;
            if (closed) {
                disconnect();
            }
        } catch (SQLException away) {
            up = false;
        }
    }

    @Override
    public void close() throws SQLException {
        closed = true;
        disconnect();
    }

    private void disconnect() throws SQLException {
        Connection held = connection;
        connection = null;
        if (held != null) {
            held.close();
        }
    }
}
