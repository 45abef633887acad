package io.galata.protocol.sync;

import io.galata.ethereum.bytes.Address;
import io.galata.protocol.header.IbftBlock;
import java.util.List;

/**
 * What a {@link SyncDriver} asks of whoever runs it.
 *
 * @param <R> the way to a peer, such as its URL
 */
public sealed interface SyncAction<R> {
    /** Algorithm 1's GET-BLOCKS: ask the peer for its blocks from {@code first} on. */
    record Fetch<R>(Address peer, R route, long first, long askedAt) implements SyncAction<R> {}

    /** Check and journal these blocks. Only one such action is under way at a time. */
    record Append<R>(List<IbftBlock> blocks) implements SyncAction<R> {}

    /** The catch-up gate has opened. It comes once. */
    record CaughtUp<R>() implements SyncAction<R> {}

    /** Call {@link SyncDriver#tick} after {@link SyncDriver#TICK}. */
    record SetTimer<R>() implements SyncAction<R> {}

    record Warn<R>(Address peer, String problem) implements SyncAction<R> {}
}
