package io.galata.chain.journal;

import io.galata.chain.journal.JournalRows.Gap;
import io.galata.chain.store.ChainStore;
import io.galata.protocol.chain.ChainTip;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.function.LongConsumer;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * Puts back the blocks that a database has lost, as one does that fails over to a lagging standby. The state store's head
 * moves only after the journal's, so all up to it were final, and clients may have seen them.
 */
public final class JournalRepair {
    /** @param gap the lowest that is left, as the store lacks those blocks too */
    public record Outcome(ChainTip stored, Optional<Gap> gap) {}

    private static final Logger LOG = LoggerFactory.getLogger(JournalRepair.class);
    private static final int BATCH_BYTES = 1 << 20;

    private final ChainStore store;
    private final JournalRows rows;
    private final LongConsumer onStranding;
    private volatile boolean foundLosses;

    /** @param onStranding is told the journal's height before it is cut back to a gap */
    public JournalRepair(ChainStore store, JournalRows rows, LongConsumer onStranding) {
        this.onStranding = onStranding;
        this.store = store;
        this.rows = rows;
    }

    /** Loads the store, and gives the journal all that it can. */
    public Outcome refill() {
        ChainTip stored = loadIfOfThisChain();
        // A rebuild reads every block anyway.
        Optional<Gap> gap = rows.firstGap(stored.number() == 0);
        foundLosses |= gap.isPresent();
        while (gap.isPresent() && gap.get().first() <= stored.number()) {
            copy(new Gap(gap.get().first(), Math.min(gap.get().last(), stored.number())));
            gap = rows.firstGap(false);
        }
        long height = rows.height();
        if (height < stored.number()) {
            foundLosses = true;
            copy(new Gap(height + 1, stored.number()));
        }
        return new Outcome(stored, gap);
    }

    /** Leaves a journal without gaps, whose end a sync can supply. Gives the store's head. */
    ChainTip makeWhole() {
        Outcome outcome = refill();
        outcome.gap().ifPresent(gap -> {
            LOG.warn("The journal lacks {}, and so does the state store. Peers must supply what is missing", gap);
            onStranding.accept(rows.height());
            rows.strand(gap.last() + 1);
        });
        return outcome.stored();
    }

    long journalHeight() {
        return rows.height();
    }

    /** Whether the database has been found to lack blocks that it once had. */
    public boolean foundLosses() {
        return foundLosses;
    }

    private ChainTip loadIfOfThisChain() {
        ChainTip stored = store.load();
        return rows.latestUpTo(stored.number())
                .filter(header -> !store.ancestorHash(header.number()).equals(header.hash()))
                .map(header -> {
                    LOG.warn("The journal has {}, and the state store has another. The journal prevails", header);
                    return store.erase();
                })
                .orElse(stored);
    }

    private void copy(Gap gap) {
        long next = gap.first();
        while (next <= gap.last()) {
            List<byte[]> batch = new ArrayList<>();
            for (long bytes = 0; bytes < BATCH_BYTES && next + batch.size() <= gap.last(); ) {
                byte[] block = store.stagedBlock(next + batch.size());
                batch.add(block);
                bytes += block.length;
            }
            rows.put(next, batch);
            next += batch.size();
        }
        LOG.warn("The database had lost {}. The journal is refilled from the state store", gap);
    }
}
