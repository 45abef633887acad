package io.galata.node.sql;

import io.galata.chain.store.ChainReader;
import io.galata.chain.store.StoredBlock;
import io.galata.ethereum.bytes.Address;
import io.galata.node.setup.UserError;
import java.io.IOException;
import java.io.OutputStreamWriter;
import java.io.Writer;
import java.nio.charset.StandardCharsets;
import java.sql.Connection;
import java.sql.ResultSet;
import java.sql.SQLException;
import java.sql.Statement;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.function.BooleanSupplier;
import javax.sql.DataSource;
import org.jspecify.annotations.Nullable;
import org.postgresql.PGConnection;
import org.postgresql.copy.PGCopyOutputStream;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * Copies the finalised chain into the SQL tables. The last row of {@code blocks} is its only cursor, and a batch is one
 * database transaction, so no crash repeats or skips a block. One thread of its own calls it, and nothing waits for it.
 */
public final class Projection implements AutoCloseable {
    private static final Logger LOG = LoggerFactory.getLogger(Projection.class);
    private static final int BATCH_BYTES = 256 << 10;

    /** Bounds a batch's logs, which its blocks' bytes do not. */
    private static final long BATCH_GAS = 100_000_000;

    private static final Duration TURN = Duration.ofSeconds(2);

    /** While the node is busy, a batch is followed by a rest this many times as long. */
    private static final int REST = 50;

    private final DataSource database;
    private final ChainReader chain;
    private final BooleanSupplier busy;
    private volatile @Nullable Connection connection;
    private long restsUntil = System.nanoTime();
    private boolean failing;
    private volatile boolean closed;

    /** @param busy whether consensus needs the processor */
    public Projection(DataSource database, ChainReader chain, BooleanSupplier busy) {
        this.database = database;
        this.chain = chain;
        this.busy = busy;
    }

    /** Projects until the tables are level with the chain, or the turn is over. */
    public void takeTurn() {
        long start = System.nanoTime();
        try {
            boolean isBusy = busy.getAsBoolean();
            if (closed || (isBusy && start - restsUntil < 0)) {
                return;
            }
            boolean more = projectBatch();
            restsUntil = start + REST * Math.min(System.nanoTime() - start, TURN.toNanos());
            while (more && !isBusy && System.nanoTime() - start < TURN.toNanos()) {
                more = projectBatch();
            }
            failing = false;
        } catch (SQLException | IOException | RuntimeException e) {
            if (!failing && !closed) {
                LOG.warn("The SQL tables fall behind until this passes: {}", UserError.describe(e));
            }
            failing = true;
        }
        if (failing || closed) {
            disconnect();
        }
    }

    @Override
    public void close() {
        closed = true;
        disconnect();
    }

    /** Undoes a batch that is under way. */
    private void disconnect() {
        Connection held = connection;
        connection = null;
        try {
            if (held != null) {
                held.abort(Runnable::run);
            }
        } catch (SQLException e) {
            LOG.debug("Closing the projection's connection: {}", e.toString());
        }
    }

    private boolean projectBatch() throws SQLException, IOException {
        Connection held = connect();
        long first = next(held);
        List<StoredBlock> batch = read(first);
        if (!batch.isEmpty()) {
            for (Table table : Table.values()) {
                replace(held, table, first, batch);
            }
        }
        held.commit();
        return !batch.isEmpty() && first + batch.size() <= chain.tip().number();
    }

    private static long next(Connection held) throws SQLException {
        try (Statement statement = held.createStatement();
                ResultSet row = statement.executeQuery("SELECT coalesce(max(number) + 1, 0) FROM blocks")) {
            row.next();
            return row.getLong(1);
        }
    }

    private List<StoredBlock> read(long first) {
        List<StoredBlock> batch = new ArrayList<>();
        long bytes = 0;
        long gas = 0;
        while (bytes < BATCH_BYTES && gas < BATCH_GAS) {
            StoredBlock stored = chain.block(first + batch.size()).orElse(null);
            if (stored == null) {
                break;
            }
            batch.add(stored);
            bytes += stored.size();
            gas += stored.block().header().fields().gasUsed();
        }
        return batch;
    }

    /** Rows can be there already only during a rebuild, which begins when {@code blocks} alone is emptied. */
    private void replace(Connection held, Table table, long first, List<StoredBlock> batch)
            throws SQLException, IOException {
        try (Statement statement = held.createStatement()) {
            statement.execute("DELETE FROM " + table + " WHERE " + table.blockColumn + " BETWEEN " + first + " AND "
                    + (first + batch.size() - 1));
        }
        List<Address> validators = chain.header(first - 1)
                .map(header -> header.extra().validators())
                .orElse(List.of());
        try (Writer out = new OutputStreamWriter(
                new PGCopyOutputStream(held.unwrap(PGConnection.class), "COPY " + table + " FROM STDIN"),
                StandardCharsets.US_ASCII)) {
            for (StoredBlock stored : batch) {
                table.write(stored, validators, new Table.Rows(out));
                validators = stored.block().header().extra().validators();
            }
        }
    }

    private Connection connect() throws SQLException {
        Connection held = connection;
        if (held == null) {
            held = database.getConnection();
            connection = held;
            try (Statement statement = held.createStatement()) {
                // For this connection alone: a batch that a power cut undoes is done again, and so need not queue for
                // the disk with the journal.
                statement.execute("SET synchronous_commit = off");
            }
            held.setAutoCommit(false);
        }
        return held;
    }
}
