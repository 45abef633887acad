package io.galata.ethereum.execution;

import io.galata.ethereum.bytes.Address;
import io.galata.ethereum.evm.Status;
import io.galata.ethereum.evm.Substate;
import io.galata.ethereum.evm.Tracer;
import io.galata.ethereum.execution.Rejection.Reason;
import io.galata.ethereum.fork.Rules;
import io.galata.ethereum.state.Journal;
import io.galata.ethereum.state.WorldState;
import io.galata.ethereum.transaction.TransactionBody;
import java.util.Optional;
import java.util.function.BooleanSupplier;

/**
 * Runs unsigned calls, each of which leaves the state as it found it. The nonce, the chain id and the caps on gas are
 * not checked, and the sender may be a contract. A call that offers no price runs under a base fee of zero.
 */
public record Simulation(Rules rules, BlockContext block, WorldState state) {
    public TransactionResult call(Address sender, TransactionBody body, BooleanSupplier interrupted) {
        return call(sender, body, Tracer.NONE, interrupted);
    }

    public TransactionResult call(Address sender, TransactionBody body, Tracer tracer, BooleanSupplier interrupted) {
        if (body.gasLimit() < 0) {
            return new Rejection(Reason.BLOCK_GAS_LIMIT, "a gas limit must be below 2^63");
        }
        boolean free = body.maxFeePerGas().signum() == 0;
        boolean freeBlobs =
                !body.blobHashes().isEmpty() && body.maxFeePerBlobGas().signum() == 0;
        TransactionProcessor processor = new TransactionProcessor(
                freeBlobs ? rules.withZeroBaseFee() : rules, free ? block.withoutBaseFee() : block, state);
        Optional<Rejection> rejection = TransactionValidator.checkType(body.type(), rules)
                .or(() -> TransactionValidator.checkContent(body, rules))
                .or(() -> processor.checkPayment(sender, body));
        if (rejection.isPresent()) {
            return rejection.get();
        }
        Journal journal = state.journal();
        int start = journal.mark();
        try {
            Executed executed = processor.process(sender, body, new Substate(rules, state), tracer, interrupted);
            return executed.status() == Status.INTERRUPTED
                    ? new Rejection(Reason.INTERRUPTED, executed.cause())
                    : executed;
        } finally {
            journal.rollBack(start);
            journal.forget();
        }
    }
}
