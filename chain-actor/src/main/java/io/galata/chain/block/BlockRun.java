package io.galata.chain.block;

import io.galata.ethereum.block.BlockHeader;
import io.galata.ethereum.bytes.Hash;
import io.galata.ethereum.evm.Tracer;
import io.galata.ethereum.execution.Allowance;
import io.galata.ethereum.execution.BlockContext;
import io.galata.ethereum.execution.BlockExecution;
import io.galata.ethereum.execution.ExecutedBody;
import io.galata.ethereum.execution.Rejection;
import io.galata.ethereum.execution.SystemCallException;
import io.galata.ethereum.execution.TransactionResult;
import io.galata.ethereum.state.WorldState;
import io.galata.ethereum.transaction.Transaction;
import io.galata.protocol.config.ChainConfig;
import io.galata.protocol.header.IbftHeader;
import java.math.BigInteger;
import java.util.Optional;
import java.util.concurrent.CancellationException;
import java.util.function.BooleanSupplier;

/** One execution of a block's transactions, with what an IBFT chain does before and after them. */
public final class BlockRun {
    record Outcome(ExecutedBody body, Hash requestsHash, long heapTaken) {}

    private final ChainConfig config;
    private final BlockEnvironment environment;
    private final WorldState state;
    private final BlockExecution execution;

    public BlockRun(
            ChainConfig config, IbftHeader parent, BlockEnvironment environment, Hash beaconRoot, WorldState state) {
        this(config, parent, environment, beaconRoot, state, Allowance.UNLIMITED);
    }

    BlockRun(
            ChainConfig config,
            IbftHeader parent,
            BlockEnvironment environment,
            Hash beaconRoot,
            WorldState state,
            Allowance allowance) {
        this.config = config;
        this.environment = environment;
        this.state = state;
        this.execution = new BlockExecution(environment.rules(), environment.context(), state, allowance);
        if (config.systemCalls() != null) {
            config.systemCalls().beforeTransactions(execution, parent.hash(), beaconRoot);
        }
    }

    /** A transaction that is rejected leaves no trace. */
    public Optional<Rejection> apply(Transaction transaction, BooleanSupplier interrupted) {
        return execution.apply(transaction, interrupted);
    }

    /** As {@link #apply}, under a tracer. If the tracer throws, the transaction leaves no trace either. */
    public TransactionResult trace(Transaction transaction, Tracer tracer, BooleanSupplier interrupted) {
        int start = state.journal().mark();
        try {
            return execution.trace(transaction, tracer, interrupted);
        } catch (CancellationException wholeRunIsOver) {
            throw wholeRunIsOver;
        } catch (RuntimeException e) {
            state.journal().rollBack(start);
            throw e;
        }
    }

    long gasLeft() {
        return environment.context().gasLimit() - execution.gasUsed();
    }

    Outcome finish() throws SystemCallException {
        BlockContext context = environment.context();
        Optional<Hash> requestsHash = config.systemCalls() == null
                ? Optional.empty()
                : config.systemCalls().afterTransactions(execution);
        BigInteger reward =
                config.settingsAt(context.number(), context.timestamp()).reward();
        if (reward.signum() > 0) {
            execution.credit(context.beneficiary(), reward);
        }
        return new Outcome(execution.finish(), requestsHash.orElse(BlockHeader.NO_REQUESTS), execution.heapTaken());
    }
}
