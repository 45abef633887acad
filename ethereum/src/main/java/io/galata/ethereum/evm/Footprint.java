package io.galata.ethereum.evm;

import io.galata.ethereum.state.WorldState;

/**
 * Counts the heap that one transaction takes, because gas does not bound it on a chain with a gas limit of 2^53. The
 * count depends on the execution alone, never on a cache or the JVM, so every node stops at the same instruction.
 *
 * <p>The count is nominal, and its limit is more than a small heap holds. So an estimate of the real heap is kept
 * beside it. That one is this node's own: passing it gives the transaction no result at all.
 */
final class Footprint {
    static final long LIMIT = 256L << 20;

    /** What one warm mark, write or log counts as, besides its data. */
    static final int RECORD = 192;

    /** What a new account or a written slot counts as on top, for its nodes in the trie. */
    static final int TRIE_ENTRY = 768;

    /** A call's memory is there twice while it grows. */
    private static final int COPIES_OF_HELD = 2;

    /** Logs and code are copied as they are encoded, hashed and stored. */
    private static final int COPIES_OF_DATA = 6;

    private final WorldState state;
    private final long loadedBefore;
    private final long heapAllowed;
    private long held;
    private long retained;

    /** The part of {@link #retained} that is logs and code. */
    private long data;

    /** The part of {@link #retained} that was never allocated. */
    private long refused;

    /** The code of the running calls, which the nominal count leaves out. */
    private long running;

    Footprint(WorldState state, long heapAllowed) {
        this.state = state;
        this.loadedBefore = state.loadedBytes();
        this.heapAllowed = heapAllowed;
    }

    /** Counts bytes that a call holds until {@link #release}. To be called before they are allocated. */
    void hold(long bytes) {
        held += bytes;
        check();
    }

    void release(long bytes) {
        held -= bytes;
    }

    /** Counts bytes that stay until the transaction or its block ends. */
    void retain(long bytes) {
        retained += bytes;
    }

    /** As {@link #retain} and then {@link #check}, for a log's data. To be called before it is copied. */
    void retainLog(long bytes) {
        retained += bytes;
        if (held + retained <= LIMIT) {
            data += bytes;
        } else {
            refused += bytes;
        }
        check();
    }

    /** As {@link #retain}, for new code. */
    void retainCode(long bytes) {
        retained += bytes;
        data += bytes;
    }

    /** Counts code that a call begins to run or, if negative, has run. */
    void running(long codeBytes) {
        running += codeBytes;
    }

    /** The estimate of the heap that stays taken until the block is stored. */
    long heapRetained() {
        return retained - refused + (COPIES_OF_DATA - 1) * data + state.loadedBytes() - loadedBefore;
    }

    /** What was refused for passing the limit was never allocated, so it does not count. */
    long retained() {
        return Math.min(retained, LIMIT);
    }

    void check() {
        if (held + retained > LIMIT) {
            throw new HaltException(Status.FOOTPRINT_EXCEEDED, "the limit is " + (LIMIT >> 20) + " MiB");
        }
        if (COPIES_OF_HELD * held + running + heapRetained() > heapAllowed) {
            throw new HaltException(Status.HEAP_EXCEEDED);
        }
    }
}
