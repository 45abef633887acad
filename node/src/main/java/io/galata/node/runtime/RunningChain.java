package io.galata.node.runtime;

import io.galata.chain.block.BlockProcessor;
import io.galata.chain.block.Senders;
import io.galata.chain.journal.Chain;
import io.galata.chain.journal.ChainWriter;
import io.galata.chain.journal.JournalReader;
import io.galata.chain.store.ChainReader;
import io.galata.chain.store.ChainStore;
import io.galata.node.setup.UserError;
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
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** The chain actor with its store, recovered from the journal. A node runs on it, and so does an import. */
public final class RunningChain {
    private static final Logger LOG = LoggerFactory.getLogger(RunningChain.class);

    /** Executing a batch of heavy blocks can take this long; the actor answers sooner if it cannot go on. */
    private static final Duration PATIENCE = Duration.ofMinutes(10);

    private final ActorSystem<?> system;
    private final ChainStore store;
    private final Senders senders = new Senders();
    private final BlockProcessor processor;
    private final ActorRef<Chain.Command> actor;
    private final CompletableFuture<ChainTip> recovered = new CompletableFuture<>();

    private volatile String lastProblem = "";
    private volatile BiConsumer<ChainTip, List<IbftBlock>> listener = (tip, blocks) -> {};

    /** Blocks until the store matches the journal, or until {@code stop} completes. */
    public RunningChain(Storage storage, Guardian guardian, ChainStore store, CompletionStage<?> stop) {
        this.system = guardian.system();
        this.store = store;
        this.processor = new BlockProcessor(store, senders);
        ChainWriter writer = new ChainWriter(store, processor, new JournalReader(system));
        Executor executor = storage.workers().pool("chain", 1, 16);
        this.actor = guardian.spawn(context -> context.spawn(Chain.create(writer, executor, new Events()), "chain"));
        stop.thenRun(() -> recovered.completeExceptionally(new UserError("stopped")));
        try {
            recovered.join();
        } catch (CompletionException e) {
            throw new UserError("cannot recover the chain from the journal", e);
        }
    }

    public ChainReader reader() {
        return store;
    }

    /** Fails if the journal is away. */
    public CompletionStage<Chain.Appended> append(List<IbftBlock> blocks) {
        return AskPattern.askWithStatus(
                actor, replyTo -> new Chain.Append(blocks, replyTo), PATIENCE, system.scheduler());
    }

    /** The listener is called from the actor, after each append and each recovery. */
    void listen(BiConsumer<ChainTip, List<IbftBlock>> onAdvance) {
        listener = onAdvance;
    }

    /** False from a failure until the next recovery. */
    boolean works() {
        return lastProblem.isEmpty();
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
            if (!lastProblem.isEmpty()) {
                LOG.info("The chain is back, at {}", tip.header());
                lastProblem = "";
            }
            listener.accept(tip, blocks);
            recovered.complete(tip);
        }

        @Override
        public void failed(Throwable cause) {
            boolean isNews = lastProblem.isEmpty();
            lastProblem = UserError.describe(cause);
            if (!recovered.completeExceptionally(cause) && !recovered.isCompletedExceptionally() && isNews) {
                LOG.warn("The chain cannot go on, and will keep trying: {}", lastProblem);
            }
        }
    }
}
