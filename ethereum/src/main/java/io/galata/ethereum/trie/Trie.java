package io.galata.ethereum.trie;

import io.galata.ethereum.bytes.Bytes;
import io.galata.ethereum.bytes.Hash;
import io.galata.ethereum.crypto.Keccak;
import io.galata.ethereum.lang.ForgottenCase;
import io.galata.ethereum.rlp.Rlp;
import io.galata.ethereum.trie.Node.Extension;
import io.galata.ethereum.trie.Node.Leaf;
import io.galata.ethereum.trie.Node.Unloaded;
import io.galata.ethereum.work.Checkpoint;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.function.BiConsumer;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;

/**
 * A Merkle Patricia trie, for one thread. Nodes are read when first needed and hashed only when a root is asked for.
 * It never writes to its source.
 */
public final class Trie {
    public static final Hash EMPTY_ROOT = Keccak.hash(Rlp.empty());

    private final NodeSource source;
    private @Nullable Hash unloadedRoot;
    private @Nullable Node root;

    public Trie(NodeSource source, Hash root) {
        this.source = source;
        this.unloadedRoot = root.equals(EMPTY_ROOT) ? null : root;
    }

    /** The root of a block's transactions, receipts or withdrawals, which are keyed by position. */
    public static <T> Hash rootOfList(List<T> items, Function<T, byte[]> encoder) {
        return rootOfList(items, encoder, Checkpoint.NONE);
    }

    public static <T> Hash rootOfList(List<T> items, Function<T, byte[]> encoder, Checkpoint checkpoint) {
        return ListRoot.of(items.size(), position -> encoder.apply(items.get(position)), checkpoint);
    }

    public byte @Nullable [] get(byte[] key) {
        return find(key, null);
    }

    /** An empty value removes the key. */
    public void put(byte[] key, byte[] value) {
        byte[] path = Nibbles.of(key);
        root = value.length == 0 ? remove(root(), path, 0) : insert(root(), path, 0, value);
    }

    public void remove(byte[] key) {
        root = remove(root(), Nibbles.of(key), 0);
    }

    /** Does the hashing that a root or a commit needs, in a way that can be stopped. */
    public void hashChanges(Checkpoint checkpoint) {
        if (root != null) {
            root.reference(checkpoint);
        }
    }

    public Hash rootHash() {
        if (unloadedRoot != null) {
            return unloadedRoot;
        }
        return root == null ? EMPTY_ROOT : root.hash();
    }

    /** Gives the root, and hands over every node that the source needs in order to open it. */
    public Hash commit(long block, BiConsumer<NodeKey, byte[]> sink) {
        if (root != null) {
            root.saveAsRoot(block, sink);
        }
        return rootHash();
    }

    /** The nodes from the root toward the key, which prove its value or its absence (EIP-1186). */
    public List<Bytes> proof(byte[] key) {
        List<Bytes> proof = new ArrayList<>();
        find(key, proof);
        return proof;
    }

    /** Visits every entry in ascending order of keys, and so loads the whole trie. */
    public void forEach(BiConsumer<byte[], byte[]> visitor) {
        visit(root(), new byte[0], visitor);
    }

    private @Nullable Node root() {
        if (unloadedRoot != null) {
            root = Node.loadRoot(source, unloadedRoot);
            unloadedRoot = null;
        }
        return root;
    }

    private byte @Nullable [] find(byte[] key, @Nullable List<Bytes> proof) {
        byte[] path = Nibbles.of(key);
        int at = 0;
        Node node = root();
        while (node != null) {
            if (proof != null && (proof.isEmpty() || !node.isEmbedded())) {
                proof.add(Bytes.of(node.encode()));
            }
            if (node instanceof Branch branch) {
                if (at == path.length) {
                    return branch.value;
                }
                node = branch.child(path[at++], source);
            } else if (node instanceof Extension extension) {
                if (!leadsTo(extension, path, at)) {
                    return null;
                }
                at += extension.path.length;
                node = extension.child(source);
            } else if (node instanceof Leaf leaf) {
                return holds(leaf, path, at) ? leaf.value : null;
            } else {
                throw node instanceof Unloaded ? notLoaded() : new ForgottenCase(node);
            }
        }
        return null;
    }

