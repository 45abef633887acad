package io.galata.node.storage;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.awaitility.Awaitility.await;

import io.galata.ethereum.bytes.Bytes;
import io.galata.ethereum.bytes.Hex;
import io.galata.gateway.management.Evidence;
import io.galata.gateway.management.watch.Troubles;
import io.galata.node.setup.Ports;
import io.galata.protocol.Validators;
import io.galata.protocol.chain.ChainTip;
import io.galata.protocol.driver.SignedBefore;
import io.galata.protocol.header.IbftBlock;
import io.galata.protocol.instance.Effect;
import io.galata.protocol.instance.LogEntry;
import io.galata.protocol.message.Dialect;
import io.galata.protocol.message.Message;
import io.galata.protocol.message.Message.Prepare;
import io.galata.protocol.message.PreparedBlock;
import io.galata.validator.log.JdbcSigningLog;
import io.galata.validator.log.SigningLog;
import java.io.IOException;
import java.nio.file.Path;
import java.sql.Connection;
import java.sql.ResultSet;
import java.sql.SQLException;
import java.util.List;
import java.util.Objects;
import java.util.concurrent.atomic.AtomicLong;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** The signing log on real Postgres. */
class SigningLogTest {
    private static final Validators VALIDATORS = new Validators(4);
    private static final ChainTip GENESIS = VALIDATORS.tip();

    @TempDir
    private static Path folder;

    private static EmbeddedDatabase server;
    private static Database database;

    private final LogEntry prepare = prepare(GENESIS, 1);
    private final Troubles troubles = new Troubles();
    private DatabaseKeeper keeper;
    private JdbcSigningLog log;

    @BeforeAll
    static void startPostgres() {
        server = new EmbeddedDatabase(new DataFolder(folder), Ports.anyFree());
        database = new Database(server.login());
        database.migrate();
    }

    @AfterAll
    static void stopPostgres() throws IOException {
        server.close();
    }

    @BeforeEach
    void open() {
        execute("DELETE FROM signing_log");
        keeper = newKeeper();
        log = logOn(keeper);
    }

    @AfterEach
    void close() {
        keeper.close();
    }

    @Test
    void theEmbeddedServerSyncsItsCommitsAndWantsAPassword() {
        assertThat(query("SELECT current_setting('fsync') || current_setting('synchronous_commit')"))
                .isEqualTo("onon");
        Database stranger = new Database(new Database.Login(server.login().url(), "postgres", "guess"));
        assertThatThrownBy(() -> stranger.run(Connection::getCatalog))
                .hasMessageContaining("password authentication failed");
    }

    @Test
    void entriesLastUntilTheNextHeightSignsSomething() {
        ChainTip next = GENESIS.after(
                Validators.emptyBlock(GENESIS, VALIDATORS.address(0), 0).header());
        store(log, GENESIS, prepare);
        assertThat(load(log, GENESIS)).containsExactly(prepare);
        assertThat(load(log, next)).isEmpty();

        store(log, next, prepare(next, 2));
        assertThat(read(log, GENESIS)).isEqualTo(new SignedBefore(List.of(), List.of(), 2));
    }

    @Test
    void whatWasSignedBeforeAnEditToTheProfileComesBackApart() {
        ChainTip edited =
                VALIDATORS.genesis("\"ibft2\": {\"profile\": \"compact\"}").tip();
        store(log, GENESIS, prepare);

        assertThat(read(log, edited))
                .isEqualTo(new SignedBefore(
                        List.of(),
                        List.of(new SignedBefore.Earlier(GENESIS.committee().id(), prepare.message())),
                        1));
    }

    @Test
    void aCommitDoesNotRepeatItsProposalsBlockAndStillComesBackWithIt() {
        IbftBlock block = Validators.emptyBlock(GENESIS, VALIDATORS.address(3), 3);
        Dialect dialect = Dialect.of(GENESIS.committee());
        Message.Proposal proposal = dialect.proposal(VALIDATORS.key(3), block, null);
        List<Message.Prepare> prepares =
                List.of(dialect.prepare(VALIDATORS.key(0), block), dialect.prepare(VALIDATORS.key(1), block));
        LogEntry commit = new LogEntry(
                dialect.commit(VALIDATORS.key(3), block),
                new PreparedBlock(dialect.certificate(block, proposal, prepares), block));
        LogEntry roundChange = new LogEntry(dialect.roundChange(VALIDATORS.key(3), 3, null, null), null);
        for (LogEntry entry : List.of(roundChange, new LogEntry(proposal, null), commit)) {
            store(log, GENESIS, entry);
        }

        assertThat(load(log, GENESIS)).containsExactly(new LogEntry(proposal, null), commit, roundChange);
        assertThat(Integer.parseInt(query("SELECT length(entry) FROM signing_log WHERE message_type = 2")))
                .isLessThan(commit.encode(null).length - block.encode().length + 8);

        execute("DELETE FROM signing_log WHERE message_type = 0");
        assertThat(load(log, GENESIS)).as("this process remembers").hasSize(3);
        execute("DELETE FROM signing_log WHERE message_type = 0");
        assertThatThrownBy(() -> logOn(keeper)).hasMessageContaining("has lost the block of its Commit in round 3");
    }

    @Test
    void aSecondMessageForOneStepIsNeverStored() {
        store(log, GENESIS, prepare);

        assertThatThrownBy(() -> store(log, GENESIS, prepare(GENESIS, 99))).hasMessageContaining("duplicate key");
    }

