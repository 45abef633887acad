package io.galata.ethereum.execution;

import static io.galata.ethereum.execution.TestChain.CHAIN_ID;
import static io.galata.ethereum.execution.TestChain.KEY;
import static io.galata.ethereum.execution.TestChain.MIX_HASH;
import static io.galata.ethereum.execution.TestChain.call;
import static io.galata.ethereum.execution.TestChain.code;
import static io.galata.ethereum.execution.TestChain.create;
import static io.galata.ethereum.execution.TestChain.rules;
import static io.galata.ethereum.execution.TestChain.run;
import static io.galata.ethereum.execution.TestChain.simulate;
import static io.galata.ethereum.execution.TestChain.state;
import static org.assertj.core.api.Assertions.assertThat;

import io.galata.ethereum.bytes.Bytes;
import io.galata.ethereum.bytes.Word;
import io.galata.ethereum.evm.Status;
import io.galata.ethereum.execution.Rejection.Reason;
import io.galata.ethereum.fork.Fork;
import io.galata.ethereum.fork.Rules;
import io.galata.ethereum.transaction.Transaction;
import java.math.BigInteger;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;

/** What a genesis can override, which the public tests never do. */
class ChainRulesTest {
    private static final String RETURN_TOP = "6000 52 6020 6000 f3";

    @ParameterizedTest
    @EnumSource
    void theContractSizeLimitHoldsInEveryFork(Fork fork) {
        Rules rules = rules(fork).withContractSizeLimit(30_000);
        assertThat(deploy(rules, 30_000).output().size()).isEqualTo(30_000);
        assertThat(deploy(rules, 30_001).cause())
                .isEqualTo("code too large: 30001 bytes, and the contract size limit is 30000");
    }

    @Test
    void theContractSizeLimitDoesNotMoveThatOfInitCode() {
        Rules rules = rules(Fork.SHANGHAI).withContractSizeLimit(Integer.MAX_VALUE);
        assertThat(TransactionValidator.check(create(Bytes.of(new byte[49_153])).sign(KEY), rules))
                .map(Rejection::reason)
                .contains(Reason.INIT_CODE_TOO_LARGE);
    }

    @Test
    void theGasCapCanBeLiftedOrBroughtForward() {
        Transaction large = call(0, (1 << 24) + 1).sign(KEY);
        Rules osaka = Rules.of(Fork.OSAKA, CHAIN_ID);
        Rules berlin = Rules.of(Fork.BERLIN, CHAIN_ID);
        assertThat(TransactionValidator.check(large, osaka))
                .map(Rejection::reason)
                .contains(Reason.TRANSACTION_GAS_CAP);
        assertThat(TransactionValidator.check(large, osaka.withTransactionGasCap(0)))
                .isEmpty();
        assertThat(TransactionValidator.check(large, berlin)).isEmpty();
        assertThat(TransactionValidator.check(large, berlin.withTransactionGasCap(1 << 24)))
                .isPresent();
    }

    @Test
    void theStackLimitIsExact() {
        for (int limit : new int[] {1, 33, 2048}) {
            Rules rules = rules(Fork.OSAKA).withStackLimit(limit);
            assertThat(run(rules, "5f".repeat(limit)).status()).isEqualTo(Status.SUCCESS);
            assertThat(run(rules, "5f".repeat(limit + 1)).status()).isEqualTo(Status.STACK_OVERFLOW);
        }
    }

    @Test
    void aZeroBaseFeeMakesBlobGasFree() {
        assertThat(result(rules(Fork.CANCUN), "4a")).isEqualTo(BigInteger.ONE);
        assertThat(result(rules(Fork.CANCUN).withZeroBaseFee(), "4a")).isZero();
    }

    @Test
    void theBlobBaseFeeSaturates() {
        assertThat(rules(Fork.CANCUN).blobBaseFee(-1).bitCount()).isEqualTo(256);
    }

    @Test
    void theMixHashTakesOverFromTheDifficultyAtParis() {
        assertThat(result(rules(Fork.LONDON), "44")).isEqualTo(BigInteger.ONE);
        assertThat(result(rules(Fork.PARIS), "44")).isEqualTo(Word.of(MIX_HASH).toBigInteger());
    }

    private static Executed deploy(Rules rules, int size) {
        return (Executed) simulate(rules, state(""), create(code("61%04x 6000 f3".formatted(size))));
    }

    private static BigInteger result(Rules rules, String opcode) {
        return Word.of(run(rules, opcode + RETURN_TOP).output()).toBigInteger();
    }
}
