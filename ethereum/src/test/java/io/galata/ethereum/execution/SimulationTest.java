package io.galata.ethereum.execution;

import static io.galata.ethereum.execution.TestChain.CONTRACT;
import static io.galata.ethereum.execution.TestChain.KEY;
import static io.galata.ethereum.execution.TestChain.OTHER;
import static io.galata.ethereum.execution.TestChain.block;
import static io.galata.ethereum.execution.TestChain.call;
import static io.galata.ethereum.execution.TestChain.code;
import static io.galata.ethereum.execution.TestChain.rules;
import static io.galata.ethereum.execution.TestChain.run;
import static io.galata.ethereum.execution.TestChain.simulate;
import static io.galata.ethereum.execution.TestChain.state;
import static org.assertj.core.api.Assertions.assertThat;

import io.galata.ethereum.block.Log;
import io.galata.ethereum.bytes.Hash;
import io.galata.ethereum.evm.Message;
import io.galata.ethereum.evm.Outcome;
import io.galata.ethereum.evm.Step;
import io.galata.ethereum.evm.Tracer;
import io.galata.ethereum.fork.Fork;
import io.galata.ethereum.state.WorldState;
import io.galata.ethereum.transaction.AccessListEntry;
import java.util.List;
import org.junit.jupiter.api.Test;

class SimulationTest {
    private static final String CALL_OTHER = "6000 80 80 80 73" + "dd".repeat(20) + "6064 fa";

    @Test
    void aContractMayCallForFreeWithAnyNonceAndNothingStays() {
        WorldState state = state("6001 5f 55 5f 5f a0 6001 5f f3");
        Hash before = state.root();
        Simulation simulation = new Simulation(rules(Fork.OSAKA), block(7), state);

        Executed first = (Executed) simulation.call(CONTRACT, call(99, 100_000), () -> false);
        assertThat(first.succeeded()).isTrue();
        assertThat(first.output()).isEqualTo(code("00"));
        assertThat(first.logs()).hasSize(1);
        assertThat(simulation.call(CONTRACT, call(99, 100_000), () -> false)).isEqualTo(first);
        assertThat(state.root()).isEqualTo(before);
    }

    @Test
    void anEndlessCallCanBeInterrupted() {
        Simulation simulation = new Simulation(rules(Fork.OSAKA), block(0), state("5b 5f 56"));
        assertThat(simulation.call(OTHER, call(0, Long.MAX_VALUE), () -> true))
                .isEqualTo(new Rejection(Rejection.Reason.INTERRUPTED, "execution was interrupted"));
    }

    @Test
    void anOpcodeOfALaterForkIsNamedWithItsFork() {
        assertThat(run(rules(Fork.LONDON), "5f").cause()).endsWith("PUSH0 needs the Shanghai fork");
        assertThat(run(rules(Fork.SHANGHAI), "5f5f5f 5e").cause()).endsWith("MCOPY needs the Cancun fork");
        assertThat(run(rules(Fork.OSAKA), "0c").cause()).isEqualTo("invalid opcode: 0x0c");
    }

    @Test
    void itIsNamedWhenACallerRevertsOverIt() {
        WorldState state = state(CALL_OTHER + "80 fd");
        state.setCode(OTHER, code("5f"));
        assertThat(((Executed) simulate(rules(Fork.BERLIN), state, call(0, 100_000))).cause())
                .startsWith("execution reverted")
                .contains("PUSH0 needs the Shanghai fork");
    }

    @Test
    void aTracerSeesEachStepAndCallAndChangesNothing() {
        WorldState state = state(CALL_OTHER + "80 a0");
        state.setCode(OTHER, code("5f 54"));
        Simulation simulation = new Simulation(rules(Fork.OSAKA), block(0), state);
        Transcript transcript = new Transcript();

        assertThat(simulation.call(KEY.address(), call(0, 30_000), transcript, () -> false))
                .isEqualTo(simulation.call(KEY.address(), call(0, 30_000), () -> false));
        assertThat(transcript.text.toString()).isEqualTo("""
                enter CALL with 9000
                0 PUSH1 on 0 costs 3
                2 DUP1 on 1 costs 3
                3 DUP1 on 2 costs 3
                4 DUP1 on 3 costs 3
                5 PUSH20 on 4 costs 3
                26 PUSH1 on 5 costs 3
                28 STATICCALL on 6 costs 2700
                enter STATICCALL with 100
                0 PUSH0 on 0 costs 2
                1 SLOAD on 1 costs 100
                exit out of gas with 0
                29 DUP1 on 1 costs 3
                30 LOG0 on 2 logs costs 375
                31 STOP on 0 costs 0
                exit success with 5904
                """);
    }

    @Test
    void theAccessListHasWhatFailedCallsReachedButNotWhatIsAlwaysWarm() {
        WorldState state = state(CALL_OTHER + "33 31 30 31 6001 31");
        state.setCode(OTHER, code("5f 54"));
        AccessListTracer tracer = new AccessListTracer(rules(Fork.OSAKA));
        new Simulation(rules(Fork.OSAKA), block(0), state).call(KEY.address(), call(0, 100_000), tracer, () -> false);
        assertThat(tracer.accessList()).containsExactly(new AccessListEntry(OTHER, List.of(Hash.ZERO)));
    }

    private static final class Transcript implements Tracer {
        final StringBuilder text = new StringBuilder();

        @Override
        public void enter(Message message) {
            text.append("enter " + message.kind() + " with " + message.gas() + "\n");
        }

        @Override
        public void exit(Outcome outcome) {
            text.append("exit " + outcome.cause() + " with " + outcome.gasLeft() + "\n");
        }

        @Override
        public void log(Log log) {
            text.append(" logs");
        }

        @Override
        public boolean wantsSteps() {
            return true;
        }

        @Override
        public void beforeStep(Step step) {
            text.append(step.pc() + " " + step.opcode() + " on " + step.stackSize());
        }

        @Override
        public void afterStep(long cost) {
            text.append(" costs " + cost + "\n");
        }
    }
}
