package io.galata.node.runtime;

import io.galata.chain.block.BlockProcessor;
import io.galata.chain.block.Senders;
import io.galata.chain.journal.Chain;
import io.galata.chain.journal.ChainWriter;
import io.galata.chain.journal.JournalReader;
import io.galata.chain.journal.JournalRepair;
import io.galata.chain.store.ChainReader;
import io.galata.chain.store.ChainStore;
import io.galata.gateway.management.watch.Status.State;
import io.galata.gateway.management.watch.Troubles.Trouble;
import io.galata.node.setup.UserError;
import io.galata.node.storage.DatabaseKeeper;
import io.galata.node.storage.Storage;
import io.galata.protocol.chain.ChainTip;
import io.galata.protocol.header.IbftBlock;
import java.time.Duration;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CompletionException;
import java.util.concurrent.CompletionStage;
import java.util.concurrent.Executor;
import java.util.function.BiConsumer;
import org.apache.pekko.actor.typed.ActorRef;
import org.apache.pekko.actor.typed.ActorSystem;
import org.apache.pekko.actor.typed.javadsl.AskPattern;

/** The chain actor with its store, recovered from the journal. A node runs on it, and so does an import. */
public final class RunningChain {
    /** A recovery often works where the next write fails again. Writes are retried well within this. */
    private static final Duration QUIET = Duration.ofSeconds(4);

    /** Executing a batch of heavy blocks can take this long; the actor answers sooner if it cannot go on. */
    private static final Duration PATIENCE = Duration.ofMinutes(10);

    private final ActorSystem<?> system;
    private final ChainStore store;
    private final Senders senders = new Senders();
    private final BlockProcessor processor;
    private final JournalRepair repair;
    private final ChainWriter writer;
    private final DatabaseKeeper keeper;
    private final LostBlocks lost;
    private final Trouble trouble;
    private final ActorRef<Chain.Command> actor;
    private final CompletableFuture<ChainTip> recovered = new CompletableFuture<>();

    private volatile long head;
    private volatile BiConsumer<ChainTip, List<IbftBlock>> listener = (tip, blocks) -> {};

    /** Blocks until the store matches the journal, or until {@code stop} completes. */
    public RunningChain(Storage storage, Guardian guardian, ChainStore store, CompletionStage<?> stop) {
        this.system = guardian.system();
        this.store = store;
        this.processor = new BlockProcessor(store, senders);
        this.keeper = storage.keeper();
        this.trouble = storage.troubles().add(State.CHAIN_FAILING, "The chain is back");
        this.lost = new LostBlocks(storage);
        this.repair = new JournalRepair(store, storage.journal(), lost::stranding);
        this.writer = new ChainWriter(store, processor, new JournalReader(system), repair);
        Executor executor = storage.workers().pool("chain", 1, 16);
        this.actor = guardian.spawn(context -> context.spawn(Chain.create(writer, executor, new Events()), "chain"));
        stop.thenRun(() -> recovered.completeExceptionally(new UserError("stopped")));
        try {
            recovered.join();
        } catch (CompletionException e) {
            throw new UserError("cannot recover the chain from the journal", e);
        }
        keeper.holdJournalTo(() -> head, writer::doubtJournal);
    }

    public ChainReader reader() {
        return store;
    }

    /** Fails if the journal is away, or another process's. */
    public CompletionStage<Chain.Appended> append(List<IbftBlock> blocks) {
        if (!keeper.holdsLock()) {
            return CompletableFuture.failedFuture(new IllegalStateException("the database is away"));
        }
        return AskPattern.askWithStatus(
                actor, replyTo -> new Chain.Append(blocks, replyTo), PATIENCE, system.scheduler());
    }

    /** The listener is called from the actor, after each append and each recovery. */
    void listen(BiConsumer<ChainTip, List<IbftBlock>> onAdvance) {
        listener = onAdvance;
    }

    /** Appends blocks, so the listener must be there first. */
    void bringBackStranded() {
        lost.bringBack(head, this::append);
    }

    LostBlocks lostBlocks() {
        return lost;
    }

    /** Whether the database has been found to lack blocks that it once had. */
    boolean wentBack() {
        return repair.foundLosses();
    }

    Senders senders() {
        return senders;
    }

    BlockProcessor processor() {
        return processor;
    }

    private final class Events implements Chain.Listener {
        @Override
        public void advanced(ChainTip tip, List<IbftBlock> blocks) {
            head = tip.number();
            trouble.fade(QUIET);
            lost.advanced(tip.number());
            listener.accept(tip, blocks);
            recovered.complete(tip);
        }

        @Override
        public void failed(Throwable cause) {
            // Without the lock, the database's own trouble is the cause.
            if (!recovered.completeExceptionally(cause)
                    && !recovered.isCompletedExceptionally()
                    && keeper.holdsLock()) {
                trouble.report(
                        "This node cannot store blocks, and keeps trying: " + UserError.describeRoot(cause) + ".");
            }
        }

        @Override
        public void refusedFinal(long number) {
            lost.proven(number);
        }
    }
}