    @Test
    void ofTwoProcessesOnOneDatabaseOnlyOneSignsAndTheOtherLearnsWhatItSigned() {
        assertThatThrownBy(() -> new DatabaseKeeper(database, new Troubles(), Runnable::run, () -> {}))
                .hasMessageContaining("another Galata process");

        LogEntry forgetful = new LogEntry(Message.RoundChange.by(VALIDATORS.key(3), 1, 1, null), null);
        endTheLocksSession();
        try (DatabaseKeeper twins = newKeeper()) {
            store(logOn(twins), GENESIS, prepare);

            assertThatThrownBy(() -> store(log, GENESIS, forgetful)).hasCauseInstanceOf(SQLException.class);

            assertThatThrownBy(() -> load(log, GENESIS)).hasMessageContaining("another Galata process");
        }
        await().untilAsserted(() ->
                assertThatThrownBy(() -> store(log, GENESIS, forgetful)).hasMessageContaining("lock was lost"));
        assertThat(load(log, GENESIS)).containsExactly(prepare);
    }

    @Test
    void whatAStandbyLacksIsWrittenAgainUnasked() {
        store(log, GENESIS, prepare);
        execute("DELETE FROM signing_log");
        endTheLocksSession();

        keeper.watch(log::mend);

        assertThat(query("SELECT count(*) FROM signing_log")).isEqualTo("1");
        assertThat(load(log, GENESIS)).containsExactly(prepare);
        assertThat(troubles.current()).isEmpty();
    }

    @Test
    void nothingIsLoadedOrSignedUntilTheJournalHasCaughtUp() {
        AtomicLong head = new AtomicLong(1);
        keeper.holdJournalTo(head::get, () -> {});
        keeper.watch(log::mend);

        await().untilAsserted(() ->
                assertThatThrownBy(() -> load(log, GENESIS)).hasMessageContaining("journal is being checked"));
        head.set(0);
        assertThat(load(log, GENESIS)).isEmpty();
    }

    @Test
    void aLoginThatTakesAnotherRoleCanHoldTheLock() throws SQLException {
        keeper.close();
        execute(
                "CREATE ROLE owner; CREATE ROLE app LOGIN NOINHERIT PASSWORD 'app' IN ROLE owner; ALTER ROLE app SET role = owner");
        AdvisoryLock lock =
                new AdvisoryLock(new Database(new Database.Login(server.login().url(), "app", "app")).source());

        try (Connection held = await().ignoreException(SQLException.class).until(lock::take, Objects::nonNull)) {
            AdvisoryLock.requireHeld(held);
            assertThat(Sql.first(held, "SELECT current_user", row -> row.getString(1)))
                    .contains("owner");
        }
    }

    @Test
    void aSessionThatThisProcessGaveUpDoesNotKeepItOut() throws SQLException {
        keeper.close();
        AdvisoryLock lock = new AdvisoryLock(database.source());
        try (Connection lingering = await().ignoreExceptions().until(lock::take, Objects::nonNull);
                Connection next = await().ignoreExceptions().until(lock::take, Objects::nonNull)) {
            assertThat(lingering.isValid(10)).isFalse();
            AdvisoryLock.requireHeld(next);
        }
    }

    @Test
    void equivocationIsKeptOnceAndCounted() {
        EvidenceTable table = new EvidenceTable(database);
        Effect.Equivocation proof = new Effect.Equivocation(
                prepare.message().signed(), prepare(GENESIS, 99).message().signed());
        table.add(proof);
        table.add(proof);

        assertThat(query("SELECT times FROM equivocation")).isEqualTo("2");
        assertThat(query("SELECT '0x' || encode(second_signed, 'hex') FROM equivocation"))
                .isEqualTo(Hex.encode(proof.second().encode()));
        assertThat(new EvidenceTable(database).all())
                .isEqualTo(table.all())
                .containsExactly(new Evidence(
                        VALIDATORS.address(3),
                        1,
                        0,
                        "PREPARE",
                        Bytes.of(proof.first().encode()),
                        Bytes.of(proof.second().encode()),
                        2));
    }

    /** The server lets go of a closed connection's lock a moment later. */
    private DatabaseKeeper newKeeper() {
        return await().ignoreExceptions()
                .until(() -> new DatabaseKeeper(database, troubles, Runnable::run, () -> {}), Objects::nonNull);
    }

    private static JdbcSigningLog logOn(DatabaseKeeper keeper) {
        JdbcSigningLog opened = new JdbcSigningLog(keeper, VALIDATORS.address(3), Runnable::run);
        load(opened, GENESIS);
        return opened;
    }

    private static void endTheLocksSession() {
        execute("SELECT pg_terminate_backend(pid, 10000) FROM pg_locks WHERE locktype = 'advisory'");
    }

    private static LogEntry prepare(ChainTip parent, long timestamp) {
        return new LogEntry(
                Prepare.by(VALIDATORS.key(3), Validators.emptyBlock(parent, VALIDATORS.address(0), 0, timestamp, null)),
                null);
    }

    private static void store(SigningLog into, ChainTip parent, LogEntry entry) {
        into.store(parent.committee(), List.of(entry)).toCompletableFuture().join();
    }

    private static List<LogEntry> load(SigningLog from, ChainTip parent) {
        return read(from, parent).entries();
    }

    private static SignedBefore read(SigningLog from, ChainTip parent) {
        return from.load(parent.committee()).toCompletableFuture().join();
    }

    private static void execute(String sql) {
        database.run(connection -> connection.createStatement().execute(sql));
    }

    private static String query(String sql) {
        return database.run(connection -> {
            ResultSet row = connection.createStatement().executeQuery(sql);
            row.next();
            return row.getString(1);
        });
    }
}
