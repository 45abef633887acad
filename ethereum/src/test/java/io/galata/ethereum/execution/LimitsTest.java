package io.galata.ethereum.execution;

import static io.galata.ethereum.execution.TestChain.CONTRACT;
import static io.galata.ethereum.execution.TestChain.GAS_LIMIT;
import static io.galata.ethereum.execution.TestChain.KEY;
import static io.galata.ethereum.execution.TestChain.block;
import static io.galata.ethereum.execution.TestChain.call;
import static io.galata.ethereum.execution.TestChain.rules;
import static io.galata.ethereum.execution.TestChain.run;
import static io.galata.ethereum.execution.TestChain.simulate;
import static io.galata.ethereum.execution.TestChain.state;
import static org.assertj.core.api.Assertions.assertThat;

import io.galata.ethereum.bytes.Hash;
import io.galata.ethereum.bytes.Word;
import io.galata.ethereum.evm.Status;
import io.galata.ethereum.execution.Rejection.Reason;
import io.galata.ethereum.fork.Fork;
import io.galata.ethereum.fork.Rules;
import io.galata.ethereum.state.WorldState;
import java.util.concurrent.FutureTask;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** With gas all but unlimited, no code may exhaust the heap or the Java stack. */
class LimitsTest {
    private static final Rules RULES = rules(Fork.OSAKA);

    @ParameterizedTest(name = "{0}")
    @CsvSource({
        "a write at 1 GiB, 5f 6340000000 52",
        "a hash of 1 GiB, 6340000000 5f 20",
        "a return of 1 GiB, 6340000000 5f f3",
        "a log of 1 GiB, 6340000000 5f a0",
        "1 GiB for a precompile, 5f 5f 6340000000 5f 6004 5a fa",
        "1 MiB in each of many calls, 5f 62100000 52 5f5f5f5f 30 5a fa",
        "endless logs, 5b 611000 5f a0 5f 56"
    })
    void greedEndsTheTransaction(String what, String code) {
        assertStoppedByItsFootprint(code);
    }

    @Tag("slow")
    @ParameterizedTest(name = "{0}")
    @CsvSource({
        "endless slots written, 5b 5a 5a 55 5f 56",
        "endless slots read, 5b 5a 54 50 5f 56",
        "endless transient slots, 5b 5a 5a 5d 5f 56",
        "endless accounts read, 5b 5a 31 50 5f 56",
        "endless contracts, 5b 5f5f5f f0 50 5f 56"
    })
    void greedInSmallStepsEndsItToo(String what, String code) {
        assertStoppedByItsFootprint(code);
    }

    private static void assertStoppedByItsFootprint(String code) {
        Executed executed = run(RULES, code);
        assertThat(executed.status()).isEqualTo(Status.FOOTPRINT_EXCEEDED);
        assertThat(executed.gasUsed()).isEqualTo(GAS_LIMIT);
        assertThat(executed.logs()).isEmpty();
    }

    @Test
    void memoryCountsOnlyWhileItsCallRuns() {
        // Without input it calls itself with input five times, and with input it writes at 64 MiB.
        String code = "36 6032 57" + "5f5f 6001 5f 30 5a fa 50".repeat(5) + "00 5b 5f 6304000000 52";
        Executed executed = run(RULES, code);
        assertThat(executed.status()).isEqualTo(Status.SUCCESS);
        assertThat(executed.gasUsed()).isBetween(5 * (1L << 33), 6 * (1L << 33));
    }

    @ParameterizedTest
    @CsvSource({"637fffffff", "648000000000", "677fffffffffffffff", "67ffffffffffffffff", "5f19"})
    void memoryPastTwoGibibytesIsOutOfGasEvenWithAllTheGasThereIs(String pushHuge) {
        for (String use : new String[] {"51", "80 20", "5f f3", "80 80 5e", "80 80 37"}) {
            Executed executed = (Executed) simulate(RULES, state(pushHuge + use), call(0, Long.MAX_VALUE));
            assertThat(executed.status()).as(use).isEqualTo(Status.OUT_OF_GAS);
        }
    }

    @Test
    void aBlockThatHasRetainedTooMuchTakesNoMore() {
        WorldState state = state("6001 5f 55 6340000000 5f a0");
        BlockExecution execution = new BlockExecution(RULES, block(0), state);
        assertThat(execution.apply(call(0, GAS_LIMIT / 4).sign(KEY))).isEmpty();
        assertThat(execution.apply(call(1, GAS_LIMIT / 4).sign(KEY))).isEmpty();
        assertThat(execution.apply(call(2, 21_000).sign(KEY)))
                .map(Rejection::reason)
                .contains(Reason.BLOCK_GAS_LIMIT);
        assertThat(execution.finish().receipts()).hasSize(2).noneMatch(receipt -> receipt.succeeded());
        assertThat(state.storage(CONTRACT, Hash.ZERO)).isEqualTo(Hash.ZERO);
    }

    @Test
    void theDeepestCallsFitASmallJavaStack() throws Exception {
        // Counts in slot 0, and calls itself.
        WorldState state = state("5f 54 6001 01 5f 55 5f5f5f5f5f 30 5a f1");
        BlockExecution execution = new BlockExecution(RULES, block(0), state);
        FutureTask<?> task =
                new FutureTask<>(() -> execution.apply(call(0, GAS_LIMIT).sign(KEY)));
        new Thread(null, task, "small stack", 256 << 10).start();
        task.get();
        assertThat(state.storage(CONTRACT, Word.ZERO).limb0()).isEqualTo(1025);
    }
}
