package io.galata.chain.store;

import io.galata.ethereum.block.Log;
import io.galata.ethereum.block.Receipt;
import java.util.Iterator;
import java.util.LinkedHashMap;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/**
 * The decoded blocks that were used last. Clients want the newest, which a cache that goes by frequency would be the
 * slowest to admit. For any thread.
 */
final class RecentBlocks {
    private static final long MAX_WEIGHT = 20 << 20;

    /** What a log or one of its topics takes, besides the data. */
    private static final int LOG_PART = 80;

    /** However large: a client may still be reading the receipts of the block before the head. */
    private static final int ALWAYS_KEPT = 2;

    private final Map<Long, StoredBlock> blocks = new LinkedHashMap<>(16, 0.75f, true);
    private long weight;

    synchronized @Nullable StoredBlock get(long number) {
        return blocks.get(number);
    }

    synchronized StoredBlock put(StoredBlock block) {
        StoredBlock replaced = blocks.put(block.block().number(), block);
        weight += weigh(block) - (replaced == null ? 0 : weigh(replaced));
        Iterator<StoredBlock> oldestFirst = blocks.values().iterator();
        while (weight > MAX_WEIGHT && blocks.size() > ALWAYS_KEPT) {
            weight -= weigh(oldestFirst.next());
            oldestFirst.remove();
        }
        return block;
    }

    synchronized void clear() {
        blocks.clear();
        weight = 0;
    }

    /** About its bytes of heap. */
    private static long weigh(StoredBlock block) {
        long logs = 0;
        for (Receipt receipt : block.receipts()) {
            for (Log log : receipt.logs()) {
                logs += LOG_PART * (1L + log.topics().size()) + log.data().size();
            }
        }
        // A small block can make a great many logs. The factor allows for the ordinary few.
        return 4096 + Math.max(7L * block.size(), logs);
    }
}
