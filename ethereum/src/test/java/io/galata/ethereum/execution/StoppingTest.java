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
import static io.galata.ethereum.precompile.Calls.input;
import static java.math.BigInteger.ZERO;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.junit.jupiter.params.provider.Arguments.arguments;

import io.galata.ethereum.bytes.Address;
import io.galata.ethereum.bytes.Bytes;
import io.galata.ethereum.bytes.Word;
import io.galata.ethereum.crypto.Keccak;
import io.galata.ethereum.execution.Rejection.Reason;
import io.galata.ethereum.fork.Fork;
import io.galata.ethereum.fork.Rules;
import io.galata.ethereum.state.StateChanges;
import io.galata.ethereum.state.WorldState;
import io.galata.ethereum.transaction.Authorization;
import io.galata.ethereum.transaction.TransactionBody;
import io.galata.ethereum.transaction.TransactionType;
import io.galata.ethereum.work.Checkpoint;
import io.galata.ethereum.work.Slices;
import java.math.BigInteger;
import java.util.Arrays;
import java.util.Collections;
import java.util.List;
import java.util.Random;
import java.util.concurrent.CancellationException;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.Arguments;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.MethodSource;

/** All work whose length a block can choose can be stopped. Checkpoints are counted, so nothing here is timed. */
class StoppingTest {
    private static final Rules RULES = rules(Fork.PRAGUE);

    /** More checkpoints than the interpreter passes around one long operation. */
    private static final int PATIENCE = 10;

    private static final int LONG = 12 * Slices.SIZE;

    static Stream<Arguments> longPrecompileCalls() {
        return Stream.of(
                arguments("SHA-256", 2, new byte[LONG]),
                arguments("RIPEMD-160", 3, new byte[LONG]),
                arguments("modexp with a long base", 5, input(1 << 20, 1, 32, ones(1 << 20), ones(33))),
                arguments("modexp with a long exponent", 5, input(1, 1 << 20, 1, new byte[] {3}, ones((1 << 20) + 1))),
                arguments("one product under a long modulus", 5, longModulus()),
                arguments("BN254 pairing", 8, new byte[192 * 20]),
                arguments("BLAKE2f", 9, input(ones(4), new byte[209])),
                arguments("BLS12-381 sum in G1", 12, new byte[160 * 20]),
                arguments("BLS12-381 sum in G2", 14, new byte[288 * 20]),
                arguments("BLS12-381 pairing", 15, new byte[384 * 20]));
    }

    @ParameterizedTest(name = "{0}")
    @MethodSource("longPrecompileCalls")
    void aPrecompileCanBeInterrupted(String what, int number, byte[] input) {
        Address precompile = Word.of(BigInteger.valueOf(number)).toAddress();
        assertInterrupted(
                state("00"), TransactionBody.legacy(CHAIN_ID, 0, ZERO, GAS_LIMIT, precompile, ZERO, Bytes.of(input)));
    }

    @ParameterizedTest(name = "{0}")
    @CsvSource({
        "one long hash, 62c00000 5f 20",
        "block hashes at 20 gas each, 5f40 5f40 5f40 5f40 5f40 5f40 5f40 5f40 5f40 5f40 5f40 5f40"
    })
    void instructionsCanBeInterrupted(String what, String code) {
        assertInterrupted(state(code), call(0, GAS_LIMIT));
    }

    @Test
    void readingLongCodeCanBeInterrupted() {
        WorldState state = state("73" + "dd".repeat(20) + "3b");
        state.setCode(OTHER, Bytes.of(new byte[LONG]));
        assertInterrupted(state, call(0, GAS_LIMIT));
    }

    @Test
    void hashingNewCodeCanBeInterrupted() {
        TransactionBody body = TestChain.create(TestChain.code("62c00000 6000 f3"));
        assertInterrupted(rules(Fork.HOMESTEAD), state("00"), body);
    }

    /** The loop reads a thousand slots for less gas than lies between two polls. */
    @Test
    void cheapReadsOfTheStoreCanBeInterrupted() {
        WorldState written = state("6103e8 5b 80 54 50 6001 90 03 80 6003 57");
        for (int slot = 0; slot < 3000; slot++) {
            written.setStorage(CONTRACT, word(slot), word(1));
        }
        StateChanges stored = written.commit(0);
        AtomicInteger polls = new AtomicInteger();
        TransactionResult result = new Simulation(
                        rules(Fork.HOMESTEAD), block(0), new WorldState(stored.nodes()::get, stored.root()))
                .call(KEY.address(), call(0, 110_000), () -> polls.incrementAndGet() == 4);
        assertThat(((Rejection) result).reason()).isEqualTo(Reason.INTERRUPTED);
    }

    @Test
    void recoveringAuthoritiesCanBeInterrupted() {
        Authorization authorization = new Authorization(ZERO, OTHER, 0, KEY.sign(Keccak.EMPTY));
        assertInterrupted(
                state("00"),
                new TransactionBody(
                        TransactionType.SET_CODE,
                        CHAIN_ID,
                        0,
                        ZERO,
                        ZERO,
                        GAS_LIMIT,
                        CONTRACT,
                        ZERO,
                        Bytes.EMPTY,
                        List.of(),
                        ZERO,
                        List.of(),
                        Collections.nCopies(20, authorization)));
    }

