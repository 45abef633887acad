package io.galata.ethereum.trie;

import io.galata.ethereum.bytes.Hash;
import io.galata.ethereum.rlp.Rlp;
import io.galata.ethereum.work.Checkpoint;
import java.util.Arrays;
import java.util.function.IntFunction;

/**
 * The root of a trie whose keys are positions. Their order is known, so each node is hashed as soon as it is complete,
 * and none is kept.
 */
final class ListRoot {
    /** Position 0 is encoded as 0x80, and so sorts after the positions that are one byte. */
    private static final int ONE_BYTE_KEYS = 127;

    private final IntFunction<byte[]> values;
    private final int size;
    private final Checkpoint checkpoint;

    /** In ascending order. */
    private final byte[][] paths;

    private ListRoot(int size, IntFunction<byte[]> values, Checkpoint checkpoint) {
        this.checkpoint = checkpoint;
        this.values = values;
        this.size = size;
        this.paths = new byte[size][];
        Arrays.setAll(paths, rank -> Nibbles.of(Rlp.scalar(position(rank))));
    }

    static Hash of(int size, IntFunction<byte[]> values, Checkpoint checkpoint) {
        if (size == 0) {
            return Trie.EMPTY_ROOT;
        }
        Node root = new ListRoot(size, values, checkpoint).node(0, size, 0);
        root.reference(checkpoint);
        return root.hash();
    }

    private int position(int rank) {
        int rankOfZero = Math.min(ONE_BYTE_KEYS, size - 1);
        return rank < rankOfZero ? rank + 1 : rank == rankOfZero ? 0 : rank;
    }

    /** Of the keys from one rank up to another, which share {@code depth} nibbles. No key begins with another. */
    private Node node(int from, int to, int depth) {
        byte[] rest = Nibbles.from(paths[from], depth);
        if (to - from == 1) {
            return new Node.Leaf(rest, values.apply(position(from)));
        }
        int shared = Nibbles.shared(rest, paths[to - 1], depth);
        if (shared > 0) {
            return new Node.Extension(Arrays.copyOf(rest, shared), node(from, to, depth + shared));
        }
        Branch branch = new Branch();
        int start = from;
        for (int end = from + 1; end <= to; end++) {
            if (end == to || paths[end][depth] != paths[start][depth]) {
                branch.set(
                        paths[start][depth],
                        new Node.Unloaded(node(start, end, depth + 1).reference(checkpoint), 0));
                start = end;
            }
        }
        return branch;
    }
}
