package io.galata.ethereum.trie;

import io.galata.ethereum.bytes.Hash;

/** The state refers to a trie node or to code that its source does not hold. */
public final class MissingNodeException extends IllegalStateException {
    private static final long serialVersionUID = 1;

    public MissingNodeException(Hash hash) {
        super("the state store lacks the trie node or code " + hash);
    }
}
