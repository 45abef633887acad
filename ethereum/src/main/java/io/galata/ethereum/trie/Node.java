package io.galata.ethereum.trie;

import io.galata.ethereum.bytes.Hash;
import io.galata.ethereum.crypto.Keccak;
import io.galata.ethereum.rlp.Rlp;
import io.galata.ethereum.rlp.RlpReader;
import java.util.Arrays;
import java.util.function.BiConsumer;
import org.jspecify.annotations.Nullable;

/** A trie node. It is changed in place, and keeps its hash until it is. */
abstract sealed class Node {
    static final int RADIX = 16;
    private static final byte[] ABSENT = Rlp.empty();

    /** What stands for it in its parent: the RLP of its hash, or its own RLP if that is shorter than a hash. */
    private byte @Nullable [] reference;

    /** Its RLP, if it was hashed here and so the source may lack it. */
    private byte @Nullable [] unsaved;

    abstract byte[] encode();

    final byte[] reference() {
        if (reference == null) {
            byte[] encoded = encode();
            boolean embedded = encoded.length < Hash.SIZE;
            unsaved = embedded ? null : encoded;
            reference = embedded ? encoded : Rlp.bytes(Keccak.hash(encoded));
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

    /** Hands over every node from here down that the source may lack. */
    final void collect(BiConsumer<Hash, byte[]> sink) {
        reference();
        byte[] encoded = unsaved;
        if (encoded == null) {
            return;
        }
        sink.accept(hash(), encoded);
        if (this instanceof Extension extension) {
            extension.child.collect(sink);
        } else if (this instanceof Branch branch) {
            for (Node child : branch.children) {
                if (child != null) {
                    child.collect(sink);
                }
            }
        }
    }

    /** The node itself, read from the source if only its reference was known. */
    final Node load(NodeSource source) {
        if (!(this instanceof Unloaded)) {
            return this;
        }
        Node node = decode(isEmbedded() ? reference() : source.require(hash()));
        node.reference = reference;
        return node;
    }

    /** A root is stored under its hash even when it is short. */
    static Node loadRoot(NodeSource source, Hash hash) {
        byte[] encoded = source.require(hash);
        Node node = decode(encoded);
        node.reference = encoded.length < Hash.SIZE ? encoded : Rlp.bytes(hash);
        return node;
    }

    private static Node decode(byte[] encoded) {
        RlpReader in = new RlpReader(encoded).list();
        if (in.remaining() == 2) {
            byte[] packed = in.bytes();
            byte[] path = Nibbles.fromHexPrefix(packed);
            return Nibbles.marksLeaf(packed) ? new Leaf(path, in.bytes()) : new Extension(path, unloaded(in));
        }
        Branch branch = new Branch();
        for (int i = 0; i < RADIX; i++) {
            branch.children[i] = in.skipEmpty() ? null : unloaded(in);
        }
        branch.value = in.skipEmpty() ? null : in.bytes();
        return branch;
    }

    private static Node unloaded(RlpReader in) {
        Node node = new Unloaded();
        node.reference = in.raw();
        return node;
    }

    private static final class Unloaded extends Node {
        @Override
        byte[] encode() {
            throw new IllegalStateException("only the reference of this node is known");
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
            return Rlp.list(Rlp.bytes(Nibbles.toHexPrefix(path, true)), Rlp.bytes(value));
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
        byte[] encode() {
            return Rlp.list(Rlp.bytes(Nibbles.toHexPrefix(path, false)), child.reference());
        }
    }

    static final class Branch extends Node {
        final @Nullable Node[] children = new Node[RADIX];
        byte @Nullable [] value;

        @Nullable
        Node child(int nibble, NodeSource source) {
            Node child = children[nibble];
            if (child instanceof Unloaded) {
                child = child.load(source);
                children[nibble] = child;
            }
            return child;
        }

        @Override
        byte[] encode() {
            byte[][] items = new byte[RADIX + 1][];
            for (int i = 0; i < RADIX; i++) {
                Node child = children[i];
                items[i] = child == null ? ABSENT : child.reference();
            }
            items[RADIX] = value == null ? ABSENT : Rlp.bytes(value);
            return Rlp.list(items);
        }
    }
}
