package io.galata.chain.pool;

import static io.galata.chain.TestChain.transfer;
import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;

import io.galata.chain.TestChain;
import io.galata.ethereum.bytes.Address;
import io.galata.ethereum.bytes.Bytes;
import io.galata.ethereum.bytes.Hash;
import io.galata.ethereum.crypto.Keccak;
import io.galata.ethereum.crypto.PrivateKey;
import io.galata.ethereum.execution.Rejection;
import io.galata.ethereum.rlp.Rlp;
import io.galata.ethereum.transaction.Authorization;
import io.galata.ethereum.transaction.Transaction;
import io.galata.ethereum.transaction.TransactionBody;
import io.galata.ethereum.transaction.TransactionType;
import io.galata.protocol.Validators;
import io.galata.protocol.header.IbftBlock;
import java.math.BigInteger;
import java.nio.file.Path;
import java.time.Duration;
import java.time.Instant;
import java.util.ArrayDeque;
import java.util.Deque;
import java.util.List;
import java.util.Optional;
import java.util.concurrent.CompletionStage;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.stream.LongStream;
import java.util.stream.Stream;
import org.apache.pekko.actor.testkit.typed.javadsl.ActorTestKit;
import org.apache.pekko.actor.testkit.typed.javadsl.ManualTime;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** The pool's actor and its admission checks, on a real chain, with manual time. */
class TransactionPoolTest {
    private static final Validators VALIDATORS = new Validators(1);
    private static final PrivateKey ALICE = Validators.keyOf("alice");
    private static final long PRICE = 1_000_000_000;

    private final ActorTestKit kit = ActorTestKit.create(ManualTime.config());
    private final ManualTime time = ManualTime.get(kit.system());
    private final List<List<Transaction>> gossiped = new CopyOnWriteArrayList<>();
    private volatile Instant now = Instant.EPOCH;
    private TestChain chain;
    private TransactionPool pool;

    @BeforeEach
    void start(@TempDir Path folder) {
        chain = new TestChain(
                folder,
                VALIDATORS.genesis(
                        "\"chainId\": 1, \"londonBlock\": 0, \"pragueTime\": 0, \"ibft2\": {}", ALICE.address()));
        pool = chain.pool(kit, () -> now, gossiped::add);
    }

    @AfterEach
    void stop() {
        kit.shutdownTestKit();
        chain.close();
    }

    private List<Optional<Refusal>> submit(Transaction... transactions) {
        return pool.submit(List.of(transactions)).toCompletableFuture().join();
    }

    private List<Transaction> select() {
        return pool.select(BigInteger.ZERO, 1 << 20, Integer.MAX_VALUE)
                .toCompletableFuture()
                .join();
    }

    /** Returns once the actor has handled the timers that fell due. */
    private void pass(Duration duration) {
        now = now.plus(duration);
        time.timePasses(duration);
        select();
    }

    @Test
    void answersForEachTransactionInOrder() {
        Address to = ALICE.address();
        List<Optional<Refusal>> answers = submit(
                transfer(Validators.keyOf("pauper"), 0, PRICE),
                transfer(ALICE, 0, PRICE),
                TestChain.call(ALICE, 1, PRICE, 20_999, to, ""),
                TestChain.call(ALICE, 1, PRICE, Long.MAX_VALUE, to, ""),
                TestChain.call(ALICE, 1, PRICE, 50_000_000, to, "00".repeat(Admission.MAX_TRANSACTION_BYTES)),
                transfer(ALICE, 1, 0));

        assertThat(answers.stream()
                        .map(answer -> answer.<Object>map(refusal -> refusal instanceof Refusal.Invalid invalid
                                        ? invalid.rejection().reason()
                                        : refusal)
                                .orElse("taken")))
                .containsExactly(
                        Rejection.Reason.INSUFFICIENT_FUNDS,
                        "taken",
                        Rejection.Reason.INTRINSIC_GAS,
                        Rejection.Reason.BLOCK_GAS_LIMIT,
                        Refusal.Policy.TOO_LARGE,
                        Refusal.Policy.BELOW_LEAST_BASE_FEE);
    }

    @Test
    void batchesReachThePoolInOrderWhicheverIsCheckedFirst() {
        Deque<Runnable> lastFirst = new ArrayDeque<>();
        pool = chain.pool(kit, () -> now, gossiped::add, lastFirst::push);
        List<Transaction> all = LongStream.range(0, 5)
                .mapToObj(nonce -> transfer(ALICE, nonce, PRICE))
                .toList();
        List<CompletionStage<?>> answers =
                List.of(pool.submit(all.subList(0, 2)), pool.submit(all.subList(2, 4)), pool.submit(all.subList(4, 5)));

        lastFirst.forEach(Runnable::run);

        answers.forEach(answer -> answer.toCompletableFuture().join());
        assertThat(pool.local().toCompletableFuture().join()).isEqualTo(all);
    }

    @Test
    void gossipsItsFirstAtOnceTheNextInOneBatchAndOthersNotAtAll() {
        pool.receiveGossip(List.of(transfer(ALICE, 0, PRICE)));
        await().until(() -> !select().isEmpty());
        List<Transaction> own =
                List.of(transfer(ALICE, 1, PRICE), transfer(ALICE, 2, PRICE), transfer(ALICE, 3, PRICE));
        own.forEach(this::submit);
        assertThat(gossiped).containsExactly(own.subList(0, 1));

        pass(Pool.BATCH_DELAY);
        assertThat(gossiped).containsExactly(own.subList(0, 1), own.subList(1, 3));
        assertThat(pool.local().toCompletableFuture().join()).isEqualTo(own);
    }

