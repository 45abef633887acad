package io.galata.node.runtime;

import io.galata.chain.block.BlockBuilder;
import io.galata.chain.block.PendingVotes;
import io.galata.chain.pool.TransactionPool;
import io.galata.ethereum.bytes.Address;
import io.galata.protocol.chain.BlockTemplate;
import io.galata.protocol.chain.ChainTip;
import io.galata.protocol.header.IbftBlock;
import io.galata.protocol.header.Vote;
import io.galata.validator.Ledger;
import java.math.BigInteger;
import java.time.InstantSource;
import java.util.List;
import java.util.Objects;
import java.util.Optional;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CompletionStage;
import java.util.concurrent.Executor;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** Gives instances their blocks: from the pool, the pending votes and the chain, on a thread of its own. */
record NodeLedger(
        RunningChain chain,
        TransactionPool pool,
        PendingVotes votes,
        Address self,
        Executor executor,
        InstantSource clock)
        implements Ledger {
    private static final Logger LOG = LoggerFactory.getLogger(NodeLedger.class);

    /** The others need as long again to check the block, and then two message delays. */
    private static final int BUILD_SHARE_OF_TIMEOUT = 4;

    @Override
    public CompletableFuture<IbftBlock> build(ChainTip parent, int round) {
        BlockTemplate template =
                new BlockTemplate(parent, parent.nextTimestamp(clock.instant().getEpochSecond()));
        Vote vote = votes.next(parent.tally(), self).orElse(null);
        return pool.select(Objects.requireNonNullElse(template.baseFee(), BigInteger.ZERO), BlockBuilder.MAX_BYTES)
                .thenApplyAsync(
                        candidates -> {
                            long deadline = System.nanoTime()
                                    + parent.config().requestTimeout().toNanos() / BUILD_SHARE_OF_TIMEOUT;
                            BlockBuilder.Built built = new BlockBuilder(chain.processor(), self)
                                    .build(template, round, vote, candidates, () -> System.nanoTime() - deadline > 0);
                            pool.evict(built.unfit());
                            return built.block();
                        },
                        executor)
                .toCompletableFuture();
    }

    @Override
    public CompletableFuture<Optional<String>> check(ChainTip parent, IbftBlock block) {
        CompletableFuture<Optional<String>> result = new CompletableFuture<>();
        return result.completeAsync(
                () -> chain.processor().check(parent, block, clock.instant(), result::isCancelled), executor);
    }

    @Override
    public CompletionStage<?> append(IbftBlock finalised) {
        return chain.append(List.of(finalised))
                .thenAccept(appended -> appended.refusal()
                        .ifPresent(
                                reason -> LOG.error("A quorum finalised a block that this node refuses: {}", reason)));
    }
}
