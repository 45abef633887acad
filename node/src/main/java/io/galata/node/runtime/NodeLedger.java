package io.galata.node.runtime;

import io.galata.chain.block.BlockBuilder;
import io.galata.chain.block.BlockProcessor;
import io.galata.chain.block.PendingVotes;
import io.galata.chain.journal.Chain;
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
import java.time.Duration;
import java.time.Instant;
import java.time.InstantSource;
import java.util.List;
import java.util.Objects;
import java.util.Optional;
import java.util.concurrent.CancellationException;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CompletionStage;
import java.util.concurrent.Executor;
import java.util.concurrent.ThreadPoolExecutor;
import java.util.function.BooleanSupplier;
import java.util.function.Function;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;
import org.slf4j.event.Level;

/**
 * Gives instances their blocks: from the pool, the pending votes and the chain, on a thread of its own. Work whose
 * future is cancelled gives that thread up at once, so what one round left unfinished cannot delay the next.
 */
record NodeLedger(
        BlockProcessor processor,
        Function<List<IbftBlock>, CompletionStage<Chain.Appended>> journal,
        TransactionPool pool,
        PendingVotes votes,
        Address self,
        BlockSizer sizer,
        UnsharedTarget target,
        ThreadPoolExecutor executor,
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
        CompletableFuture<Work> search = new CompletableFuture<>();
        return completeBy(search, tryTransactions(pool.templates().after(parent), search));
    }

    /** Only a transaction that runs is work. Each validator drops the unfit for itself, with no block to show for it. */
    private CompletionStage<Work> tryTransactions(BlockTemplate template, CompletableFuture<?> search) {
        return candidates(template, TRIED_AT_ONCE)
                .thenComposeAsync(
                        candidates -> {
                            if (candidates.isEmpty()) {
                                return CompletableFuture.completedFuture(Work.NONE);
                            }
                            BlockBuilder.Trial trial = builder()
                                    .trial(template, candidates, buildTime(template.parent()), search::isCancelled);
                            pool.evict(trial.unfit());
                            return trial.anyRuns() || trial.unfit().isEmpty()
                                    ? CompletableFuture.completedFuture(trial.anyRuns() ? Work.TRANSACTIONS : Work.NONE)
                                    : tryTransactions(template, search);
                        },
                        threadFor(search));
    }

    @Override
    public CompletableFuture<IbftBlock> build(ChainTip parent, int round) {
        sizer.begun(parent.number() + 1, parent.config().requestTimeout());
        BlockTemplate template = pool.templates().after(parent);
        target.building(template).ifPresent(LOG::warn);
        Vote vote = votes.next(parent.tally(), parent.nextConsensus().profile(), self)
                .orElse(null);
        CompletableFuture<IbftBlock> result = new CompletableFuture<>();
        Function<List<Transaction>, IbftBlock> build = candidates -> {
            BlockBuilder.Built built =
                    builder().build(template, round, vote, candidates, buildTime(parent), result::isCancelled);
            pool.evict(built.unfit());
            return built.block();
        };
        return completeBy(result, candidates(template, sizer.limit()).thenApplyAsync(build, threadFor(result)));
    }

    @Override
    public CompletableFuture<Optional<String>> check(ChainTip parent, IbftBlock block, boolean repeated) {
        sizer.begun(parent.number() + 1, parent.config().requestTimeout());
        CompletableFuture<Optional<String>> result = new CompletableFuture<>();
        return result.completeAsync(() -> checkNow(parent, block, repeated, result::isCancelled), threadFor(result));
    }

    private Optional<String> checkNow(ChainTip parent, IbftBlock block, boolean repeated, BooleanSupplier cancelled) {
        Instant start = clock.instant();
        try {
            return processor.check(parent, block, repeated, start, cancelled);
        } catch (CancellationException abandoned) {
            Duration spent = Duration.between(start, clock.instant());
            // A short check that the other validators overtook is no news.
            LOG.atLevel(spent.compareTo(buildTimeAfter(parent)) >= 0 ? Level.WARN : Level.DEBUG)
                    .log(
                            "Abandoned the check of {}, built by {}: its round ended after {} ms of it, while {}",
                            block,
                            block.header().fields().coinbase(),
                            spent.toMillis(),
                            abandoned.getMessage());
            throw abandoned;
        }
    }

    @Override
    public CompletionStage<?> append(IbftBlock finalised) {
        sizer.finalised(finalised.number(), finalised.transactions().size());
        return journal.apply(List.of(finalised))
                .thenAccept(appended -> appended.refusal()
                        .ifPresent(
                                reason -> LOG.error("A quorum finalised a block that this node refuses: {}", reason)));
    }

    private CompletionStage<List<Transaction>> candidates(BlockTemplate template, int most) {
        return pool.select(
                Objects.requireNonNullElse(template.baseFee(), BigInteger.ZERO), BlockBuilder.MAX_BYTES, most);
    }

    private BlockBuilder builder() {
        return new BlockBuilder(processor, self);
    }

    /** Says when the time for a block that is begun now is up. */
    private static BooleanSupplier buildTime(ChainTip parent) {
        long deadline = System.nanoTime() + buildTimeAfter(parent).toNanos();
        return () -> System.nanoTime() - deadline > 0;
    }

    private static Duration buildTimeAfter(ChainTip parent) {
        return parent.config().requestTimeout().dividedBy(BUILD_SHARE_OF_TIMEOUT);
    }

    /** The block thread, for tasks that leave its queue if the result is cancelled before their turn. */
    @SuppressWarnings("FutureReturnValueIgnored") // Removing a task cannot fail.
    private Executor threadFor(CompletableFuture<?> result) {
        return task -> {
            executor.execute(task);
            result.whenComplete((value, failure) -> executor.remove(task));
        };
    }

    /** Cancelling a stage does not reach the work behind it, so the caller gets a future that the work watches. */
    private static <T> CompletableFuture<T> completeBy(CompletableFuture<T> result, CompletionStage<T> work) {
        work.whenComplete((value, failure) -> {
            if (failure == null) {
                result.complete(value);
            } else {
                result.completeExceptionally(failure);
            }
        });
        return result;
    }
}
