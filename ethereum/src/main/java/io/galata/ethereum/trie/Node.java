package io.galata.ethereum.trie;

import io.galata.ethereum.bytes.Hash;
import io.galata.ethereum.crypto.Keccak;
import io.galata.ethereum.rlp.Rlp;
import io.galata.ethereum.rlp.RlpReader;
import io.galata.ethereum.work.Checkpoint;
import java.util.Arrays;
import java.util.function.BiConsumer;
import org.jspecify.annotations.Nullable;

/** A trie node. It is changed in place, and keeps its hash until it is. */
abstract sealed class Node permits Branch, Node.Extension, Node.Leaf, Node.Unloaded {
    /** What stands for it in its parent: the RLP of its hash, or its own RLP if that is shorter than a hash. */
    private byte @Nullable [] reference;

    /** Its RLP, if it was hashed here and so the source may lack it. */
    private byte @Nullable [] unsaved;

    /** See {@link NodeKey}. */
    private long birth;

    abstract byte[] encode();

    /** Saves its children, and gives their births in order. */
    abstract long[] saveChildren(long block, BiConsumer<NodeKey, byte[]> sink);

    /** Hashes those of its children that have changed. */
    void hashChildren(Checkpoint checkpoint) {}

    final byte[] reference() {
        return reference(Checkpoint.NONE);
    }

    /** Passes the checkpoint for each node that has to be hashed. */
    final byte[] reference(Checkpoint checkpoint) {
        if (reference == null) {
            hashChildren(checkpoint);
            checkpoint.pass();
            byte[] encoded = encode();
            boolean embedded = encoded.length < Hash.SIZE;
            reference = embedded ? encoded : Keccak.hashAsItem(encoded, checkpoint);
            unsaved = embedded ? null : encoded;
        }
        return reference;
    }

    final boolean isEmbedded() {
        return reference().length < Hash.SIZE;
    }

    final Hash hash() {
        byte[] item = reference();
        return isEmbedded() ? Keccak.hash(item) : Hash.of(Arrays.copyOfRange(item, 1, item.length));
    }

    final boolean isChanged() {
        return reference == null;
    }

    final void markChanged() {
        reference = null;
        unsaved = null;
    }

    /** Hands over every node from here down that the source may lack, and gives this one's birth. */
    final long save(long block, BiConsumer<NodeKey, byte[]> sink) {
        reference();
        byte[] encoded = unsaved;
        if (encoded == null) {
            return birth;
        }
        sink.accept(NodeKey.inner(block, hash()), Births.append(encoded, saveChildren(block, sink)));
        return block;
    }

    /** A root is stored even when it is short. */
    final void saveAsRoot(long block, BiConsumer<NodeKey, byte[]> sink) {
        byte[] encoded = isEmbedded() ? reference() : unsaved;
        if (encoded != null) {
            sink.accept(NodeKey.root(hash()), Births.append(encoded, saveChildren(block, sink)));
        }
    }

    /** The node itself, read from the source if only its reference was known. */
    final Node load(NodeSource source) {
        if (!(this instanceof Unloaded)) {
            return this;
        }
        Node node = decode(isEmbedded() ? reference() : source.require(NodeKey.inner(birth, hash())));
        node.reference = reference;
        node.birth = birth;
        return node;
    }

    static Node loadRoot(NodeSource source, Hash hash) {
        byte[] stored = source.require(NodeKey.root(hash));
        Node node = decode(stored);
        byte[] encoded = new RlpReader(stored).raw();
        node.reference = encoded.length < Hash.SIZE ? encoded : Rlp.bytes(hash);
        return node;
    }

    private static Node decode(byte[] stored) {
        RlpReader in = new RlpReader(stored).list();
        if (in.hasMoreThan(2)) {
            return new Branch(stored);
        }
        byte[] packed = in.bytes();
        byte[] path = Nibbles.fromHexPrefix(packed);
        return Nibbles.marksLeaf(packed)
                ? new Leaf(path, in.bytes())
                : new Extension(path, new Unloaded(in.raw(), Births.read(stored, 0, 1)));
    }

    static final class Unloaded extends Node {
        Unloaded(byte[] reference, long birth) {
            super.reference = reference;
            super.birth = birth;
        }

        @Override
        byte[] encode() {
            throw new IllegalStateException("only the reference of this node is known");
        }

        @Override
        long[] saveChildren(long block, BiConsumer<NodeKey, byte[]> sink) {
            return Births.NONE;
        }
    }

    static final class Leaf extends Node {
        final byte[] path;
        final byte[] value;

        Leaf(byte[] path, byte[] value) {
            this.path = path;
            this.value = value;
        }

        @Override
        byte[] encode() {
            return Rlp.strings(Nibbles.toHexPrefix(path, true), value);
        }

        @Override
        long[] saveChildren(long block, BiConsumer<NodeKey, byte[]> sink) {
            return Births.NONE;
        }
    }

    static final class Extension extends Node {
        final byte[] path;
        Node child;

        Extension(byte[] path, Node child) {
            this.path = path;
            this.child = child;
        }

        Node child(NodeSource source) {
            child = child.load(source);
            return child;
        }

        @Override
        void hashChildren(Checkpoint checkpoint) {
            child.reference(checkpoint);
        }

        @Override
        byte[] encode() {
            return Rlp.list(Rlp.bytes(Nibbles.toHexPrefix(path, false)), child.reference());
        }

        @Override
        long[] saveChildren(long block, BiConsumer<NodeKey, byte[]> sink) {
            return new long[] {child.save(block, sink)};
        }
    }
}
