package io.galata.ethereum.state;

import io.galata.ethereum.bytes.Address;
import io.galata.ethereum.bytes.Bytes;
import io.galata.ethereum.bytes.Hash;
import io.galata.ethereum.bytes.Word;
import io.galata.ethereum.crypto.Keccak;
import io.galata.ethereum.trie.NodeKey;
import io.galata.ethereum.trie.NodeSource;
import io.galata.ethereum.trie.Trie;
import io.galata.ethereum.work.Checkpoint;
import java.math.BigInteger;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.function.BiConsumer;
import org.jspecify.annotations.Nullable;

/**
 * The accounts under one root, and changes on top of them. It is for one thread, cheap to open, and never writes to
 * its source. Every setter brings its account into being, even if that leaves it empty.
 */
public final class WorldState {
    /** About what a trie node's objects take on the heap, besides its bytes. */
    private static final int NODE_OVERHEAD = 192;

    private final NodeSource source;
    private final Trie trie;
    private final Map<Address, Entry> entries = new HashMap<>();
    private final List<Entry> changed = new ArrayList<>();
    private final Map<Hash, Bytes> newCode = new HashMap<>();
    private final Journal journal = new Journal();
    private long loadedBytes;

    /** An address that has been looked at. */
    private static final class Entry {
        final byte[] key;

        /** Null if there is no account. Its storage root is out of date once {@link #storage} is open. */
        @Nullable
        Account account;

        @Nullable
        Storage storage;

        boolean changed;

        Entry(byte[] key, @Nullable Account account) {
            this.key = key;
            this.account = account;
        }

        Account orEmpty() {
            return account == null ? Account.EMPTY : account;
        }

        Account upToDate(Checkpoint checkpoint) {
            Account known = orEmpty();
            return storage == null
                    ? known
                    : new Account(
                            known.nonce(),
                            known.balance(),
                            storage.trie(checkpoint).rootHash(),
                            known.codeHash());
        }
    }

    public WorldState(NodeSource source, Hash root) {
        this.source = key -> {
            byte[] found = source.get(key);
            if (found != null && key.kind() != NodeKey.Kind.CODE) {
                loadedBytes += NODE_OVERHEAD + found.length;
            }
            return found;
        };
        this.trie = new Trie(this.source, root);
    }

    /** {@link Account#EMPTY} if there is none. */
    public Account account(Address address) {
        return entry(address).upToDate(Checkpoint.NONE);
    }

    public boolean exists(Address address) {
        return entry(address).account != null;
    }

    /** Whether it has no nonce, balance or code, as EIP-161 has it. An absent account is empty. */
    public boolean isEmpty(Address address) {
        Account account = entry(address).orEmpty();
        return account.nonce() == 0
                && account.balance().signum() == 0
                && account.codeHash().equals(Keccak.EMPTY);
    }

    public long nonce(Address address) {
        return entry(address).orEmpty().nonce();
    }

    public BigInteger balance(Address address) {
        return entry(address).orEmpty().balance();
    }

    public Hash codeHash(Address address) {
        return entry(address).orEmpty().codeHash();
    }

    public Bytes code(Address address) {
        Hash hash = codeHash(address);
        if (hash.equals(Keccak.EMPTY)) {
            return Bytes.EMPTY;
        }
        Bytes code = newCode.get(hash);
        return code == null ? Bytes.of(source.require(NodeKey.code(hash))) : code;
    }

    public Hash storage(Address address, Hash slot) {
        return storage(address, Word.of(slot)).toHash();
    }

    public Word storage(Address address, Word slot) {
        return storageOf(entry(address)).get(slot);
    }

    public void setNonce(Address address, long nonce) {
        Entry entry = entry(address);
        Account old = entry.orEmpty();
        replace(entry, new Account(nonce, old.balance(), old.storageRoot(), old.codeHash()), entry.storage);
    }

    public void setBalance(Address address, BigInteger balance) {
        if (balance.signum() < 0) {
            throw new IllegalArgumentException("the balance of " + address + " cannot be " + balance);
        }
        Entry entry = entry(address);
        Account old = entry.orEmpty();
        replace(entry, new Account(old.nonce(), balance, old.storageRoot(), old.codeHash()), entry.storage);
    }

    public void addBalance(Address address, BigInteger amount) {
        setBalance(address, balance(address).add(amount));
    }

    public void setCode(Address address, Bytes code) {
        setCode(address, code, Checkpoint.NONE);
    }

