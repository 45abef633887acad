package io.galata.ethereum.evm;

/**
 * Counts the heap that one transaction takes, because gas does not bound it on a chain with a gas limit of 2^53. The
 * count depends on the execution alone, never on a cache or the JVM, so every node stops at the same instruction.
 */
final class Footprint {
    static final long LIMIT = 256L << 20;

    /** What one warm mark, write or log counts as, besides its data. */
    static final int RECORD = 192;

    /** What a new account or a written slot counts as on top, for its nodes in the trie. */
    static final int TRIE_ENTRY = 768;

    private long held;
    private long retained;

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

    /** What was refused for passing the limit was never allocated, so it does not count. */
    long retained() {
        return Math.min(retained, LIMIT);
    }

    void check() {
        if (held + retained > LIMIT) {
            throw new HaltException(Status.FOOTPRINT_EXCEEDED, "the limit is " + (LIMIT >> 20) + " MiB");
        }
    }
}
