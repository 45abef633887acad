package io.galata.ethereum.trie;

import org.jspecify.annotations.Nullable;

/** Trie nodes and contract code. A node is its RLP, followed by the births of its children. */
@FunctionalInterface
public interface NodeSource {
    NodeSource EMPTY = key -> null;

    /** Null if it is not there. The array is never written to. */
    byte @Nullable [] get(NodeKey key);

    default byte[] require(NodeKey key) {
        byte[] found = get(key);
        if (found == null) {
            throw new MissingNodeException(key.hash());
        }
        return found;
    }
}
