package io.galata.node.runtime;

import io.galata.chain.block.BlockBuilder;
import io.galata.chain.block.PendingVotes;
import io.galata.chain.pool.TransactionPool;
import io.galata.ethereum.bytes.Address;
import io.galata.ethereum.transaction.Transaction;
import io.galata.protocol.chain.BlockTemplate;
import io.galata.protocol.chain.ChainTip;
import io.galata.protocol.header.IbftBlock;
import io.galata.protocol.header.Vote;
import io.galata.protocol.instance.Work;
import io.galata.validator.Ledger;
import java.math.BigInteger;
import java.time.InstantSource;
import java.util.List;
import java.util.Objects;
import java.util.Optional;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CompletionStage;
import java.util.concurrent.Executor;
import java.util.function.BooleanSupplier;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** Gives instances their blocks: from the pool, the pending votes and the chain, on a thread of its own. */
record NodeLedger(
        RunningChain chain,
        TransactionPool pool,
        PendingVotes votes,
        Address self,
        BlockSizer sizer,
        Executor executor,
        InstantSource clock)
        implements Ledger {
    private static final Logger LOG = LoggerFactory.getLogger(NodeLedger.class);

    /** The others need as long again to check the block, and then two message delays. */
    private static final int BUILD_SHARE_OF_TIMEOUT = 4;

    private static final int TRIED_AT_ONCE = 256;

    @Override
    public CompletableFuture<Work> findWork(ChainTip parent) {
        if (!votes.worthCasting(parent.tally(), parent.nextConsensus().profile(), self)
                .isEmpty()) {
            return CompletableFuture.completedFuture(Work.VOTE);
        }
        CompletableFuture<Work> result = new CompletableFuture<>();
        tryTransactions(template(parent), result).whenComplete((work, failure) -> {
            if (failure == null) {
                result.complete(work);
            } else {
                result.completeExceptionally(failure);
            }
        });
        return result;
    }

    /** Only a transaction that runs is work. Each validator drops the unfit for itself, with no block to show for it. */
    private CompletionStage<Work> tryTransactions(BlockTemplate template, CompletableFuture<?> search) {
        return candidates(template, TRIED_AT_ONCE)
                .thenComposeAsync(
                        candidates -> {
                            if (candidates.isEmpty() || search.isCancelled()) {
                                return CompletableFuture.completedFuture(Work.NONE);
                            }
                            BooleanSupplier outOfTime = buildTime(template.parent());
                            BlockBuilder.Trial trial = builder()
                                    .trial(
                                            template,
                                            candidates,
                                            () -> search.isCancelled() || outOfTime.getAsBoolean());
                            if (search.isCancelled()) {
                                return CompletableFuture.completedFuture(Work.NONE);
                            }
                            pool.evict(trial.unfit());
                            return trial.anyRuns() || trial.unfit().isEmpty()
                                    ? CompletableFuture.completedFuture(trial.anyRuns() ? Work.TRANSACTIONS : Work.NONE)
                                    : tryTransactions(template, search);
                        },
                        executor);
    }

    @Override
    public CompletableFuture<IbftBlock> build(ChainTip parent, int round) {
        sizer.begun(parent.number() + 1, parent.config().requestTimeout());
        BlockTemplate template = template(parent);
        Vote vote = votes.next(parent.tally(), parent.nextConsensus().profile(), self)
                .orElse(null);
        return candidates(template, sizer.limit())
                .thenApplyAsync(
                        candidates -> {
                            BlockBuilder.Built built =
                                    builder().build(template, round, vote, candidates, buildTime(parent));
                            pool.evict(built.unfit());
                            return built.block();
                        },
                        executor)
                .toCompletableFuture();
    }

    @Override
    public CompletableFuture<Optional<String>> check(ChainTip parent, IbftBlock block, boolean repeated) {
        sizer.begun(parent.number() + 1, parent.config().requestTimeout());
        CompletableFuture<Optional<String>> result = new CompletableFuture<>();
        return result.completeAsync(
                () -> chain.processor().check(parent, block, repeated, clock.instant(), result::isCancelled), executor);
    }

    @Override
    public CompletionStage<?> append(IbftBlock finalised) {
        sizer.finalised(finalised.number(), finalised.transactions().size());
        return chain.append(List.of(finalised))
                .thenAccept(appended -> appended.refusal()
                        .ifPresent(
                                reason -> LOG.error("A quorum finalised a block that this node refuses: {}", reason)));
    }

    private BlockTemplate template(ChainTip parent) {
        return new BlockTemplate(parent, parent.nextTimestamp(clock.instant().getEpochSecond()));
    }

    private CompletionStage<List<Transaction>> candidates(BlockTemplate template, int most) {
        return pool.select(
                Objects.requireNonNullElse(template.baseFee(), BigInteger.ZERO), BlockBuilder.MAX_BYTES, most);
    }

    private BlockBuilder builder() {
        return new BlockBuilder(chain.processor(), self);
    }

    /** Says when the time for a block that is begun now is up. */
    private static BooleanSupplier buildTime(ChainTip parent) {
        long deadline = System.nanoTime() + parent.config().requestTimeout().toNanos() / BUILD_SHARE_OF_TIMEOUT;
        return () -> System.nanoTime() - deadline > 0;
    }
}
