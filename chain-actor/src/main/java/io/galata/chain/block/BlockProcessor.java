package io.galata.chain.block;

import io.galata.chain.store.ChainStore;
import io.galata.ethereum.block.BlockHeader;
import io.galata.ethereum.bytes.Address;
import io.galata.ethereum.bytes.Bytes;
import io.galata.ethereum.bytes.Hash;
import io.galata.ethereum.evm.Tracer;
import io.galata.ethereum.execution.Allowance;
import io.galata.ethereum.execution.ExecutedBody;
import io.galata.ethereum.execution.Rejection;
import io.galata.ethereum.execution.SystemCallException;
import io.galata.ethereum.transaction.Transaction;
import io.galata.ethereum.work.Checkpoint;
import io.galata.protocol.chain.BlockTemplate;
import io.galata.protocol.chain.ChainTip;
import io.galata.protocol.chain.HeaderRules;
import io.galata.protocol.header.IbftBlock;
import java.time.Instant;
import java.util.Optional;
import java.util.concurrent.CancellationException;
import java.util.concurrent.CompletableFuture;
import java.util.function.BooleanSupplier;

/** Executes blocks, each once: what building or checking a block worked out is kept for when it is finalised. */
public final class BlockProcessor {
    /** A finalised block whose header and proof hold. Only such a block is worth any work on its body. */
    public static final class Proven {
        private final ChainTip parent;
        private final IbftBlock block;
        private final ChainTip head;

        private Proven(ChainTip parent, IbftBlock block) {
            this.parent = parent;
            this.block = block;
            this.head = parent.after(block.header());
        }

        public IbftBlock block() {
            return block;
        }

        /** The tip that the block will be, if its body holds too. */
        public ChainTip head() {
            return head;
        }
    }

    /** A fresh block may take a quarter of the heap. The rest is for the node, earlier results and the collector. */
    private static final int SHARE_OF_HEAP = 4;

    /** More heap buys no larger block, as one that a single honest validator accepts may have to be executed by all. */
    private static final long ENOUGH_HEAP = 900 << 20;

    private final ChainStore store;
    private final Senders senders;
    private final long heapPerBlock;
    private final ExecutedBlocks executed;

    public BlockProcessor(ChainStore store, Senders senders) {
        this(store, senders, heapPerBlock(Runtime.getRuntime().maxMemory()));
    }

    public BlockProcessor(ChainStore store, Senders senders, long heapPerBlock) {
        this.store = store;
        this.senders = senders;
        this.heapPerBlock = heapPerBlock;
        this.executed = new ExecutedBlocks(heapPerBlock);
    }

    static long heapPerBlock(long heap) {
        return Math.min(heap, ENOUGH_HEAP) / SHARE_OF_HEAP;
    }

    /** Why this much heap puts a node at risk, if it does. */
    public static Optional<String> warnOfHeap(long heap) {
        return heap < ENOUGH_HEAP
                ? Optional.of(
                        "The heap of %d MiB may be too small for a block that other validators accept: give the JVM 1 GiB"
                                .formatted(heap >> 20))
                : Optional.empty();
    }

    /**
     * The paper's isValidBlock: why this proposed block is invalid, if it is. Only a valid block's result is kept.
     *
     * @param repeated whether an earlier round may have finalised it, so that this node's own limits must not refuse it
     * @throws CancellationException soon after {@code cancelled} turns true; its message says what was being done
     */
    public Optional<String> check(
            ChainTip parent, IbftBlock block, boolean repeated, Instant now, BooleanSupplier cancelled) {
        try {
            Optional<String> refusal = repeated
                    ? HeaderRules.refuseRepeated(parent, block, now)
                    : HeaderRules.refuseProposed(parent, block, now);
            refusal.ifPresent(reason -> fail(block, reason));
            if (executed.get(block) == null) {
                executed.put(block, execute(parent, block, !repeated, cancelled));
            }
            return Optional.empty();
        } catch (InvalidBlockException e) {
            return Optional.of(e.reason());
        }
    }

    /** @throws InvalidBlockException if the header or the proof does not hold */
    public static Proven prove(ChainTip parent, IbftBlock block) {
        HeaderRules.refuseFinalised(parent, block).ifPresent(reason -> fail(block, reason));
        return new Proven(parent, block);
    }

