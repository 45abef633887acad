package io.galata.node.storage;

import io.galata.chain.journal.BlockSerializer;
import io.galata.chain.journal.JournalRows;
import io.galata.ethereum.block.BlockHeader;
import io.galata.ethereum.bytes.Hash;
import io.galata.ethereum.rlp.RlpReader;
import io.galata.protocol.header.IbftHeader;
import java.sql.Connection;
import java.sql.PreparedStatement;
import java.sql.SQLException;
import java.util.List;
import java.util.Optional;
import java.util.function.BooleanSupplier;

/** The journal as rows in Postgres, and the blocks that were stranded above a gap in it. */
public record JournalTable(Database database, Hash genesis, BooleanSupplier holdsLock) implements JournalRows {
    /** Searched at every start, in case the trigger was got around. */
    static final int RECENT = 1_024;

    /** No statement may take longer than the socket's timeout, however long the chain. */
    private static final int SEARCHED_AT_ONCE = 200_000;

    private static final int MOVED_AT_ONCE = 64;

    private static final String BLOCKS = " FROM event_journal WHERE persistence_id = 'chain'";

    private static final String MISSING = "SELECT min(number) FROM generate_series(?::bigint, ?::bigint) number"
            + " WHERE NOT EXISTS (SELECT" + BLOCKS + " AND sequence_number = number)";

    private static final String INSERT = """
            INSERT INTO event_journal (persistence_id, sequence_number, writer, write_timestamp, adapter_manifest,
                event_ser_id, event_ser_manifest, event_payload)
            VALUES ('chain', ?, 'repair', (extract(epoch FROM now()) * 1000)::bigint, '', ?, ?, ?)
            """;

    private static final String STRAND = "WITH gone AS (DELETE" + BLOCKS
            + " AND sequence_number >= ? RETURNING sequence_number, event_payload)"
            + " INSERT INTO stranded_block SELECT * FROM gone ON CONFLICT DO NOTHING";

    @Override
    public long height() {
        return run(JournalTable::height);
    }

    static long height(Connection connection) throws SQLException {
        return Sql.number(connection, "SELECT max(sequence_number)" + BLOCKS);
    }

    @Override
    public Optional<IbftHeader> latestUpTo(long number) {
        return run(connection -> latestUpTo(connection, number)).map(IbftHeader::new);
    }

    static Optional<BlockHeader> latestUpTo(Connection connection, long number) throws SQLException {
        return Sql.first(
                connection,
                "SELECT event_payload" + BLOCKS + " AND sequence_number <= ? ORDER BY sequence_number DESC LIMIT 1",
                row -> BlockHeader.read(new RlpReader(row.getBytes(1)).list()),
                number);
    }

    @Override
    public Optional<Gap> firstGap(boolean everywhere) {
        return run(connection -> {
            long height = height(connection);
            boolean wasWhole = Sql.number(connection, "SELECT count(*) FROM chain WHERE journal_whole") > 0;
            boolean seemsWhole = wasWhole
                    && !everywhere
                    && search(connection, Math.max(1, height - RECENT), height).isEmpty();
            Optional<Gap> gap = seemsWhole ? Optional.empty() : search(connection, 1, height);
            if (wasWhole != gap.isEmpty()) {
                Sql.update(connection, "UPDATE chain SET journal_whole = ?", gap.isEmpty());
            }
            return gap;
        });
    }

    private static Optional<Gap> search(Connection connection, long first, long last) throws SQLException {
        for (long from = first; from <= last; from += SEARCHED_AT_ONCE) {
            long to = Math.min(last, from + SEARCHED_AT_ONCE - 1);
            if (Sql.number(connection, "SELECT count(*)" + BLOCKS + " AND sequence_number BETWEEN ? AND ?", from, to)
                    <= to - from) {
                long missing = Sql.number(connection, MISSING, from, to);
                long resumes = Sql.number(
                        connection, "SELECT min(sequence_number)" + BLOCKS + " AND sequence_number > ?", missing);
                return Optional.of(new Gap(missing, resumes - 1));
            }
        }
        return Optional.empty();
    }

    @Override
    public void put(long first, List<byte[]> blocks) {
        run(connection -> {
            try (PreparedStatement insert = connection.prepareStatement(INSERT)) {
                for (int i = 0; i < blocks.size(); i++) {
                    insert.setLong(1, first + i);
                    insert.setInt(2, BlockSerializer.IDENTIFIER);
                    insert.setString(3, BlockSerializer.MANIFEST);
                    insert.setBytes(4, blocks.get(i));
                    insert.addBatch();
                }
                return insert.executeBatch();
            }
        });
    }

    /** From the top down, as Postgres refuses to open another gap. */
    @Override
    public void strand(long first) {
        run(connection -> {
            for (long top = height(connection); top >= first; top = height(connection)) {
                Sql.update(connection, STRAND, Math.max(first, top - MOVED_AT_ONCE + 1));
            }
            return first;
        });
    }

    /** Zero if no block is stranded. */
    public long highestStranded() {
        return run(connection -> Sql.number(connection, "SELECT max(number) FROM stranded_block"));
    }

    /** Forgets the stranded blocks that the journal has again, and gives the next few if they follow its head. */
    public List<byte[]> strandedAfter(long head) {
        return run(connection -> {
            Sql.update(connection, "DELETE FROM stranded_block WHERE number <= ?", Math.min(head, height(connection)));
            return Sql.all(connection, """
                    SELECT block FROM (SELECT *, row_number() OVER (ORDER BY number) AS place
                        FROM stranded_block WHERE number BETWEEN ? + 1 AND ? + 16) next
                    WHERE number = ? + place ORDER BY number""", row -> row.getBytes(1), head, head, head);
        });
    }

    /** The database's name may have moved to another server since the lock was last seen to hold. */
    private <T> T run(Database.Work<T> work) {
        return database.run(connection -> {
            if (!holdsLock.getAsBoolean()) {
                throw new SQLException("this node does not hold its lock");
            }
            if (Sql.number(connection, "SELECT count(*) FROM chain WHERE genesis_hash = ?", genesis.array()) == 0) {
                throw new SQLException("it is not this chain's");
            }
            return work.on(connection);
        });
    }
}
