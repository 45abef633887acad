package io.galata.ethereum.trie;

import io.galata.ethereum.bytes.Hash;

/**
 * Where a source keeps a trie node or a contract's code. A node below a root is filed under the block that wrote it,
 * which its parent remembers. Each block's keys thus follow the last block's, and a store never has to sort them in.
 *
 * @param birth the number of that block; zero for a root and for code
 */
public record NodeKey(Kind kind, long birth, Hash hash) implements Comparable<NodeKey> {
    /** Code is kept apart, as anyone can deploy the bytes of a node. */
    public enum Kind {
        ROOT,
        INNER,
        CODE
    }

    public static NodeKey code(Hash hash) {
        return new NodeKey(Kind.CODE, 0, hash);
    }

    static NodeKey root(Hash hash) {
        return new NodeKey(Kind.ROOT, 0, hash);
    }

    static NodeKey inner(long birth, Hash hash) {
        return new NodeKey(Kind.INNER, birth, hash);
    }

    @Override
    public int compareTo(NodeKey other) {
        if (kind != other.kind) {
            return kind.compareTo(other.kind);
        }
        return birth != other.birth ? Long.compare(birth, other.birth) : hash.compareTo(other.hash);
    }
}