    /**
     * Executes a finalised block, stages it in the store, and gives its RLP.
     *
     * @throws InvalidBlockException with nothing written
     */
    public Bytes stage(Proven proven) {
        IbftBlock block = proven.block;
        ExecutedBody body = executed.get(block);
        if (body == null) {
            body = execute(proven.parent, block, false, Thread.currentThread()::isInterrupted)
                    .body();
        }
        // This may be another copy of the block than the one that was executed.
        for (int i = 0; i < block.transactions().size(); i++) {
            block.transactions()
                    .get(i)
                    .rememberSender(body.transactions().get(i).sender().orElseThrow());
        }
        executed.clear();
        return store.stage(block, body.receipts(), body.state());
    }

    /** Stages a block that the journal has already, and makes it the store's head. */
    public ChainTip replay(ChainTip parent, IbftBlock block) {
        Proven proven = prove(parent, block);
        stage(proven);
        store.saveHead(parent, proven.head);
        return proven.head;
    }

    /** Recovers a block's senders on other threads, while its parent is executed on this one. */
    public CompletableFuture<?> prepare(Proven proven) {
        IbftBlock block = proven.block;
        return block.transactions().isEmpty()
                ? CompletableFuture.completedFuture(block)
                : CompletableFuture.runAsync(() -> senders.recoverAll(block.transactions(), Checkpoint.NONE));
    }

    /** A builder keeps a quarter of the allowance back, as another validator's estimate may be a little higher. */
    BlockRun begin(BlockTemplate template, Address proposer, BooleanSupplier cancelled) {
        ChainTip parent = template.parent();
        return new BlockRun(
                parent.config(),
                parent.header(),
                BlockEnvironment.of(store, template, proposer),
                Hash.ZERO,
                store.stateAfter(parent.header()),
                new Allowance(new Cancellation(cancelled), heapPerBlock - heapPerBlock / 4));
    }

    void remember(IbftBlock built, BlockRun.Outcome outcome) {
        executed.put(built, outcome);
    }

    /** @param fresh whether this node's own limits hold, besides the chain's rules */
    private BlockRun.Outcome execute(ChainTip parent, IbftBlock block, boolean fresh, BooleanSupplier cancelled) {
        Cancellation cancellation = new Cancellation(cancelled);
        cancellation.nowDoing(() -> "recovering its senders");
        senders.recoverAll(block.transactions(), cancellation);
        cancellation.nowDoing(() -> "making its system calls");
        BlockHeader header = block.header().fields();
        BlockRun run = new BlockRun(
                parent.config(),
                parent.header(),
                BlockEnvironment.of(store, parent.config(), block.header()),
                header.blobs() == null ? Hash.ZERO : header.blobs().parentBeaconBlockRoot(),
                store.stateAfter(parent.header()),
                new Allowance(cancellation, fresh ? heapPerBlock : Long.MAX_VALUE));
        Tracer limit = fresh ? new PrecompileLimit(Tracer.NONE) : Tracer.NONE;
        for (Transaction transaction : block.transactions()) {
            cancellation.nowDoing(() -> "executing transaction " + transaction.hash());
            refusal(run, transaction, limit)
                    .ifPresent(why -> fail(block, "transaction " + transaction.hash() + " is rejected: " + why));
        }
        cancellation.nowDoing(() -> "hashing its state and receipts");
        try {
            return compare(block, run.finish());
        } catch (SystemCallException e) {
            throw new InvalidBlockException(block, String.valueOf(e.getMessage()));
        }
    }

    private static Optional<String> refusal(BlockRun run, Transaction transaction, Tracer limit) {
        try {
            return run.trace(transaction, limit, () -> false) instanceof Rejection rejection
                    ? Optional.of(rejection.detail())
                    : Optional.empty();
        } catch (PrecompileLimit.ExceededException e) {
            return Optional.of(String.valueOf(e.getMessage()));
        }
    }

    private static BlockRun.Outcome compare(IbftBlock block, BlockRun.Outcome outcome) {
        BlockHeader header = block.header().fields();
        ExecutedBody body = outcome.body();
        expect(block, "gasUsed", header.gasUsed(), body.gasUsed());
        expect(block, "stateRoot", header.stateRoot(), body.state().root());
        expect(block, "receiptsRoot", header.receiptsRoot(), body.receiptsRoot());
        expect(block, "logsBloom", header.logsBloom(), body.logsBloom());
        if (header.requestsHash() != null) {
            expect(block, "requestsHash", header.requestsHash(), outcome.requestsHash());
        }
        return outcome;
    }

    private static void expect(IbftBlock block, String field, Object claimed, Object actual) {
        if (!claimed.equals(actual)) {
            fail(block, "its " + field + " is " + claimed + ", but executing it gives " + actual);
        }
    }

    private static void fail(IbftBlock block, String reason) {
        throw new InvalidBlockException(block, reason);
    }
}
