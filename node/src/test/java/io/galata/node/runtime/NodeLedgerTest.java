package io.galata.node.runtime;

import static java.math.BigInteger.ZERO;
import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;

import ch.qos.logback.classic.Logger;
import ch.qos.logback.classic.spi.ILoggingEvent;
import ch.qos.logback.core.read.ListAppender;
import io.galata.chain.block.BlockProcessor;
import io.galata.chain.block.PendingVotes;
import io.galata.chain.block.Senders;
import io.galata.chain.block.Templates;
import io.galata.chain.pool.Pool;
import io.galata.chain.pool.PoolLog;
import io.galata.chain.pool.TransactionPool;
import io.galata.chain.store.ChainStore;
import io.galata.ethereum.bytes.Bytes;
import io.galata.ethereum.transaction.Transaction;
import io.galata.ethereum.transaction.TransactionBody;
import io.galata.protocol.Validators;
import io.galata.protocol.chain.ChainTip;
import io.galata.protocol.genesis.GenesisFile;
import io.galata.protocol.header.IbftBlock;
import io.galata.protocol.header.Vote;
import java.nio.charset.StandardCharsets;
import java.nio.file.Path;
import java.time.Duration;
import java.time.Instant;
import java.time.InstantSource;
import java.util.List;
import java.util.Optional;
import java.util.OptionalLong;
import java.util.concurrent.ArrayBlockingQueue;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ThreadPoolExecutor;
import java.util.concurrent.TimeUnit;
import java.util.stream.Stream;
import org.apache.pekko.actor.typed.ActorSystem;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;
import org.slf4j.LoggerFactory;

/** Gas and the round's timeout are all but endless here, so only cancelling frees the block thread. */
class NodeLedgerTest {
    private static final Validators VALIDATORS = new Validators(4);
    private static final Duration PATIENCE = Duration.ofSeconds(60);
    private static final long GAS_LIMIT = 1L << 52;
    private static final long TARGET = GAS_LIMIT + 7;
    private static final String ENDLESS_LOOP = "5b600056";

    /** Asks modexp for 3 to a power of 1 MiB, under a modulus of 32 KiB. */
    private static final String DAYS_OF_MODEXP = "6001600052" + "62100000602052" + "618000604052" + "6003606053"
            + "60ff606153" + "60ff6210006153" + "60ff6210806053" + "600080" + "62108061" + "600060055afa";

    private final ListAppender<ILoggingEvent> log = new ListAppender<>();
    private final Logger logger = (Logger) LoggerFactory.getLogger(NodeLedger.class);
    private volatile Instant now = Instant.ofEpochSecond(1000);
    private volatile Thread blockThread;
    private final ThreadPoolExecutor executor =
            new ThreadPoolExecutor(1, 1, 0, TimeUnit.SECONDS, new ArrayBlockingQueue<>(4), task -> {
                Thread thread = new Thread(task);
                thread.setDaemon(true);
                blockThread = thread;
                return thread;
            });

    private ActorSystem<Pool.Command> system;
    private ChainStore store;
    private ChainTip tip;
    private TransactionPool pool;
    private NodeLedger ledger;

    @BeforeEach
    void start(@TempDir Path folder) {
        String json = VALIDATORS
                .genesisJson("\"berlinBlock\": 0, \"ibft2\": {\"requesttimeoutseconds\": 3600}", List.of())
                .replace("0x5f5e100", "0x" + Long.toHexString(GAS_LIMIT));
        store = new ChainStore(folder, GenesisFile.parse(json.getBytes(StandardCharsets.UTF_8)));
        tip = store.load();
        store.publish(tip);
        InstantSource clock = () -> now;
        Senders senders = new Senders();
        PoolLog poolLog = new PoolLog();
        system = ActorSystem.create(Pool.create(clock, gossip -> {}, poolLog), "ledger");
        pool = new TransactionPool(
                system,
                system,
                store,
                senders,
                ZERO,
                new Templates(clock, OptionalLong.of(TARGET)),
                Runnable::run,
                poolLog);
        ledger = new NodeLedger(
                new BlockProcessor(store, senders),
                blocks -> new CompletableFuture<>(),
                pool,
                new PendingVotes(new NoVotes()),
                VALIDATORS.address(0),
                new BlockSizer(System::nanoTime),
                new UnsharedTarget(),
                executor,
                clock);
        executor.prestartCoreThread();
        log.start();
        logger.addAppender(log);
    }

