package io.galata.chain.block;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import com.sun.management.ThreadMXBean;
import io.galata.chain.TestChain;
import io.galata.ethereum.crypto.PrivateKey;
import io.galata.ethereum.execution.Rejection;
import io.galata.ethereum.transaction.Transaction;
import io.galata.protocol.Validators;
import io.galata.protocol.chain.BlockTemplate;
import io.galata.protocol.genesis.GenesisFile;
import io.galata.protocol.header.IbftBlock;
import java.lang.management.ManagementFactory;
import java.nio.charset.StandardCharsets;
import java.nio.file.Path;
import java.time.Instant;
import java.util.List;
import java.util.Optional;
import java.util.concurrent.CancellationException;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.function.BooleanSupplier;
import java.util.stream.LongStream;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** What a faulty proposer's block can cost a validator. */
class CostlyBlocksTest {
    private static final Validators VALIDATORS = new Validators(4);
    private static final PrivateKey ALICE = Validators.keyOf("alice");
    private static final PrivateKey BOB = Validators.keyOf("bob");
    private static final long HEAP_PER_BLOCK = 8 << 20;

    /** Asks modexp for a modulus of 64 KiB. That costs 22 million gas, and is quick as the modulus is zero. */
    private static final String DEAR_PRECOMPILE = "62010000604052" + "6000806060600060055afa";

    private static final String LONG_LOG = "622000006000a0";
    private static final String LOOP = "5b600056";

    private TestChain chain;
    private BlockProcessor processor;

    @BeforeEach
    void start(@TempDir Path folder) {
        String json = VALIDATORS
                .genesisJson("\"berlinBlock\": 0, \"ibft2\": {}", List.of(ALICE.address(), BOB.address()))
                .replace("0x5f5e100", "0x1fffffffffffff");
        chain = new TestChain(folder, GenesisFile.parse(json.getBytes(StandardCharsets.UTF_8)));
        processor = new BlockProcessor(chain.store, new Senders(), HEAP_PER_BLOCK);
    }

    @AfterEach
    void stop() {
        chain.close();
    }

    @ParameterizedTest
    @CsvSource({DEAR_PRECOMPILE + ", a precompile call of 22369621 gas", LONG_LOG + ", the 8 MiB of heap"})
    void thisNodesLimitsRefuseOnlyAFreshBlock(String code, String cause) throws Exception {
        IbftBlock block = builtWithoutLimits(List.of(create(ALICE, code)));

        assertThat(check(block, false, () -> false).orElseThrow()).contains(cause);
        assertThat(check(block, true, () -> false)).isEmpty();
        assertThat(new BlockProcessor(chain.store, new Senders(), HEAP_PER_BLOCK)
                        .replay(chain.tip(), VALIDATORS.seal(block))
                        .number())
                .isEqualTo(1);
    }

    /** The call's input is nearly 2 GiB of memory that was paid for and never allocated. */
    @Test
    void nodesWithEnoughHeapShareOneLimitAndAnyOtherIsWarned() {
        assertThat(BlockProcessor.heapPerBlock(64L << 30)).isEqualTo(BlockProcessor.heapPerBlock(950 << 20));
        assertThat(BlockProcessor.heapPerBlock(512 << 20)).isEqualTo(128 << 20);
        assertThat(BlockProcessor.warnOfHeap(950 << 20)).isEmpty();
        assertThat(BlockProcessor.warnOfHeap(512 << 20).orElseThrow()).contains("512 MiB", "1 GiB");
    }

    @Test
    void aPrecompilesInputIsNotCopiedToFindItsPrice() {
        Transaction greedy = TestChain.call(ALICE, 0, 0, 1L << 52, null, "600080637fff0000600060025afa");
        ThreadMXBean threads = (ThreadMXBean) ManagementFactory.getThreadMXBean();
        long before = threads.getCurrentThreadAllocatedBytes();

        IbftBlock block = build(List.of(greedy), () -> false, () -> false).block();

        assertThat(block.header().fields().gasUsed()).isEqualTo(1L << 52);
        assertThat(threads.getCurrentThreadAllocatedBytes() - before).isLessThan(1L << 30);
    }

    @Test
    void aBuilderEvictsWhatOutgrowsTheHeapAndTakesTheRest() {
        Transaction greedy = create(ALICE, LONG_LOG);
        Transaction modest = TestChain.transfer(BOB, 0, 0);

        BlockBuilder.Built built = build(List.of(greedy, modest), () -> false, () -> false);

        assertThat(built.unfit().get(greedy).reason()).isEqualTo(Rejection.Reason.HEAP_LIMIT);
        assertThat(built.block().transactions()).containsExactly(modest);
    }