    private Node insert(@Nullable Node node, byte[] path, int at, byte[] value) {
        if (node == null) {
            return new Leaf(Nibbles.from(path, at), value);
        }
        if (node instanceof Branch branch) {
            if (at < path.length) {
                setChild(branch, path[at], insert(branch.child(path[at], source), path, at + 1, value));
            } else if (!Arrays.equals(branch.value, value)) {
                branch.value = value;
                branch.markChanged();
            }
            return branch;
        }
        if (node instanceof Extension extension) {
            if (!leadsTo(extension, path, at)) {
                return split(extension, path, at, value);
            }
            extension.child = insert(extension.child(source), path, at + extension.path.length, value);
            if (extension.child.isChanged()) {
                extension.markChanged();
            }
            return extension;
        }
        if (node instanceof Leaf leaf) {
            if (!holds(leaf, path, at)) {
                return split(leaf, path, at, value);
            }
            return Arrays.equals(leaf.value, value) ? leaf : new Leaf(leaf.path, value);
        }
        throw node instanceof Unloaded ? notLoaded() : new ForgottenCase(node);
    }

    /** Puts a branch where the new path leaves that of a leaf or an extension. */
    private Node split(Node node, byte[] path, int at, byte[] value) {
        byte[] old = node instanceof Leaf leaf ? leaf.path : ((Extension) node).path;
        int shared = Nibbles.shared(old, path, at);
        Branch branch = new Branch();
        if (node instanceof Extension extension) {
            branch.set(old[shared], extend(Nibbles.from(old, shared + 1), extension.child));
        } else {
            insert(branch, old, shared, ((Leaf) node).value);
        }
        return extend(Arrays.copyOf(old, shared), insert(branch, path, at + shared, value));
    }

    private @Nullable Node remove(@Nullable Node node, byte[] path, int at) {
        if (node == null) {
            return null;
        }
        if (node instanceof Branch branch) {
            if (at < path.length) {
                setChild(branch, path[at], remove(branch.child(path[at], source), path, at + 1));
            } else if (branch.value != null) {
                branch.value = null;
                branch.markChanged();
            }
            return collapse(branch);
        }
        if (node instanceof Extension extension) {
            if (!leadsTo(extension, path, at)) {
                return extension;
            }
            Node child = remove(extension.child(source), path, at + extension.path.length);
            if (child == null) {
                return null;
            }
            return child.isChanged() ? extend(extension.path, child) : extension;
        }
        if (node instanceof Leaf leaf) {
            return holds(leaf, path, at) ? null : leaf;
        }
        throw node instanceof Unloaded ? notLoaded() : new ForgottenCase(node);
    }

    /** A branch with a single entry gives way to it. */
    private @Nullable Node collapse(Branch branch) {
        int only = -1;
        for (int i = 0; i < Branch.RADIX; i++) {
            if (branch.has(i)) {
                if (only >= 0 || branch.value != null) {
                    return branch;
                }
                only = i;
            }
        }
        if (branch.value != null) {
            return new Leaf(new byte[0], branch.value);
        }
        Node child = branch.child(only, source);
        return child == null ? null : extend(new byte[] {(byte) only}, child);
    }

    /** The node with a prefix before its path. One that is not loaded must be a branch. */
    private static Node extend(byte[] prefix, Node node) {
        if (prefix.length == 0) {
            return node;
        }
        if (node instanceof Leaf leaf) {
            return new Leaf(Nibbles.join(prefix, leaf.path), leaf.value);
        }
        if (node instanceof Extension extension) {
            return new Extension(Nibbles.join(prefix, extension.path), extension.child);
        }
        return new Extension(prefix, node);
    }

    private static void setChild(Branch branch, int nibble, @Nullable Node child) {
        if (child == null ? branch.has(nibble) : child.isChanged()) {
            branch.set(nibble, child);
            branch.markChanged();
        }
    }

    private static boolean leadsTo(Extension extension, byte[] path, int at) {
        return Nibbles.shared(extension.path, path, at) == extension.path.length;
    }

    private static boolean holds(Leaf leaf, byte[] path, int at) {
        return Arrays.equals(leaf.path, 0, leaf.path.length, path, at, path.length);
    }

    private void visit(@Nullable Node node, byte[] path, BiConsumer<byte[], byte[]> visitor) {
        if (node instanceof Leaf leaf) {
            visitor.accept(Nibbles.toKey(Nibbles.join(path, leaf.path)), leaf.value);
        } else if (node instanceof Extension extension) {
            visit(extension.child(source), Nibbles.join(path, extension.path), visitor);
        } else if (node instanceof Branch branch) {
            if (branch.value != null) {
                visitor.accept(Nibbles.toKey(path), branch.value);
            }
            for (int i = 0; i < Branch.RADIX; i++) {
                visit(branch.child(i, source), Nibbles.join(path, (byte) i), visitor);
            }
        } else if (node != null) {
            throw node instanceof Unloaded ? notLoaded() : new ForgottenCase(node);
        }
    }

    /** A parent loads its child before it hands it out, so no walk meets an unloaded node. */
    private static IllegalStateException notLoaded() {
        return new IllegalStateException("a walk has reached a node that was not loaded");
    }
}
