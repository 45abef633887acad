package io.galata.chain.block;

import io.galata.ethereum.bytes.Hash;
import io.galata.ethereum.execution.ExecutedBody;
import io.galata.protocol.header.IbftBlock;
import java.util.Iterator;
import java.util.LinkedHashMap;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/**
 * What executing the last few valid blocks gave, so that a block is not executed again when it is repeated or
 * finalised. In memory only, so a proposal that is not finalised leaves nothing behind. For any thread.
 */
final class ExecutedBlocks {
    private static final int MOST = 4;

    private final long heapBytes;
    private final Map<Hash, BlockRun.Outcome> byHash = new LinkedHashMap<>(16, 0.75f, true);

    /** @param heapBytes for all together, though the newest is kept whatever it takes */
    ExecutedBlocks(long heapBytes) {
        this.heapBytes = heapBytes;
    }

    /** The hash covers the header, and the transactions are compared, so no other body gets this block's result. */
    synchronized @Nullable ExecutedBody get(IbftBlock block) {
        BlockRun.Outcome known = byHash.get(block.hash());
        return known != null && known.body().transactions().equals(block.transactions()) ? known.body() : null;
    }

    synchronized void put(IbftBlock block, BlockRun.Outcome outcome) {
        byHash.put(block.hash(), outcome);
        Iterator<Hash> oldestFirst = byHash.keySet().iterator();
        while (byHash.size() > MOST || (byHash.size() > 1 && heapTaken() > heapBytes)) {
            oldestFirst.next();
            oldestFirst.remove();
        }
    }

    synchronized void clear() {
        byHash.clear();
    }

    private long heapTaken() {
        return byHash.values().stream().mapToLong(BlockRun.Outcome::heapTaken).sum();
    }
}
