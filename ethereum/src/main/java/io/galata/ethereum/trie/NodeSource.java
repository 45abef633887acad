package io.galata.ethereum.trie;

import io.galata.ethereum.bytes.Hash;
import org.jspecify.annotations.Nullable;

/** Trie nodes and contract code, both by their Keccak hash. */
@FunctionalInterface
public interface NodeSource {
    NodeSource EMPTY = hash -> null;

    /** Null if it is not there. The array is never written to. */
    byte @Nullable [] get(Hash hash);

    default byte[] require(Hash hash) {
        byte[] found = get(hash);
        if (found == null) {
            throw new MissingNodeException(hash);
        }
        return found;
    }
}
