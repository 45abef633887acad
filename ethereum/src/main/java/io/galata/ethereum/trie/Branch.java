package io.galata.ethereum.trie;

import io.galata.ethereum.bytes.Hash;
import io.galata.ethereum.rlp.Rlp;
import io.galata.ethereum.rlp.RlpReader;
import io.galata.ethereum.work.Checkpoint;
import java.util.Arrays;
import java.util.function.BiConsumer;
import org.jspecify.annotations.Nullable;

/** Most of a loaded branch's children are never looked at, and those stay in the bytes that it was read from. */
final class Branch extends Node {
    static final int RADIX = 16;

    private static final byte[] ABSENT = Rlp.empty();
    private static final int HASH_REFERENCE = 0xa0;
    private static final int EMBEDDED_REFERENCE = 0xc0;

    private final @Nullable Node[] children = new Node[RADIX];
    private final byte[] stored;

    // Sets of children, a bit each.
    private int inStored;
    private int unread;
    private int present;

    byte @Nullable [] value;

    Branch() {
        stored = ABSENT;
    }

    Branch(byte[] stored) {
        this.stored = stored;
        int at = Births.firstItem(stored);
        for (int i = 0; i < RADIX; i++) {
            inStored |= stored[at] == ABSENT[0] ? 0 : 1 << i;
            at += referenceLength(at);
        }
        unread = inStored;
        present = inStored;
        value = stored[at] == ABSENT[0] ? null : new RlpReader(Arrays.copyOfRange(stored, at, stored.length)).bytes();
    }

    boolean has(int nibble) {
        return (present & (1 << nibble)) != 0;
    }

    @Nullable
    Node child(int nibble, NodeSource source) {
        Node child = children[nibble];
        if (isUnread(nibble)) {
            int at = Births.firstItem(stored);
            for (int i = 0; i < nibble; i++) {
                at += referenceLength(at);
            }
            child = new Unloaded(Arrays.copyOfRange(stored, at, at + referenceLength(at)), storedBirth(nibble));
        }
        if (child instanceof Unloaded) {
            child = child.load(source);
            set(nibble, child);
        }
        return child;
    }

    void set(int nibble, @Nullable Node child) {
        children[nibble] = child;
        unread &= ~(1 << nibble);
        present = child == null ? present & ~(1 << nibble) : present | (1 << nibble);
    }

    @Override
    void hashChildren(Checkpoint checkpoint) {
        for (Node child : children) {
            if (child != null) {
                child.reference(checkpoint);
            }
        }
    }

    @Override
    byte[] encode() {
        byte[] last = value == null ? ABSENT : Rlp.bytes(value);
        int length = copyReferences(null, 0) + last.length;
        byte[] encoded = Rlp.blankList(length);
        System.arraycopy(last, 0, encoded, copyReferences(encoded, encoded.length - length), last.length);
        return encoded;
    }

    @Override
    long[] saveChildren(long block, BiConsumer<NodeKey, byte[]> sink) {
        long[] births = new long[Integer.bitCount(present)];
        int count = 0;
        for (int i = 0; i < RADIX; i++) {
            Node child = children[i];
            if (has(i)) {
                births[count++] = child == null ? storedBirth(i) : child.save(block, sink);
            }
        }
        return births;
    }

    /** Gives where they end. Without a target it only measures them. */
    private int copyReferences(byte @Nullable [] target, int start) {
        int to = start;
        int at = Births.firstItem(stored);
        for (int i = 0; i < RADIX; i++) {
            Node child = children[i];
            int storedLength = unread == 0 ? 0 : referenceLength(at);
            byte[] from = isUnread(i) ? stored : child == null ? ABSENT : child.reference();
            int length = isUnread(i) ? storedLength : from.length;
            if (target != null) {
                System.arraycopy(from, isUnread(i) ? at : 0, target, to, length);
            }
            to += length;
            at += storedLength;
        }
        return to;
    }

    private boolean isUnread(int nibble) {
        return (unread & (1 << nibble)) != 0;
    }

    private long storedBirth(int nibble) {
        return Births.read(stored, Integer.bitCount(inStored & ((1 << nibble) - 1)), Integer.bitCount(inStored));
    }

    private int referenceLength(int at) {
        int prefix = stored[at] & 0xff;
        return 1 + (prefix == HASH_REFERENCE ? Hash.SIZE : Math.max(0, prefix - EMBEDDED_REFERENCE));
    }
}
