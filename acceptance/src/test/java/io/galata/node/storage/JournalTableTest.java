package io.galata.node.storage;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.galata.chain.journal.JournalRows.Gap;
import io.galata.ethereum.bytes.Hash;
import java.io.IOException;
import java.nio.file.Path;
import java.util.List;
import java.util.stream.LongStream;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** What the schema itself guards, and the search for gaps. */
class JournalTableTest {
    @TempDir
    private static Path folder;

    private static Server server;
    private static JournalTable journal;

    @BeforeAll
    static void startPostgres() {
        server = new Server(folder);
        server.database.migrate();
        journal = new JournalTable(server.database, Hash.ZERO, () -> true);
    }

    @AfterAll
    static void stopPostgres() throws IOException {
        server.close();
    }

    @BeforeEach
    void empty() {
        server.execute("TRUNCATE event_journal, stranded_block, chain CASCADE");
        server.execute("INSERT INTO chain (genesis_hash, config) VALUES (decode(repeat('00', 32), 'hex'), '')");
    }

    @Test
    void postgresRefusesEveryWayOfMakingAGap() {
        assertThatThrownBy(() -> put(2, 2)).hasMessageContaining("lacks block 1");
        put(1, 5);

        assertThatThrownBy(() -> put(7, 8)).hasMessageContaining("lacks block 6");
        assertThatThrownBy(() -> server.execute("DELETE FROM event_journal WHERE sequence_number IN (2, 3)"))
                .hasMessageContaining("block 3 cannot leave");
        assertThatThrownBy(
                        () -> server.execute("UPDATE event_journal SET sequence_number = 6 WHERE sequence_number = 1"))
                .hasMessageContaining("block 1 cannot leave");

        server.execute("DELETE FROM event_journal WHERE sequence_number > 3");
        assertThat(server.journal()).isEqualTo("1 2 3");
    }

    @Test
    void onlyAJournalThatWasNeverFoundWholeIsSearchedFromItsStart() {
        put(1, JournalTable.RECENT + 10);
        assertThat(journal.firstGap(false)).isEmpty();
        remove(2, 3);
        assertThat(journal.firstGap(false)).isEmpty();

        assertThat(journal.firstGap(true)).contains(new Gap(2, 3));
        assertThat(journal.firstGap(false)).as("until it is mended").contains(new Gap(2, 3));
        put(2, 3);
        assertThat(journal.firstGap(false)).isEmpty();

        remove(500, 500);
        assertThat(journal.firstGap(false)).contains(new Gap(500, 500));
    }

    @Test
    void strandedBlocksComeBackOnlyInARowFromTheHead() {
        put(1, 200);
        remove(3, 4);
        remove(7, 7);

        journal.strand(5);

        assertThat(server.journal()).isEqualTo("1 2");
        assertThat(journal.highestStranded()).isEqualTo(200);
        assertThat(journal.strandedAfter(2)).isEmpty();
        put(3, 4);
        assertThat(journal.strandedAfter(4)).containsExactly(new byte[] {5}, new byte[] {6});
        put(5, 200);
        assertThat(journal.strandedAfter(200)).isEmpty();
        assertThat(journal.highestStranded()).isZero();
    }

    @Test
    void nothingIsRepairedWithoutTheLockOrInAnotherChainsDatabase() {
        assertThatThrownBy(() -> new JournalTable(server.database, Hash.ZERO, () -> false).latestUpTo(1))
                .hasMessageContaining("does not hold its lock");
        server.execute("UPDATE chain SET genesis_hash = 'other'");
        assertThatThrownBy(() -> put(1, 1)).hasMessageContaining("not this chain's");
    }

    @ParameterizedTest
    @CsvSource({"off, on", "local, local", "remote_apply, remote_apply"})
    void aWriteThatMattersIsDurableAndNoLessSoThanTheServerAsks(String ofServer, String atCommit) {
        for (String write : List.of(
                "INSERT INTO event_journal SELECT * FROM event_journal",
                "INSERT INTO signing_log SELECT * FROM signing_log",
                "INSERT INTO equivocation SELECT * FROM equivocation",
                "DELETE FROM pending_vote",
                "UPDATE chain SET node_key = NULL")) {
            String setting = server.database.run(connection -> {
                Sql.update(connection, "SET synchronous_commit = " + ofServer);
                connection.setAutoCommit(false);
                Sql.update(connection, write);
                return Sql.first(connection, "SHOW synchronous_commit", row -> row.getString(1))
                        .orElseThrow();
            });

            assertThat(setting).as(write).isEqualTo(atCommit);
        }
    }

    private static void put(long first, long last) {
        journal.put(
                first,
                LongStream.rangeClosed(first, last)
                        .mapToObj(number -> new byte[] {(byte) number})
                        .toList());
    }

    private static void remove(long first, long last) {
        server.executeWithoutTriggers(
                "DELETE FROM event_journal WHERE sequence_number BETWEEN " + first + " AND " + last);
    }
}
