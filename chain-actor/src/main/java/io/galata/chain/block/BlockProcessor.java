package io.galata.chain.block;

import com.github.benmanes.caffeine.cache.Cache;
import com.github.benmanes.caffeine.cache.Caffeine;
import io.galata.chain.store.ChainStore;
import io.galata.ethereum.block.BlockHeader;
import io.galata.ethereum.bytes.Address;
import io.galata.ethereum.bytes.Bytes;
import io.galata.ethereum.bytes.Hash;
import io.galata.ethereum.execution.ExecutedBody;
import io.galata.ethereum.execution.Rejection;
import io.galata.ethereum.execution.SystemCallException;
import io.galata.ethereum.transaction.Transaction;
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
    /** @param encoded the block's RLP */
    public record Staged(ChainTip head, Bytes encoded) {}

    /** In memory only, so a proposal that is not finalised leaves nothing behind. */
    private final Cache<Hash, ExecutedBody> executed =
            Caffeine.newBuilder().executor(Runnable::run).maximumSize(4).build();

    private final ChainStore store;
    private final Senders senders;

    public BlockProcessor(ChainStore store, Senders senders) {
        this.store = store;
        this.senders = senders;
    }

    /** The paper's isValidBlock: why this proposed block is invalid, if it is. */
    public Optional<String> check(
            ChainTip parent, IbftBlock block, boolean repeated, Instant now, BooleanSupplier cancelled) {
        try {
            Optional<String> refusal = repeated
                    ? HeaderRules.refuseRepeated(parent, block, now)
                    : HeaderRules.refuseProposed(parent, block, now);
            refusal.ifPresent(reason -> fail(block, reason));
            executed.put(block.hash(), execute(parent, block, cancelled));
            return Optional.empty();
        } catch (InvalidBlockException e) {
            return Optional.of(e.reason());
        }
    }

    /**
     * Checks a finalised block's proof, executes it, and stages it in the store.
     *
     * @throws InvalidBlockException with nothing written
     */
    public Staged stage(ChainTip parent, IbftBlock block) {
        HeaderRules.refuseFinalised(parent, block).ifPresent(reason -> fail(block, reason));
        ExecutedBody body = execute(parent, block, Thread.currentThread()::isInterrupted);
        // This may be another copy of the block than the one that was executed.
        for (int i = 0; i < block.transactions().size(); i++) {
            block.transactions()
                    .get(i)
                    .rememberSender(body.transactions().get(i).sender().orElseThrow());
        }
        Bytes encoded = store.stage(block, body.receipts(), body.state());
        executed.invalidateAll();
        return new Staged(parent.after(block.header()), encoded);
    }

    /** Stages a block that the journal has already, and makes it the store's head. */
    public ChainTip replay(ChainTip parent, IbftBlock block) {
        ChainTip head = stage(parent, block).head();
        store.saveHead(parent, head);
        return head;
    }

    /** Recovers a block's senders on other threads, while its parent is executed on this one. */
    public CompletableFuture<?> prepare(IbftBlock block) {
        return block.transactions().isEmpty()
                ? CompletableFuture.completedFuture(block)
                : CompletableFuture.runAsync(() -> senders.recoverAll(block.transactions()));
    }

    BlockRun begin(BlockTemplate template, Address proposer) {
        ChainTip parent = template.parent();
        return new BlockRun(
                parent.config(),
                parent.header(),
                BlockEnvironment.of(store, template, proposer),
                Hash.ZERO,
                store.stateAfter(parent.header()));
    }

    void remember(IbftBlock built, ExecutedBody body) {
        executed.put(built.hash(), body);
    }

    private ExecutedBody execute(ChainTip parent, IbftBlock block, BooleanSupplier cancelled) {
        ExecutedBody known = executed.getIfPresent(block.hash());
        if (known != null) {
            return known;
        }
        senders.recoverAll(block.transactions());
        BlockHeader header = block.header().fields();
        BlockRun run = new BlockRun(
                parent.config(),
                parent.header(),
                BlockEnvironment.of(store, parent.config(), block.header()),
                header.blobs() == null ? Hash.ZERO : header.blobs().parentBeaconBlockRoot(),
                store.stateAfter(parent.header()));
        for (Transaction transaction : block.transactions()) {
            Optional<Rejection> rejection = run.apply(transaction, cancelled);
            if (cancelled.getAsBoolean()) {
                throw new CancellationException();
            }
            rejection.ifPresent(
                    why -> fail(block, "transaction " + transaction.hash() + " is rejected: " + why.detail()));
        }
        try {
            return compare(block, run.finish());
        } catch (SystemCallException e) {
            throw new InvalidBlockException(block, String.valueOf(e.getMessage()));
        }
    }

    private static ExecutedBody compare(IbftBlock block, BlockRun.Outcome outcome) {
        BlockHeader header = block.header().fields();
        ExecutedBody body = outcome.body();
        expect(block, "gasUsed", header.gasUsed(), body.gasUsed());
        expect(block, "stateRoot", header.stateRoot(), body.state().root());
        expect(block, "receiptsRoot", header.receiptsRoot(), body.receiptsRoot());
        expect(block, "logsBloom", header.logsBloom(), body.logsBloom());
        if (header.requestsHash() != null) {
            expect(block, "requestsHash", header.requestsHash(), outcome.requestsHash());
        }
        return body;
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
