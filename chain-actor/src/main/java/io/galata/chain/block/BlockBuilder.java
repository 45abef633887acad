package io.galata.chain.block;

import io.galata.ethereum.bytes.Address;
import io.galata.ethereum.execution.Rejection;
import io.galata.ethereum.execution.SystemCallException;
import io.galata.ethereum.transaction.Transaction;
import io.galata.protocol.chain.BlockTemplate;
import io.galata.protocol.header.IbftBlock;
import io.galata.protocol.header.Vote;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.function.BooleanSupplier;
import org.jspecify.annotations.Nullable;

/** The paper's CreateNewProposedBlock. Real genesis files make gas no limit, so time and bytes are limits too. */
public final class BlockBuilder {
    /** Of the transactions in one block. */
    public static final int MAX_BYTES = 2 << 20;

    private static final long TRANSFER_GAS = 21_000;

    /** @param unfit transactions that no later block will take either */
    public record Built(IbftBlock block, Map<Transaction, Rejection> unfit) {}

    private final BlockProcessor processor;
    private final Address proposer;

    public BlockBuilder(BlockProcessor processor, Address proposer) {
        this.processor = processor;
        this.proposer = proposer;
    }

    /** @param candidates in the order to try them, each sender's by nonce, within {@link #MAX_BYTES} */
    public Built build(
            BlockTemplate template,
            int round,
            @Nullable Vote vote,
            List<Transaction> candidates,
            BooleanSupplier outOfTime) {
        BlockRun run = processor.begin(template, proposer);
        Map<Transaction, Rejection> unfit = new LinkedHashMap<>();
        Set<Address> stalled = new HashSet<>();
        boolean first = true;
        for (Transaction transaction : candidates) {
            if (run.gasLeft() < TRANSFER_GAS || (!first && outOfTime.getAsBoolean())) {
                break;
            }
            Address sender = transaction.sender().orElseThrow();
            Rejection rejection = stalled.contains(sender)
                    ? null
                    : run.apply(transaction, outOfTime).orElse(null);
            if (rejection != null) {
                if (rejection.reason() != Rejection.Reason.NONCE_TOO_LOW) {
                    stalled.add(sender);
                }
                if (isFinal(rejection.reason(), first)) {
                    unfit.put(transaction, rejection);
                }
            }
            first = first && rejection != null;
        }
        BlockRun.Outcome outcome;
        try {
            outcome = run.finish();
        } catch (SystemCallException e) {
            throw new IllegalStateException("no valid block can be built: " + e.getMessage(), e);
        }
        IbftBlock block = template.fill(proposer, vote, round, outcome.body(), outcome.requestsHash());
        processor.remember(block, outcome.body());
        return new Built(block, unfit);
    }

    /** One that had the block to itself and still did not fit never will. The others go first next time. */
    private static boolean isFinal(Rejection.Reason reason, boolean hadTheWholeBlock) {
        return switch (reason) {
            case NONCE_TOO_HIGH, FEE_BELOW_BASE_FEE -> false;
            case INTERRUPTED, BLOCK_GAS_LIMIT -> hadTheWholeBlock;
            default -> true;
        };
    }
}
