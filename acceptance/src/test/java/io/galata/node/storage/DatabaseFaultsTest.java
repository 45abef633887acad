package io.galata.node.storage;

import static io.galata.node.Chains.eventually;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import ch.qos.logback.classic.Level;
import ch.qos.logback.classic.Logger;
import ch.qos.logback.classic.spi.ILoggingEvent;
import ch.qos.logback.core.AppenderBase;
import com.fasterxml.jackson.databind.JsonNode;
import io.galata.ethereum.transaction.Transaction;
import io.galata.gateway.management.watch.Troubles;
import io.galata.node.Chains;
import io.galata.node.runtime.Node;
import io.galata.node.setup.Resources;
import io.galata.node.setup.UserFiles;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.sql.Connection;
import java.sql.SQLException;
import java.time.Duration;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CopyOnWriteArrayList;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.slf4j.LoggerFactory;

/** A validator whose database misbehaves. It begins each test with three blocks. */
@Tag("slow")
class DatabaseFaultsTest {
    private static final Duration SOME_RETRIES = Duration.ofSeconds(5);
    private static final Logger TROUBLES = (Logger) LoggerFactory.getLogger(Troubles.class);
    private static final String LOCKS = "SELECT count(*) FROM pg_locks WHERE locktype = 'advisory' AND granted";

    @TempDir
    private static Path serversFolder;

    private static Server server;

    private final List<String> log = new CopyOnWriteArrayList<>();
    private final AppenderBase<ILoggingEvent> appender = new AppenderBase<>() {
        @Override
        protected void append(ILoggingEvent event) {
            log.add(event.getFormattedMessage());
        }
    };

    @TempDir
    private Path folder;

    private SoleValidator validator;

    @BeforeAll
    static void startPostgres() {
        server = new Server(serversFolder);
    }

    @AfterAll
    static void stopPostgres() throws IOException {
        server.close();
    }

    @BeforeEach
    void start() throws IOException {
        eventually().until(() -> server.query(LOCKS), "0"::equals);
        server.empty();
        validator = new SoleValidator(folder, server.login());
        validator.start();
        validator.growTo(3);
        appender.start();
        TROUBLES.setLevel(Level.INFO);
        TROUBLES.addAppender(appender);
    }

    @AfterEach
    void stop() throws IOException {
        TROUBLES.detachAppender(appender);
        TROUBLES.setLevel(null);
        validator.close();
    }

    @Test
    void aDatabaseThatFailsOverIsRewoundOrIsEmptiedIsRefilledWhileTheChainIsIdle() throws IOException {
        server.copyToStandby();
        validator.growTo(5);
        List<String> seen = Chains.hashesAndRoots(validator.rpc(), 5);

        server.failOver();
        eventually().until(server::journal, "1 2 3 4 5"::equals);
        validator.growTo(6);

        server.execute("DELETE FROM event_journal WHERE sequence_number > 2");
        eventually().until(server::journal, "1 2 3 4 5 6"::equals);
        server.empty();
        eventually().ignoreExceptions().until(server::journal, "1 2 3 4 5 6"::equals);
        validator.growTo(7);

        validator.stop();
        UserFiles.deleteTree(validator.data.state());
        validator.start();
        assertThat(Chains.hashesAndRoots(validator.rpc(), 7)).startsWith(seen.toArray(String[]::new));
    }

    @Test
    void gapsAndALostEndAreFilledFromTheStoreByANodeAndByAnExport() throws IOException {
        validator.growTo(6);
        validator.stop();
        remove("1, 3, 4, 6");
        try (Resources resources = new Resources()) {
            assertThat(Storage.offline(validator.settings(0, validator.data.root()), resources)
                            .mendedJournalHeight())
                    .isEqualTo(6);
        }
        assertThat(server.journal()).isEqualTo("1 2 3 4 5 6");

        remove("2, 5, 6");
        validator.start();
        validator.growTo(7);

        assertThat(server.journal()).isEqualTo("1 2 3 4 5 6 7");
    }

