package io.galata.node.runtime;

import io.galata.chain.journal.Chain;
import io.galata.gateway.management.watch.Status.State;
import io.galata.gateway.management.watch.Troubles.Trouble;
import io.galata.node.setup.UserError;
import io.galata.node.storage.HighWaterMark;
import io.galata.node.storage.JournalTable;
import io.galata.node.storage.Storage;
import io.galata.protocol.header.IbftBlock;
import java.util.List;
import java.util.concurrent.CompletionException;
import java.util.concurrent.CompletionStage;
import java.util.function.Function;
import java.util.function.LongConsumer;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** Knows how far the chain has gone, and keeps a node whose journal is shorter from signing until it has the blocks back. */
final class LostBlocks {
    private static final Logger LOG = LoggerFactory.getLogger(LostBlocks.class);

    private final HighWaterMark mark;
    private final JournalTable journal;
    private final Trouble trouble;

    private LongConsumer floor = block -> {};
    private LongConsumer onProven = block -> {};
    private long head;
    private long proven;
    private volatile boolean mayHaveStranded = true;

    LostBlocks(Storage storage) {
        this.mark = storage.mark();
        this.journal = storage.journal();
        this.trouble = storage.troubles().add(State.BLOCKS_LOST, "This node has all the blocks that it had lost");
    }

    /** The listener hears, now and whenever it matters again, up to which height nothing may be signed. */
    synchronized void onFloor(LongConsumer listener) {
        floor = listener;
        listener.accept(Math.max(mark.block(), proven));
    }

    synchronized void onProven(LongConsumer listener) {
        onProven = listener;
    }

    synchronized void advanced(long number) {
        head = number;
        mark.raise(number);
        if (head < mark.block()) {
            floor.accept(mark.block());
            trouble.report(("This node has block %d, but the chain had reached %d, so it signs nothing until a peer has"
                            + " supplied the rest. If no node or backup has them, see docs/manual/database.md on giving them up: it takes deleting %s.")
                    .formatted(head, mark.block(), mark.file()));
        } else {
            trouble.end();
        }
    }

    /** A quorum sealed this block, so it is final even if this node cannot execute it. */
    synchronized void proven(long number) {
        if (number > Math.max(head, proven)) {
            proven = number;
            floor.accept(number);
            onProven.accept(number);
        }
    }

    /** The journal is about to lose its blocks up to this one. */
    void stranding(long height) {
        mark.raise(height);
        mark.save();
        mayHaveStranded = true;
    }

    /** Gives the journal the stranded blocks that now follow its head. Blocks until none does. */
    void bringBack(long from, Function<List<IbftBlock>, CompletionStage<Chain.Appended>> append) {
        try {
            bringBackAfter(from, append);
        } catch (UserError | CompletionException toldElsewhere) {
            LOG.debug("Stranded blocks must wait: {}", toldElsewhere.toString());
        }
    }

    private void bringBackAfter(long from, Function<List<IbftBlock>, CompletionStage<Chain.Appended>> append) {
        long at = from;
        while (mayHaveStranded) {
            List<IbftBlock> next =
                    journal.strandedAfter(at).stream().map(IbftBlock::decode).toList();
            if (next.isEmpty()) {
                mayHaveStranded = journal.highestStranded() > 0;
                return;
            }
            Chain.Appended appended = append.apply(next).toCompletableFuture().join();
            at = appended.head();
            appended.refusal().ifPresent(reason -> {
                LOG.warn("The table stranded_block is of no use: {}", reason);
                mayHaveStranded = false;
            });
        }
    }
}
