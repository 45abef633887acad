package io.galata.sync.download;

import io.galata.protocol.header.IbftBlock;
import io.galata.protocol.header.IbftHeader;
import java.util.List;
import java.util.concurrent.CompletionStage;

/** One peer as a source of blocks. A transport makes one for each peer that it reaches, and lists it to {@link Sync}. */
public interface BlockSource {
    /** How much one answer may make this node hold. Safe for any thread. */
    interface Allowance {
        /** Ask once, before reading an answer of this length. If it has no room, fail the request. */
        boolean reserve(long bytes);

        /**
         * Whether this is the next block's header, with a valid finality proof. Only such a block may hold more
         * transactions than its size makes usual: see {@link BlockBatch#decode}.
         */
        boolean isProven(IbftHeader header);
    }

    /**
     * Asks for consecutive blocks, without blocking. They need not be valid: the chain checks them. The result must
     * complete within {@link io.galata.protocol.sync.SyncDriver#REQUEST_TIMEOUT} and the time to decode, as the reserved
     * bytes are held until it does.
     */
    CompletionStage<List<IbftBlock>> blocks(long first, Allowance allowance);
}