    @AfterEach
    void stop() {
        logger.detachAppender(log);
        executor.shutdownNow();
        system.terminate();
        store.close();
    }

    @ParameterizedTest
    @ValueSource(strings = {ENDLESS_LOOP, DAYS_OF_MODEXP})
    void anAbandonedCheckFreesTheThreadAndNamesItsCauseOnce(String code) {
        Transaction slow = create(code, GAS_LIMIT);
        CompletableFuture<?> check = ledger.check(tip, blockOf(slow), true);
        awaitThreadIn(code.equals(ENDLESS_LOOP) ? "Interpreter" : "ModularPower");
        now = now.plusSeconds(3600);

        check.cancel(false);

        assertNextBlockIsChecked();
        assertThat(log.list)
                .singleElement()
                .extracting(ILoggingEvent::getFormattedMessage)
                .asString()
                .startsWith("Abandoned the check of block 1")
                .contains("built by " + VALIDATORS.address(1), "3600000 ms", "executing transaction " + slow.hash());
    }

    @Test
    void aFreshProposalWithAHugePrecompileCallIsRefusedWithoutRunningIt() {
        assertThat(ledger.check(tip, blockOf(create(DAYS_OF_MODEXP, GAS_LIMIT)), false))
                .succeedsWithin(PATIENCE)
                .asString()
                .contains("is above this node's limit of 10000000");
    }

    @ParameterizedTest
    @ValueSource(booleans = {true, false})
    void aCancelledBuildOrSearchFreesTheThreadAndEvictsNothing(boolean build) {
        Transaction slow = create(ENDLESS_LOOP, GAS_LIMIT);
        submit(slow);
        CompletableFuture<?> work = build ? ledger.build(tip, 0) : ledger.findWork(tip);
        awaitThreadIn("Interpreter");

        work.cancel(false);

        assertNextBlockIsChecked();
        assertThat(pool.find(slow.hash())).succeedsWithin(PATIENCE).isEqualTo(Optional.of(slow));
    }

    @Test
    void cancelledTasksLeaveTheQueue() {
        IbftBlock slow = blockOf(create(ENDLESS_LOOP, GAS_LIMIT));
        CompletableFuture<?> running = ledger.check(tip, slow, false);
        awaitThreadIn("Interpreter");
        for (int round = 1; round < 100; round++) {
            ledger.check(tip, slow.inRound(round), false).cancel(false);
        }
        assertThat(executor.getQueue()).isEmpty();

        running.cancel(false);
        assertNextBlockIsChecked();
    }

    @Test
    void thePoolAndTheBuilderBothUseTheTargetGasLimit() throws Exception {
        Transaction wholeBlock = create("", TARGET);
        submit(wholeBlock);

        IbftBlock block = ledger.build(tip, 0).get();

        assertThat(block.header().fields().gasLimit()).isEqualTo(TARGET);
        assertThat(block.transactions()).containsExactly(wholeBlock);
    }

    private void submit(Transaction transaction) {
        assertThat(pool.submit(List.of(transaction))).succeedsWithin(PATIENCE).isEqualTo(List.of(Optional.empty()));
    }

    private void assertNextBlockIsChecked() {
        assertThat(ledger.check(tip, Validators.emptyBlock(tip, VALIDATORS.address(2), 1), false))
                .succeedsWithin(PATIENCE)
                .isEqualTo(Optional.empty());
    }

    private void awaitThreadIn(String simpleName) {
        await().atMost(Duration.ofMinutes(3))
                .until(() -> Stream.of(blockThread.getStackTrace())
                        .anyMatch(frame -> frame.getClassName().endsWith("." + simpleName)));
    }

    /** Its roots are wrong, which nobody can know before its transaction ends. */
    private IbftBlock blockOf(Transaction transaction) {
        return new IbftBlock(
                Validators.emptyBlock(tip, VALIDATORS.address(1), 0).header(), List.of(transaction), false);
    }

    private static Transaction create(String code, long gas) {
        return TransactionBody.legacy(null, 0, ZERO, gas, null, ZERO, Bytes.fromHex(code))
                .sign(Validators.keyOf("sender"));
    }

    private static final class NoVotes implements PendingVotes.Storage {
        @Override
        public List<Vote> load() {
            return List.of();
        }

        @Override
        public void save(List<Vote> votes) {
            throw new UnsupportedOperationException("nobody votes here");
        }
    }
}
