package io.galata.chain.block;

import io.galata.ethereum.block.Log;
import io.galata.ethereum.bytes.Address;
import io.galata.ethereum.evm.Message;
import io.galata.ethereum.evm.Outcome;
import io.galata.ethereum.evm.Step;
import io.galata.ethereum.evm.Tracer;
import io.galata.ethereum.fork.Fork;
import io.galata.ethereum.precompile.Precompile;
import io.galata.ethereum.precompile.Precompiles;
import java.math.BigInteger;
import java.util.Map;

/**
 * Stops a transaction before a precompile call that would take too long. All other work can be interrupted, but a
 * precompile runs to its end, and a gas limit of 2^53 would buy it years. This is a node's policy for what it builds
 * and simulates, and no rule of the chain.
 */
public final class PrecompileLimit implements Tracer {
    static final long MAX_GAS = 10_000_000;

    /** Thrown through the EVM, so whoever catches it must roll the state back. */
    public static final class ExceededException extends RuntimeException {
        private static final long serialVersionUID = 1;

        private ExceededException(long gas) {
            super("a precompile call of " + gas + " gas is above this node's limit of " + MAX_GAS, null, false, false);
        }
    }

    private final Map<Address, Precompile> precompiles;
    private final Tracer next;

    /** @param next is shown all that this one sees */
    public PrecompileLimit(Fork fork, Tracer next) {
        this.precompiles = Precompiles.at(fork);
        this.next = next;
    }

    @Override
    public void enter(Message message) {
        Precompile precompile = message.gas() > MAX_GAS ? precompiles.get(message.codeAddress()) : null;
        if (precompile != null) {
            long price = precompile.gas(message.input().copy(Integer.MAX_VALUE).array());
            if (price > MAX_GAS && price <= message.gas()) {
                throw new ExceededException(price);
            }
        }
        next.enter(message);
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
