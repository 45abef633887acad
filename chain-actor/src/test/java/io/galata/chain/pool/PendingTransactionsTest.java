package io.galata.chain.pool;

import static io.galata.chain.TestChain.transfer;
import static org.assertj.core.api.Assertions.assertThat;

import io.galata.ethereum.crypto.PrivateKey;
import io.galata.ethereum.execution.Rejection;
import io.galata.ethereum.transaction.Transaction;
import io.galata.protocol.Validators;
import java.math.BigInteger;
import java.time.Instant;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.stream.LongStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;

class PendingTransactionsTest {
    private static final PrivateKey ALICE = Validators.keyOf("alice");
    private static final PrivateKey BOB = Validators.keyOf("bob");
    private static final Instant START = Instant.EPOCH;
    private static final int ROOMY = 1 << 20;

    private final List<Drop> drops = new ArrayList<>();
    private PendingTransactions pending = new PendingTransactions(100, ROOMY, drops::add);

    private static Candidate candidate(Transaction transaction, long accountNonce, boolean meetsBaseFee) {
        return new Candidate(transaction, transaction.sender().orElseThrow(), accountNonce, meetsBaseFee);
    }

    private Optional<Refusal> add(Transaction transaction) {
        return pending.add(candidate(transaction, 0, true), true, START);
    }

    private void addAll(PrivateKey sender, long... nonces) {
        LongStream.of(nonces)
                .forEach(nonce -> assertThat(add(transfer(sender, nonce, 0))).isEmpty());
    }

    private List<Transaction> select() {
        return pending.select(BigInteger.ZERO, ROOMY, Integer.MAX_VALUE);
    }

    @Test
    void sendersTakeTurnsFromTheOneThatHasWaitedLongest() {
        addAll(BOB, 0, 2, 1);
        addAll(ALICE, 0, 2);

        assertThat(select())
                .containsExactly(transfer(BOB, 0, 0), transfer(ALICE, 0, 0), transfer(BOB, 1, 0), transfer(BOB, 2, 0));
        assertThat(pending.counts()).isEqualTo(new PoolContent.Counts(4, 1));
        assertThat(pending.content(ALICE.address()::equals))
                .isEqualTo(new PoolContent(List.of(transfer(ALICE, 0, 0)), List.of(transfer(ALICE, 2, 0))));
    }

    @Test
    void selectionStopsASenderAtTheBaseFeeAndEveryoneAtTheByteLimit() {
        List.of(transfer(ALICE, 0, 10), transfer(ALICE, 1, 9), transfer(ALICE, 2, 10))
                .forEach(this::add);

        assertThat(pending.select(BigInteger.TEN, ROOMY, Integer.MAX_VALUE)).containsExactly(transfer(ALICE, 0, 10));
        assertThat(pending.select(BigInteger.ZERO, 2 * transfer(ALICE, 0, 10).encoded().length + 10, Integer.MAX_VALUE))
                .hasSize(2);
    }

    @Test
    void aReplacementMustPayATenthMore() {
        add(transfer(ALICE, 0, 100));

        assertThat(add(transfer(ALICE, 0, 100))).contains(Refusal.Policy.KNOWN);
        assertThat(add(transfer(ALICE, 0, 109))).contains(Refusal.Policy.REPLACEMENT_UNDERPRICED);
        assertThat(add(transfer(ALICE, 0, 110))).isEmpty();
        assertThat(select()).containsExactly(transfer(ALICE, 0, 110));
        assertThat(drops)
                .containsExactly(new Drop(
                        transfer(ALICE, 0, 100),
                        true,
                        Drop.Reason.REPLACED,
                        "it was replaced by " + transfer(ALICE, 0, 110).hash()));
    }

    @Test
    void refusesNoncesThatAreSpentOrFarOff() {
        pending.finalised(ALICE.address(), 3);

        assertThat(add(transfer(ALICE, 2, 0))).containsInstanceOf(Refusal.Invalid.class);
        assertThat(add(transfer(ALICE, 3 + PendingTransactions.MAX_NONCES_AHEAD, 0)))
                .contains(Refusal.Policy.NONCE_TOO_DISTANT);
        assertThat(add(transfer(ALICE, -2, 0))).contains(Refusal.Policy.NONCE_TOO_DISTANT);
        assertThat(pending.pendingNonce(ALICE.address())).isEqualTo(3);
    }

