package io.galata.ethereum.execution;

import static io.galata.ethereum.execution.TestChain.CHAIN_ID;
import static io.galata.ethereum.execution.TestChain.CONTRACT;
import static io.galata.ethereum.execution.TestChain.GAS_LIMIT;
import static io.galata.ethereum.execution.TestChain.KEY;
import static io.galata.ethereum.execution.TestChain.OTHER;
import static io.galata.ethereum.execution.TestChain.block;
import static io.galata.ethereum.execution.TestChain.call;
import static io.galata.ethereum.execution.TestChain.rules;
import static io.galata.ethereum.execution.TestChain.state;
import static java.math.BigInteger.ONE;
import static java.math.BigInteger.TEN;
import static java.math.BigInteger.ZERO;
import static org.assertj.core.api.Assertions.assertThat;

import io.galata.ethereum.bytes.Bytes;
import io.galata.ethereum.bytes.Hash;
import io.galata.ethereum.execution.Rejection.Reason;
import io.galata.ethereum.fork.Fork;
import io.galata.ethereum.state.WorldState;
import io.galata.ethereum.transaction.TransactionBody;
import java.math.BigInteger;
import java.util.concurrent.atomic.AtomicInteger;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class BlockExecutionTest {
    @Test
    void eachRejectionHasItsReasonAndLeavesNoTrace() {
        WorldState state = state("00");
        state.setNonce(KEY.address(), 5);
        Hash before = state.root();
        BlockExecution execution = new BlockExecution(rules(Fork.LONDON), block(10), state);

        assertRejected(execution, priced(CHAIN_ID, 4, TEN, 21_000), Reason.NONCE_TOO_LOW);
        assertRejected(execution, priced(CHAIN_ID, 6, TEN, 21_000), Reason.NONCE_TOO_HIGH);
        assertRejected(execution, priced(CHAIN_ID, -1, TEN, 21_000), Reason.NONCE_OVERFLOW);
        assertRejected(execution, priced(ONE, 5, TEN, 21_000), Reason.WRONG_CHAIN_ID);
        assertRejected(execution, priced(CHAIN_ID, 5, TEN, 20_999), Reason.INTRINSIC_GAS);
        assertRejected(execution, priced(CHAIN_ID, 5, TEN, GAS_LIMIT + 1), Reason.BLOCK_GAS_LIMIT);
        assertRejected(execution, priced(CHAIN_ID, 5, TEN, -1), Reason.BLOCK_GAS_LIMIT);
        assertRejected(execution, priced(CHAIN_ID, 5, ONE, 21_000), Reason.FEE_BELOW_BASE_FEE);
        assertRejected(execution, priced(CHAIN_ID, 5, TEN, 21_000), Reason.INSUFFICIENT_FUNDS);

        ExecutedBody body = execution.finish();
        assertThat(body.transactions()).isEmpty();
        assertThat(body.state().root()).isEqualTo(before);
    }

    /** Each first writes a slot. Then one jumps in a loop, and one calls itself without end and without a jump. */
    @ParameterizedTest
    @ValueSource(strings = {"6001 5f 55 5b 6004 56", "6001 5f 55 5f5f5f5f5f 30 5a f1 5f5f5f5f5f 30 5a f1"})
    void anInterruptedTransactionLeavesNoTraceAndTheBlockGoesOn(String endless) {
        TransactionBody transfer = TransactionBody.legacy(CHAIN_ID, 0, ZERO, 21_000, OTHER, ZERO, Bytes.EMPTY);
        BlockExecution undisturbed = new BlockExecution(rules(Fork.OSAKA), block(0), state(endless));
        undisturbed.apply(transfer.sign(KEY));

        BlockExecution execution = new BlockExecution(rules(Fork.OSAKA), block(0), state(endless));
        AtomicInteger polls = new AtomicInteger();
        assertThat(execution.apply(call(0, GAS_LIMIT).sign(KEY), () -> polls.incrementAndGet() == 50))
                .map(Rejection::reason)
                .contains(Reason.INTERRUPTED);
        assertThat(execution.apply(transfer.sign(KEY))).isEmpty();

        assertThat(execution.gasUsed()).isEqualTo(21_000);
        assertThat(execution.finish().state().root())
                .isEqualTo(undisturbed.finish().state().root());
    }

    @Test
    void aCreditOfZeroTouchesNoAccount() {
        WorldState state = state("00");
        BlockExecution execution = new BlockExecution(rules(Fork.FRONTIER), block(0), state);
        execution.credit(OTHER, ZERO);
        assertThat(state.exists(OTHER)).isFalse();
        execution.credit(OTHER, TEN);
        assertThat(state.balance(OTHER)).isEqualTo(TEN);
    }

    @Test
    void aWithdrawalOfZeroRemovesAnEmptyAccount() {
        WorldState state = state("00");
        state.setBalance(OTHER, ZERO);
        new BlockExecution(rules(Fork.SHANGHAI), block(0), state).creditAndTouch(OTHER, ZERO);
        assertThat(state.exists(OTHER)).isFalse();
    }

    private static TransactionBody priced(BigInteger chainId, long nonce, BigInteger price, long gas) {
        return TransactionBody.legacy(chainId, nonce, price, gas, CONTRACT, ZERO, Bytes.EMPTY);
    }

    private static void assertRejected(BlockExecution execution, TransactionBody body, Reason reason) {
        assertThat(execution.apply(body.sign(KEY))).map(Rejection::reason).contains(reason);
    }
}
