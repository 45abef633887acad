package io.galata.chain.journal;

import static java.util.Objects.requireNonNull;

import io.galata.chain.block.BlockProcessor;
import io.galata.chain.block.BlockProcessor.Proven;
import io.galata.chain.block.InvalidBlockException;
import io.galata.chain.store.ChainStore;
import io.galata.protocol.chain.ChainTip;
import io.galata.protocol.header.IbftBlock;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.atomic.AtomicReference;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** The chain actor's slow work: execution and the state store. One thread runs all of it, in order. */
public final class ChainWriter {
    private static final Logger LOG = LoggerFactory.getLogger(ChainWriter.class);

    /**
     * @param blocks the valid ones, which are staged
     * @param parent of {@code head}
     * @param refusal why the block after them was not taken
     * @param refusedIsFinal whether that block's proof held
     */
    record Staged(
            List<IbftBlock> blocks,
            List<BlockFinalised> events,
            ChainTip parent,
            ChainTip head,
            Optional<String> refusal,
            boolean refusedIsFinal) {}

    private final ChainStore store;
    private final BlockProcessor processor;
    private final JournalReader journal;
    private final JournalRepair repair;
    private volatile boolean doubted;

    public ChainWriter(ChainStore store, BlockProcessor processor, JournalReader journal, JournalRepair repair) {
        this.store = store;
        this.processor = processor;
        this.journal = journal;
        this.repair = repair;
    }

    /**
     * Brings the store and the journal level. Normally they are, so a restart replays nothing.
     *
     * @throws JournalMovedException if the journal's height is not, or no longer, the one given
     */
    ChainTip recover(long journalHeight) {
        doubted = false;
        ChainTip tip = repair.makeWhole();
        if (repair.journalHeight() != journalHeight) {
            throw new JournalMovedException();
        }
        if (tip.number() + 1 < journalHeight) {
            LOG.info("Rebuilding state from the journal: blocks {} to {}", tip.number() + 1, journalHeight);
        }
        AtomicReference<ChainTip> head = new AtomicReference<>(tip);
        journal.read(
                tip.number() + 1,
                journalHeight,
                bytes -> head.updateAndGet(parent -> processor.replay(parent, IbftBlock.decode(bytes))));
        ChainTip recovered = requireNonNull(head.get());
        store.publish(recovered);
        return recovered;
    }

    /**
     * Skips blocks that the chain already has, and stops at the first invalid one. Proofs come first, as they need
     * only headers, so a block that no quorum sealed costs one proof and nothing of its body.
     */
    Staged stage(ChainTip tip, List<IbftBlock> blocks) {
        List<Proven> proven = new ArrayList<>();
        Optional<String> refusal = prove(tip, blocks, proven);
        List<IbftBlock> valid = new ArrayList<>();
        List<BlockFinalised> events = new ArrayList<>();
        ChainTip parent = tip;
        ChainTip head = tip;
        CompletableFuture<?> prepared = CompletableFuture.completedFuture(null);
        try {
            for (int i = 0; i < proven.size(); i++) {
                prepared.join();
                if (i + 1 < proven.size()) {
                    prepared = processor.prepare(proven.get(i + 1));
                }
                Proven next = proven.get(i);
                events.add(new BlockFinalised(processor.stage(next)));
                valid.add(next.block());
                parent = head;
                head = next.head();
            }
        } catch (InvalidBlockException e) {
            refusal = Optional.ofNullable(e.getMessage());
        }
        return new Staged(valid, events, parent, head, refusal, valid.size() < proven.size());
    }

    /** Adds the new blocks whose proofs hold, and says why it stopped early if it did. */
    private Optional<String> prove(ChainTip tip, List<IbftBlock> blocks, List<Proven> proven) {
        ChainTip head = tip;
        try {
            for (IbftBlock block : blocks) {
                if (block.number() > tip.number()) {
                    Proven next = BlockProcessor.prove(head, block);
                    proven.add(next);
                    head = next.head();
                } else if (!store.ancestorHash(block.number()).equals(block.hash())) {
                    return Optional.of("block " + block.number() + " is not the one that this chain has");
                }
            }
            return Optional.empty();
        } catch (InvalidBlockException e) {
            return Optional.ofNullable(e.getMessage());
        }
    }

    void publish(Staged staged) {
        store.saveHead(staged.parent(), staged.head());
        store.publish(staged.head());
    }

    /** The journal may not be as it was left. Safe for any thread. */
    public void doubtJournal() {
        doubted = true;
    }

    boolean needsRecovery() {
        return doubted || store.isDamaged();
    }
}