    @Test
    void neitherGapsNorLowPricesNorALongQueueShutANewSenderOut() {
        pending = new PendingTransactions(8, ROOMY, drops::add);
        addAll(ALICE, 10, 11, 12, 13);
        assertThat(add(transfer(ALICE, 14, 0))).contains(Refusal.Policy.FULL);
        assertThat(pending.add(candidate(transfer(BOB, 0, 0), 0, false), true, START))
                .contains(Refusal.Policy.FULL);
        addAll(ALICE, 0, 1);
        assertThat(add(transfer(ALICE, 2, 0))).contains(Refusal.Policy.FULL);

        addAll(BOB, 0);
        addAll(Validators.keyOf("carol"), 0);
        assertThat(add(transfer(Validators.keyOf("dave"), 0, 0))).contains(Refusal.Policy.FULL);
        assertThat(add(transfer(BOB, 0, 1))).isEmpty();
    }

    @Test
    void gossipFindsRoomThatAClientDoesNot() {
        pending = new PendingTransactions(8, ROOMY, drops::add);
        addAll(ALICE, 0, 1, 2, 3, 4, 5);

        assertThat(add(transfer(ALICE, 6, 0))).contains(Refusal.Policy.FULL);
        assertThat(pending.add(candidate(transfer(ALICE, 6, 0), 0, true), false, START))
                .isEmpty();
        assertThat(pending.add(candidate(transfer(ALICE, 7, 0), 0, true), false, START))
                .contains(Refusal.Policy.FULL);
        assertThat(pending.select(BigInteger.ZERO, ROOMY, 3)).hasSize(3);
    }

    @Test
    void aSenderWhoseQueueMovesIsNotOverdueUntilItStops() {
        addAll(ALICE, 0, 1);
        pending.finalised(ALICE.address(), 1);

        assertThat(pending.overdue(START, ROOMY)).isEmpty();
        assertThat(pending.overdue(START, ROOMY)).containsExactly(transfer(ALICE, 1, 0));
    }

    @Test
    void bytesAreALimitAndComeBack() {
        pending = new PendingTransactions(100, 150, drops::add);
        addAll(ALICE, 0);
        assertThat(add(transfer(BOB, 0, 0))).contains(Refusal.Policy.FULL);

        pending.finalised(ALICE.address(), 1);
        addAll(BOB, 0);
    }

    @Test
    void anExpiredTransactionLeavesAGapAndMayComeAgain() {
        addAll(ALICE, 0);
        pending.add(candidate(transfer(ALICE, 1, 0), 0, true), true, START.plusSeconds(60));
        pending.expire(START.plus(PendingTransactions.LIFETIME).plusSeconds(1));

        assertThat(pending.pendingNonce(ALICE.address())).isZero();
        assertThat(select()).isEmpty();
        addAll(ALICE, 0);
        assertThat(select()).hasSize(2);
    }

    @Test
    void anExpiredTransactionSaysWhatItWaitedFor() {
        addAll(ALICE, 0, 1, 3);
        pending.expire(START.plus(PendingTransactions.LIFETIME).plusSeconds(1));

        assertThat(drops).extracting(Drop::reason).containsOnly(Drop.Reason.EXPIRED);
        assertThat(drops)
                .extracting(drop -> drop.detail().replace("it waited 3 hours (a fixed limit) for ", ""))
                .containsExactly("a block", "a block", "nonce 2 of " + ALICE.address());
    }

    @Test
    void oneThatWasTooSlowComesBackFromAClientButNotFromGossip() {
        Transaction slow = transfer(ALICE, 0, 0);
        add(slow);
        pending.evict(slow, new Rejection(Rejection.Reason.INTERRUPTED, "slow"));
        assertThat(drops).containsExactly(new Drop(slow, true, Drop.Reason.TOO_SLOW, "slow"));

        assertThat(pending.add(candidate(slow, 0, true), false, START)).contains(Refusal.Policy.TOO_SLOW);
        assertThat(add(slow)).isEmpty();
        assertThat(select()).containsExactly(slow);
    }

    @Test
    void overdueTransactionsTakeTurnsSoThatStuckOnesStarveNobody() {
        addAll(ALICE, 0, 1, 2, 9);
        pending.add(candidate(transfer(BOB, 0, 0), 0, true), false, START);

        assertThat(pending.overdue(START.minusSeconds(1), ROOMY)).isEmpty();
        assertThat(Stream.generate(() -> pending.overdue(START, 1)).limit(4).flatMap(List::stream))
                .extracting(transaction -> transaction.body().nonce())
                .containsExactly(0L, 1L, 2L, 0L);
        assertThat(pending.local()).hasSize(4);
    }
}