    @Test
    void anAbandonedCheckSaysWhereItWasAndLeavesNothingForTheNext() throws Exception {
        Transaction slow = TestChain.call(ALICE, 0, 0, 2_000_000, null, LOOP);
        IbftBlock block = builtWithoutLimits(List.of(slow));

        assertThatThrownBy(() -> check(block, false, after(10)))
                .isInstanceOf(CancellationException.class)
                .hasMessage("executing transaction " + slow.hash());
        assertThatThrownBy(() -> check(block, true, after(10))).isInstanceOf(CancellationException.class);
        assertThat(check(block, true, () -> false)).isEmpty();
    }

    @Test
    void recoveringSendersCanBeAbandoned() throws Exception {
        IbftBlock block = IbftBlock.decode(builtWithoutLimits(transfers(15)).encode());

        assertThatThrownBy(() -> check(block, false, after(5))).hasMessage("recovering its senders");
        assertThat(block.transactions()).filteredOn(Transaction::knowsSender).hasSize(5);
    }

    @Test
    void recoveringSendersOnOtherThreadsCanBeAbandoned() throws Exception {
        IbftBlock block = IbftBlock.decode(builtWithoutLimits(transfers(64)).encode());

        assertThatThrownBy(() -> check(block, false, after(5)))
                .isInstanceOf(CancellationException.class)
                .hasMessage("recovering its senders");
        assertThat(block.transactions()).filteredOn(Transaction::knowsSender).hasSizeLessThanOrEqualTo(5);
    }

    @Test
    void aCancelledBuildStopsInOvertimeToo() {
        List<Transaction> candidates = List.of(create(ALICE, LOOP), TestChain.call(BOB, 0, 0, 4_000_000, null, LOOP));

        assertThatThrownBy(() -> build(candidates, () -> true, after(10))).isInstanceOf(CancellationException.class);
    }

    @Test
    void aResultOutlastsTheBlocksOfThreeLaterRounds() throws Exception {
        IbftBlock locked = builtWithoutLimits(transfers(1));
        check(locked, false, () -> false);
        for (int count = 2; count <= 4; count++) {
            assertThat(check(builtWithoutLimits(transfers(count)), false, () -> false))
                    .isEmpty();
        }

        assertThat(check(locked.inRound(4), true, () -> true)).isEmpty();
    }

    @Test
    void anotherBodyDoesNotGetTheResultOfItsHeader() throws Exception {
        IbftBlock block = builtWithoutLimits(transfers(1));
        check(block, false, () -> false);
        Transaction other = TestChain.transfer(BOB, 0, 0);
        IbftBlock swapped = new IbftBlock(block.header(), List.of(other), false);

        assertThat(check(swapped, false, () -> false).orElseThrow()).startsWith("its stateRoot is");
        assertThatThrownBy(() -> processor.replay(chain.tip(), VALIDATORS.seal(swapped)))
                .isInstanceOf(InvalidBlockException.class);
        assertThat(other.sender()).contains(BOB.address());
        assertThat(check(block, false, () -> true)).isEmpty();
    }

    private Optional<String> check(IbftBlock block, boolean repeated, BooleanSupplier cancelled) {
        return processor.check(chain.tip(), block, repeated, Instant.MAX, cancelled);
    }

    private BlockBuilder.Built build(
            List<Transaction> candidates, BooleanSupplier outOfTime, BooleanSupplier cancelled) {
        return new BlockBuilder(processor, VALIDATORS.address(0))
                .build(template(), 0, null, candidates, outOfTime, cancelled);
    }

    private IbftBlock builtWithoutLimits(List<Transaction> transactions) throws Exception {
        BlockRun run = chain.processor.begin(template(), VALIDATORS.address(0), () -> false);
        transactions.forEach(
                transaction -> assertThat(run.apply(transaction, () -> false)).isEmpty());
        BlockRun.Outcome outcome = run.finish();
        return template().fill(VALIDATORS.address(0), null, 0, outcome.body(), outcome.requestsHash());
    }

    private BlockTemplate template() {
        return new BlockTemplate(chain.tip(), chain.tip().nextTimestamp(0));
    }

    private static Transaction create(PrivateKey sender, String code) {
        return TestChain.call(sender, 0, 0, 50_000_000, null, code);
    }

    private static List<Transaction> transfers(int count) {
        return LongStream.range(0, count)
                .mapToObj(nonce -> TestChain.transfer(ALICE, nonce, 0))
                .toList();
    }

    /** True once it has been asked this often. */
    private static BooleanSupplier after(int times) {
        AtomicInteger left = new AtomicInteger(times);
        return () -> left.decrementAndGet() < 0;
    }
}
