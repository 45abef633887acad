package io.galata.ethereum.evm;

import io.galata.ethereum.block.Log;
import io.galata.ethereum.bytes.Address;
import java.math.BigInteger;

/** Watches a transaction run. Every {@link #enter} is matched by an {@link #exit}. */
public interface Tracer {
    Tracer NONE = new Tracer() {};

    default void enter(Message message) {}

    default void exit(Outcome outcome) {}

    /** The call that was just entered is to a precompile, has paid this price, and is about to run. */
    default void precompile(long price) {}

    /** The log is void if this call, or one around it, fails later. */
    default void log(Log log) {}

    default void selfDestruct(Address account, Address heir, BigInteger balance) {}

    /** Steps are reported only if this is true, as they slow the interpreter down. */
    default boolean wantsSteps() {
        return false;
    }

    default void beforeStep(Step step) {}

    /**
     * Follows each step, also one that halts, and comes before the {@link #enter} of a call that it makes.
     *
     * @param cost what the step was charged or could not pay, with the gas that it hands to a call
     */
    default void afterStep(long cost) {}
}