    /** If the checkpoint throws, nothing has changed. */
    public void setCode(Address address, Bytes code, Checkpoint checkpoint) {
        Hash hash = code.size() == 0 ? Keccak.EMPTY : Keccak.hash(code.array(), 0, code.size(), checkpoint);
        if (code.size() > 0 && newCode.putIfAbsent(hash, code) == null) {
            journal.record(() -> newCode.remove(hash));
        }
        Entry entry = entry(address);
        Account old = entry.orEmpty();
        replace(entry, new Account(old.nonce(), old.balance(), old.storageRoot(), hash), entry.storage);
    }

    public void setStorage(Address address, Hash slot, Hash value) {
        setStorage(address, Word.of(slot), Word.of(value));
    }

    public void setStorage(Address address, Word slot, Word value) {
        Entry entry = entry(address);
        Storage storage = storageOf(entry);
        if (entry.account == null) {
            replace(entry, Account.EMPTY, storage);
        }
        Word before = storage.set(slot, value);
        markChanged(entry);
        journal.record(() -> {
            storage.set(slot, before);
            markChanged(entry);
        });
    }

    public void clearStorage(Address address) {
        Entry entry = entry(address);
        replace(entry, entry.orEmpty(), new Storage(source, Trie.EMPTY_ROOT));
    }

    /** Removes the account with its storage. */
    public void delete(Address address) {
        Entry entry = entry(address);
        if (entry.account != null) {
            replace(entry, null, null);
        }
    }

    /** About how much heap the trie nodes take that have been read so far. They stay as long as this state does. */
    public long loadedBytes() {
        return loadedBytes;
    }

    public Journal journal() {
        return journal;
    }

    /** The nodes that prove the account, or its absence, under {@link #root()}. */
    public List<Bytes> accountProof(Address address) {
        return updatedTrie(Checkpoint.NONE).proof(entry(address).key);
    }

    /** The nodes that prove the slot under its account's storage root. */
    public List<Bytes> storageProof(Address address, Hash slot) {
        return storageOf(entry(address)).trie(Checkpoint.NONE).proof(Storage.key(slot));
    }

    public Hash root() {
        return root(Checkpoint.NONE);
    }

    public Hash root(Checkpoint checkpoint) {
        return updatedTrie(checkpoint).rootHash();
    }

    /** The root, with all that is new under it since this state was opened, filed under this block. The state stays usable. */
    public StateChanges commit(long block) {
        return commit(block, Checkpoint.NONE);
    }

    public StateChanges commit(long block, Checkpoint checkpoint) {
        Map<NodeKey, byte[]> nodes = new HashMap<>();
        BiConsumer<NodeKey, byte[]> sink = (key, node) -> {
            checkpoint.pass();
            nodes.put(key, node);
        };
        Hash root = updatedTrie(checkpoint).commit(block, sink);
        for (Entry entry : entries.values()) {
            if (entry.storage != null) {
                entry.storage.trie(checkpoint).commit(block, sink);
            }
        }
        newCode.forEach((hash, code) -> nodes.put(NodeKey.code(hash), code.array()));
        return new StateChanges(root, nodes);
    }

    private Trie updatedTrie(Checkpoint checkpoint) {
        for (Entry entry : changed) {
            checkpoint.pass();
            if (entry.account == null) {
                trie.remove(entry.key);
            } else {
                trie.put(entry.key, entry.upToDate(checkpoint).encode());
            }
            entry.changed = false;
        }
        changed.clear();
        trie.hashChanges(checkpoint);
        return trie;
    }

    private Entry entry(Address address) {
        Entry entry = entries.get(address);
        if (entry == null) {
            byte[] key = Keccak.hash(address.array()).array();
            byte[] stored = trie.get(key);
            entry = new Entry(key, stored == null ? null : Account.decode(stored));
            entries.put(address, entry);
        }
        return entry;
    }

    private Storage storageOf(Entry entry) {
        if (entry.storage == null) {
            entry.storage = new Storage(source, entry.orEmpty().storageRoot());
        }
        return entry.storage;
    }

    private void replace(Entry entry, @Nullable Account account, @Nullable Storage storage) {
        Account oldAccount = entry.account;
        Storage oldStorage = entry.storage;
        boolean sameStorage = account != null && storage == oldStorage;
        journal.record(() -> {
            entry.account = oldAccount;
            // Storage that was merely opened since is still good, and worth keeping.
            entry.storage = sameStorage ? entry.storage : oldStorage;
            markChanged(entry);
        });
        entry.account = account;
        entry.storage = storage;
        markChanged(entry);
    }

    private void markChanged(Entry entry) {
        if (!entry.changed) {
            entry.changed = true;
            changed.add(entry);
        }
    }
}
