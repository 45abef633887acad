package io.galata.chain.block;

import io.galata.ethereum.block.Log;
import io.galata.ethereum.bytes.Address;
import io.galata.ethereum.evm.Message;
import io.galata.ethereum.evm.Outcome;
import io.galata.ethereum.evm.Step;
import io.galata.ethereum.evm.Tracer;
import java.math.BigInteger;

/**
 * Stops a transaction before a precompile call that is unlikely to end within a round. It holds for what a node builds
 * and simulates, and for fresh proposals, as no Galata node builds such a block. It is no rule of the chain.
 */
public final class PrecompileLimit implements Tracer {
    static final long MAX_GAS = 10_000_000;

    /** Thrown through the EVM, so whoever catches it must roll the state back. */
    public static final class ExceededException extends RuntimeException {
        private static final long serialVersionUID = 1;

        private ExceededException(long gas) {
            super(
                    "a precompile call of " + gas + " gas is above this node's limit of " + MAX_GAS
                            + " (a fixed limit)",
                    null,
                    false,
                    false);
        }
    }

    private final Tracer next;

    /** @param next is shown all that this one sees */
    public PrecompileLimit(Tracer next) {
        this.next = next;
    }

    @Override
    public void enter(Message message) {
        next.enter(message);
    }

    @Override
    public void precompile(long price) {
        if (price > MAX_GAS) {
            throw new ExceededException(price);
        }
        next.precompile(price);
    }

    @Override
    public void exit(Outcome outcome) {
        next.exit(outcome);
    }

    @Override
    public void log(Log log) {
        next.log(log);
    }

    @Override
    public void selfDestruct(Address account, Address heir, BigInteger balance) {
        next.selfDestruct(account, heir, balance);
    }

    @Override
    public boolean wantsSteps() {
        return next.wantsSteps();
    }

    @Override
    public void beforeStep(Step step) {
        next.beforeStep(step);
    }

    @Override
    public void afterStep(long cost) {
        next.afterStep(cost);
    }
}
