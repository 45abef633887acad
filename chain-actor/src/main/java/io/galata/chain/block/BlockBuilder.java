package io.galata.chain.block;

import io.galata.ethereum.bytes.Address;
import io.galata.ethereum.evm.Tracer;
import io.galata.ethereum.execution.Rejection;
import io.galata.ethereum.execution.SystemCallException;
import io.galata.ethereum.transaction.Transaction;
import io.galata.protocol.chain.BlockTemplate;
import io.galata.protocol.header.IbftBlock;
import io.galata.protocol.header.Vote;
import java.util.HashSet;
import java.util.Iterator;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.concurrent.CancellationException;
import java.util.function.BooleanSupplier;
import org.jspecify.annotations.Nullable;

/** The paper's CreateNewProposedBlock. Real genesis files make gas no limit, so time and bytes are limits too. */
public final class BlockBuilder {
    /** Of the transactions in one block. */
    public static final int MAX_BYTES = 2 << 20;

    /** What a block still takes after one transaction has wasted all its time, so that endless loops starve nobody. */
    static final long OVERTIME_GAS = 5_000_000;

    private static final long TRANSFER_GAS = 21_000;

    /** @param unfit transactions that no later block will take either */
    public record Built(IbftBlock block, Map<Transaction, Rejection> unfit) {}

    /** @param unfit as for a block */
    public record Trial(boolean anyRuns, Map<Transaction, Rejection> unfit) {}

    private final BlockProcessor processor;
    private final Address proposer;

    public BlockBuilder(BlockProcessor processor, Address proposer) {
        this.processor = processor;
        this.proposer = proposer;
    }

    /**
     * @param candidates in the order to try them, each sender's by nonce, within {@link #MAX_BYTES}
     * @param outOfTime ends the block with what it has
     * @param cancelled ends the work with a {@link CancellationException}
     */
    public Built build(
            BlockTemplate template,
            int round,
            @Nullable Vote vote,
            List<Transaction> candidates,
            BooleanSupplier outOfTime,
            BooleanSupplier cancelled) {
        Draft draft = new Draft(processor.begin(template, proposer, cancelled));
        draft.fill(candidates.iterator(), outOfTime);
        BlockRun.Outcome outcome;
        try {
            outcome = draft.run.finish();
        } catch (SystemCallException e) {
            throw new IllegalStateException("no valid block can be built: " + e.getMessage(), e);
        }
        IbftBlock block = template.fill(proposer, vote, round, outcome.body(), outcome.requestsHash());
        processor.remember(block, outcome);
        return new Built(block, draft.unfit);
    }

    /** Runs candidates until one would get into a block, or the time is up. */
    public Trial trial(
            BlockTemplate template,
            List<Transaction> candidates,
            BooleanSupplier outOfTime,
            BooleanSupplier cancelled) {
        Draft draft = new Draft(processor.begin(template, proposer, cancelled));
        long allGas = draft.run.gasLeft();
        Iterator<Transaction> next = candidates.iterator();
        while (next.hasNext() && draft.untouched) {
            draft.offer(next.next(), outOfTime);
        }
        return new Trial(draft.run.gasLeft() < allGas, draft.unfit);
    }

    private static final class Draft {
        final BlockRun run;
        final PrecompileLimit limit = new PrecompileLimit(Tracer.NONE);
        final Map<Transaction, Rejection> unfit = new LinkedHashMap<>();

        /** Senders whose later nonces cannot follow in this block. */
        final Set<Address> stalled = new HashSet<>();

        /** Until some transaction has run, the next has all of the block's gas and time. */
        boolean untouched = true;

        /** What a transaction read stays on the heap though it is left out, so only one may find the limit. */
        boolean heapIsFull;

        Draft(BlockRun run) {
            this.run = run;
        }

        void fill(Iterator<Transaction> candidates, BooleanSupplier outOfTime) {
            long allGas = run.gasLeft();
            while (candidates.hasNext()
                    && run.gasLeft() >= TRANSFER_GAS
                    && !heapIsFull
                    && (untouched || !outOfTime.getAsBoolean())) {
                offer(candidates.next(), outOfTime);
            }
            if (run.gasLeft() == allGas) {
                fillOvertime(candidates, Math.max(0, allGas - OVERTIME_GAS));
            }
        }

        /** Gas bounds this part, in place of time. */
        void fillOvertime(Iterator<Transaction> candidates, long gasToLeave) {
            while (candidates.hasNext() && run.gasLeft() - gasToLeave >= TRANSFER_GAS) {
                Transaction transaction = candidates.next();
                if (transaction.body().gasLimit() <= run.gasLeft() - gasToLeave) {
                    offer(transaction, () -> false);
                } else {
                    stalled.add(transaction.sender().orElseThrow());
                }
            }
        }

        void offer(Transaction transaction, BooleanSupplier outOfTime) {
            if (stalled.contains(transaction.sender().orElseThrow())) {
                return;
            }
            try {
                if (run.trace(transaction, limit, outOfTime) instanceof Rejection rejection) {
                    leaveOut(transaction, explained(rejection), isFinal(rejection.reason()));
                } else {
                    untouched = false;
                }
            } catch (PrecompileLimit.ExceededException e) {
                leaveOut(
                        transaction, new Rejection(Rejection.Reason.INTERRUPTED, String.valueOf(e.getMessage())), true);
            }
        }

        /** The EVM knows only that it was interrupted, and not why. */
        static Rejection explained(Rejection rejection) {
            return rejection.reason() == Rejection.Reason.INTERRUPTED
                    ? new Rejection(
                            rejection.reason(),
                            "it ran for all the time that a block may take"
                                    + " (a quarter of requesttimeoutseconds in the genesis file)")
                    : rejection;
        }

        void leaveOut(Transaction transaction, Rejection rejection, boolean forGood) {
            if (rejection.reason() != Rejection.Reason.NONCE_TOO_LOW) {
                stalled.add(transaction.sender().orElseThrow());
            }
            if (forGood) {
                unfit.put(transaction, rejection);
            }
            heapIsFull |= rejection.reason() == Rejection.Reason.HEAP_LIMIT;
            untouched &= !heapIsFull && rejection.reason() != Rejection.Reason.INTERRUPTED;
        }

        /** One that had the block to itself and still did not fit never will. The others go first in a later block. */
        boolean isFinal(Rejection.Reason reason) {
            return switch (reason) {
                case NONCE_TOO_HIGH, FEE_BELOW_BASE_FEE -> false;
                case INTERRUPTED, HEAP_LIMIT, BLOCK_GAS_LIMIT -> untouched;
                default -> true;
            };
        }
    }
}