    @Test
    void aGapThatTheStoreCannotFillWaitsForAPeerAndTheBlocksAboveItAreKept() throws IOException {
        Node follower = validator.startFollower();
        Chains.awaitHead(validator.rpc(1), 3);
        follower.close();
        validator.growTo(5);
        List<String> seen = Chains.hashesAndRoots(validator.rpc(), 5);
        validator.stop();
        remove("2, 3");
        UserFiles.deleteTree(validator.data.state());
        Files.delete(validator.data.highWaterMark());

        validator.start();
        assertThat(reasonOf("blocks-lost")).contains("has block 1", "had reached 5");
        validator.startFollower();

        validator.awaitState("healthy");
        assertThat(Chains.hashesAndRoots(validator.rpc(), 5)).isEqualTo(seen);
        validator.growTo(6);
        eventually().until(() -> server.query("SELECT count(*) FROM stranded_block"), "0"::equals);
    }

    @Test
    void withoutDatabaseAndStoreItStartsNoSecondChainUnlessToldTo() throws IOException {
        validator.stop();
        server.empty();
        UserFiles.deleteTree(validator.data.state());

        validator.start();
        assertThat(reasonOf("blocks-lost"))
                .contains("had reached 3", validator.data.highWaterMark().toString());
        eventually().during(SOME_RETRIES).until(() -> server.query("SELECT count(*) FROM signing_log"), "0"::equals);

        validator.stop();
        Files.delete(validator.data.highWaterMark());
        validator.start();
        Chains.awaitHead(validator.rpc(), 1);
    }

    @Test
    void aReadOnlyServerIsNoticedWithoutAWriteAndToldOfOnce() throws IOException {
        setReadOnly("on");
        try {
            assertThat(reasonOf("database-refusing")).contains("read-only");
            eventually()
                    .during(SOME_RETRIES)
                    .until(() -> !validator.status().get("ready").asBoolean());
        } finally {
            setReadOnly("off");
        }

        validator.growTo(4);
        validator.awaitState("healthy");
        assertThat(log).hasSize(2).endsWith("The database is back");
    }

    @ParameterizedTest
    @CsvSource({"signing_log, database-refusing", "event_journal, chain-failing"})
    void aFullServerIsToldOfOnceAndSoIsTheEnd(String table, String state) throws IOException {
        server.execute("""
                CREATE FUNCTION no_space() RETURNS trigger LANGUAGE plpgsql AS $$
                  BEGIN RAISE disk_full USING MESSAGE = 'No space left on device'; END $$;
                CREATE TRIGGER no_space BEFORE INSERT ON %s EXECUTE FUNCTION no_space()""".formatted(table));
        Transaction waiting = validator.send();

        assertThat(reasonOf(state)).contains("No space left on device").hasSizeLessThan(400);
        eventually().during(SOME_RETRIES).until(() -> log.size() == 1);
        server.execute("DROP FUNCTION no_space CASCADE");

        Chains.awaitReceipt(validator.rpc(), waiting);
        validator.awaitState("healthy");
        assertThat(log).hasSize(2);
    }

    @Test
    void aLostLockIsTakenAgainAndItsAbsenceHasAState() throws IOException, SQLException {
        server.restart();
        eventually().until(() -> server.query(LOCKS), "1"::equals);
        assertThatThrownBy(() -> Node.start(validator.settings(2, folder.resolve("twin")), new CompletableFuture<>()))
                .hasMessageContaining("another Galata process");

        try (Connection rival = server.database.source().getConnection()) {
            Sql.update(
                    rival,
                    "SELECT pg_terminate_backend(pid), pg_advisory_lock(?) FROM pg_locks WHERE locktype = 'advisory'",
                    AdvisoryLock.KEY);
            assertThat(reasonOf("database-in-use")).contains("another Galata process");
        }

        validator.growTo(4);
        validator.awaitState("healthy");
    }

    private String reasonOf(String state) {
        JsonNode status = validator.awaitState(state);
        assertThat(status.get("ready").asBoolean()).isFalse();
        return status.get("reason").asText();
    }

    private static void remove(String numbers) {
        server.executeWithoutTriggers("DELETE FROM event_journal WHERE sequence_number IN (" + numbers + ")");
    }

    private static void setReadOnly(String value) {
        server.execute("ALTER SYSTEM SET default_transaction_read_only = " + value);
        server.execute("SELECT pg_reload_conf()");
    }
}