    @Test
    void aFullPoolDoesNotSlowGossipAndALargeBlockDoes() {
        Transaction[] many = LongStream.range(0, 200)
                .mapToObj(nonce -> transfer(ALICE, nonce, PRICE))
                .toArray(Transaction[]::new);
        submit(many);
        submit(transfer(ALICE, 200, PRICE));
        pass(Pool.BATCH_DELAY);
        assertThat(gossiped).hasSize(2);

        pool.finalised(chain.mine(VALIDATORS, many));
        pass(Pool.BATCH_DELAY);
        submit(transfer(ALICE, 201, PRICE));
        submit(transfer(ALICE, 202, PRICE));
        pass(Pool.BATCH_DELAY);
        assertThat(gossiped).hasSize(3);
        pass(Pool.BATCH_DELAY);
        assertThat(gossiped).hasSize(4);
    }

    @Test
    void gossipGathersForLongerAsBlocksGrowButNotWithoutEnd() {
        assertThat(Stream.of(0, 199, 200, 2000, 100_000)
                        .map(size -> Pool.batchDelay(size).toMillis()))
                .containsExactly(10L, 10L, 20L, 110L, 250L);
    }

    @Test
    void whatWasSentDuringAPartitionIsGossipedAgainUntilItIsFinal() {
        Transaction transaction = transfer(ALICE, 0, PRICE);
        submit(transaction);
        pass(Pool.BATCH_DELAY);
        gossiped.clear();

        pass(Pool.REGOSSIP_AFTER);
        pass(Pool.BATCH_DELAY);
        assertThat(gossiped).containsExactly(List.of(transaction));

        pool.finalised(chain.mine(VALIDATORS, transaction));
        pass(Pool.REGOSSIP_AFTER);
        pass(Pool.BATCH_DELAY);
        assertThat(gossiped).hasSize(1);
    }

    @Test
    void aResubmittedTransactionIsGossipedAgain() {
        submit(transfer(ALICE, 0, PRICE));
        pass(Pool.BATCH_DELAY);
        assertThat(submit(transfer(ALICE, 0, PRICE))).containsExactly(Optional.of(Refusal.Policy.KNOWN));
        pass(Pool.BATCH_DELAY);

        assertThat(gossiped).hasSize(2);
    }

    @Test
    void onlyATransactionThatIsInNoBlockIsDroppedForItsNonce() {
        pool = chain.pool(kit, () -> now, gossiped::add, Runnable::run);
        Transaction overtaken = transfer(ALICE, 2, PRICE);
        submit(transfer(ALICE, 0, PRICE), transfer(ALICE, 1, PRICE), overtaken);
        List<IbftBlock> blocks = List.of(
                chain.mine(VALIDATORS, transfer(ALICE, 0, PRICE)),
                chain.mine(VALIDATORS, transfer(ALICE, 1, PRICE), transfer(ALICE, 2, 2 * PRICE)));

        // This shows the pool the new nonce before it has heard of either block.
        submit(transfer(ALICE, 3, PRICE));
        blocks.forEach(pool::finalised);

        assertThat(select()).containsExactly(transfer(ALICE, 3, PRICE));
        assertThat(chain.poolLines)
                .singleElement()
                .asString()
                .contains(overtaken.hash().toString(), "nonce_used");
    }

    @Test
    void whatTheBuilderEvictsIsLoggedWithItsLimit() {
        Transaction loop = TestChain.call(ALICE, 0, PRICE, 50_000_000, null, "5b600056");
        submit(loop);

        pool.evict(chain.build(select(), () -> true).unfit());

        assertThat(select()).isEmpty();
        assertThat(chain.poolLines)
                .singleElement()
                .asString()
                .contains(loop.hash().toString(), "requesttimeoutseconds");
        assertThat(pool.log().count(Drop.Reason.TOO_SLOW)).isOne();
    }

    @Test
    void aPeersTransactionThatALimitKeepsOutIsLogged() {
        pool.receiveGossip(List.of(transfer(ALICE, 0, 0))).toCompletableFuture().join();

        assertThat(chain.poolLines).singleElement().asString().contains("Refused", "from a peer", "zeroBaseFee");
    }

    @Test
    void aNonceThatAnAuthorizationUsedUpLeavesNoGap() {
        Address delegate = VALIDATORS.address(0);
        Hash consent = Keccak.hash(0x05, Rlp.list(Rlp.scalar(0), Rlp.bytes(delegate), Rlp.scalar(1)));
        BigInteger price = BigInteger.valueOf(PRICE);
        Transaction delegation = new TransactionBody(
                        TransactionType.SET_CODE,
                        BigInteger.ONE,
                        0,
                        price,
                        price,
                        100_000,
                        delegate,
                        BigInteger.ZERO,
                        Bytes.EMPTY,
                        List.of(),
                        BigInteger.ZERO,
                        List.of(),
                        List.of(new Authorization(BigInteger.ZERO, delegate, 1, ALICE.sign(consent))))
                .sign(ALICE);
        submit(delegation, transfer(ALICE, 2, PRICE));

        pool.finalised(chain.mine(VALIDATORS, delegation));

        await().untilAsserted(() -> assertThat(select()).containsExactly(transfer(ALICE, 2, PRICE)));
    }
}
