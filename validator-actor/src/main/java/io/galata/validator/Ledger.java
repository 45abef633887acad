package io.galata.validator;

import io.galata.protocol.chain.ChainTip;
import io.galata.protocol.header.IbftBlock;
import io.galata.protocol.instance.Work;
import java.util.Optional;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CompletionStage;

/** The chain, as an instance needs it. Cancelling a future stops the work behind it. */
public interface Ledger {
    /** What this validator could put into the next block now. */
    CompletableFuture<Work> findWork(ChainTip parent);

    CompletableFuture<IbftBlock> build(ChainTip parent, int round);

    /**
     * Why the proposed block is invalid, if it is.
     *
     * @param repeated whether its proposer had to repeat it, so that the rules for fresh blocks do not apply
     */
    CompletableFuture<Optional<String>> check(ChainTip parent, IbftBlock block, boolean repeated);

    /** Fails if the block could not be journalled now. */
    CompletionStage<?> append(IbftBlock finalised);
}