    @Test
    void aHashThatWasStoppedDoesNotSpoilTheNext() {
        byte[] data = new byte[2 * Slices.SIZE + 5];
        new Random(1).nextBytes(data);
        assertThatThrownBy(() -> Keccak.hash(data, 0, data.length, () -> {
                    throw new CancellationException();
                }))
                .isInstanceOf(CancellationException.class);

        assertThat(Keccak.hash(new byte[0])).isEqualTo(Keccak.EMPTY);
        assertThat(Keccak.hash(data, 3, data.length - 4, Checkpoint.NONE))
                .isEqualTo(Keccak.hash(data, 3, data.length - 4));
    }

    @ParameterizedTest(name = "{0}")
    @CsvSource({
        "each slot is put and hashed and saved, 6103e8 5b 80 80 55 6001 90 03 80 6003 57, 3000",
        "each log is filtered and encoded, 6103e8 5b 5f 5f a0 6001 90 03 80 6003 57, 2000",
        "a long log is hashed in slices, 62c00000 5f a0, 20"
    })
    void finishingABlockCanBeStopped(String what, String code, int atCheckpoint) {
        AtomicInteger left = new AtomicInteger(Integer.MAX_VALUE);
        Checkpoint countdown = () -> {
            if (left.decrementAndGet() == 0) {
                throw new CancellationException();
            }
        };
        BlockExecution execution =
                new BlockExecution(RULES, block(0), state(code), new Allowance(countdown, Long.MAX_VALUE));
        assertThat(execution.apply(call(0, GAS_LIMIT).sign(KEY))).isEmpty();

        left.set(atCheckpoint);
        assertThatThrownBy(execution::finish).isInstanceOf(CancellationException.class);
    }

    @ParameterizedTest(name = "{0}")
    @CsvSource({
        "memory, 5f 62500000 52",
        "one log, 62200000 5f a0",
        "endless logs, 5b 611000 5f a0 5f 56",
        "endless slots, 5b 5a 5a 55 5f 56",
        "a precompile's input, 5f 5f 62500000 5f 6004 5a fa",
        "new code, 62200000 5f f3"
    })
    void aTransactionThatOutgrowsTheHeapAllowedIsRejectedWithoutATrace(String what, String initCode) {
        WorldState state = state("00");
        BlockExecution execution = withHeap(8 << 20, state);

        assertThat(execution.apply(TestChain.create(TestChain.code(initCode)).sign(KEY)))
                .contains(new Rejection(
                        Reason.HEAP_LIMIT,
                        "with it the block needs more than the 8 MiB of heap that this node allows one"));
        assertThat(state.root()).isEqualTo(state("00").root());
    }

    @Test
    void logsAddUpOverABlockAndMemoryDoesNot() {
        BlockExecution execution = withHeap(8 << 20, state("5f 62100000 52 62060000 5f a0"));
        assertThat(execution.apply(call(0, GAS_LIMIT / 4).sign(KEY))).isEmpty();
        assertThat(execution.apply(call(1, GAS_LIMIT / 4).sign(KEY))).isEmpty();
        assertThat(execution.apply(call(2, GAS_LIMIT / 4).sign(KEY)))
                .map(Rejection::reason)
                .contains(Reason.HEAP_LIMIT);
    }

    @Test
    void theCodeOfRunningCallsCounts() {
        WorldState state = state("5f5f5f5f 30 5a fa" + "00".repeat(1 << 16));
        assertThat(withHeap(8 << 20, state).apply(call(0, GAS_LIMIT).sign(KEY)))
                .map(Rejection::reason)
                .contains(Reason.HEAP_LIMIT);
    }

    /** Such a request fails by the chain's rules before anything is allocated, and must do so on every node. */
    @Test
    void aRequestBeyondTheChainsLimitKeepsItsResult() {
        BlockExecution execution = withHeap(8 << 20, state("6340000000 5f a0"));
        assertThat(execution.apply(call(0, GAS_LIMIT).sign(KEY))).isEmpty();
        assertThat(execution.finish().receipts().get(0).succeeded()).isFalse();
    }

    private static BlockExecution withHeap(long bytes, WorldState state) {
        return new BlockExecution(
                RULES.withContractSizeLimit(Integer.MAX_VALUE), block(0), state, new Allowance(Checkpoint.NONE, bytes));
    }

    private static void assertInterrupted(WorldState state, TransactionBody body) {
        assertInterrupted(RULES, state, body);
    }

    private static void assertInterrupted(Rules rules, WorldState state, TransactionBody body) {
        AtomicInteger polls = new AtomicInteger();
        assertThat(new Simulation(rules, block(0), state)
                        .call(KEY.address(), body, () -> polls.incrementAndGet() == PATIENCE))
                .isEqualTo(new Rejection(Reason.INTERRUPTED, "execution was interrupted"));
    }

    /** Squares the base. The exponent has too few bits to use up the patience. */
    private static byte[] longModulus() {
        int size = 1 << 18;
        return input(size - 1, 1, size, ones(size - 1), new byte[] {2}, ones(size));
    }

    private static byte[] ones(int size) {
        byte[] bytes = new byte[size];
        Arrays.fill(bytes, (byte) 0xff);
        return bytes;
    }

    private static Word word(int value) {
        return Word.of(BigInteger.valueOf(value));
    }
}
