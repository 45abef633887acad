package io.galata.ethereum.state;

import io.galata.ethereum.bytes.Hash;
import io.galata.ethereum.bytes.Word;
import io.galata.ethereum.crypto.Keccak;
import io.galata.ethereum.rlp.Rlp;
import io.galata.ethereum.rlp.RlpReader;
import io.galata.ethereum.trie.NodeSource;
import io.galata.ethereum.trie.Trie;
import io.galata.ethereum.work.Checkpoint;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;

/** One account's slots. However often a slot is written, its trie is updated once, when a root is needed. */
final class Storage {
    private final Trie trie;
    private final Map<Word, Slot> slots = new HashMap<>();
    private final List<Slot> changed = new ArrayList<>();

    private static final class Slot {
        final byte[] key;
        Word value;
        boolean changed;

        Slot(byte[] key, Word value) {
            this.key = key;
            this.value = value;
        }
    }

    Storage(NodeSource source, Hash root) {
        trie = new Trie(source, root);
    }

    static byte[] key(Hash slot) {
        return Keccak.hash(slot.array()).array();
    }

    Word get(Word index) {
        return slot(index).value;
    }

    /** Gives the value that was there. */
    Word set(Word index, Word value) {
        Slot slot = slot(index);
        Word before = slot.value;
        slot.value = value;
        if (!slot.changed) {
            slot.changed = true;
            changed.add(slot);
        }
        return before;
    }

    /** The trie, hashed, with every write in it. */
    Trie trie(Checkpoint checkpoint) {
        for (Slot slot : changed) {
            checkpoint.pass();
            if (slot.value.isZero()) {
                trie.remove(slot.key);
            } else {
                trie.put(slot.key, Rlp.bytes(slot.value.toMinimalBytes()));
            }
            slot.changed = false;
        }
        changed.clear();
        trie.hashChanges(checkpoint);
        return trie;
    }

    private Slot slot(Word index) {
        Slot slot = slots.get(index);
        if (slot == null) {
            byte[] key = key(index.toHash());
            byte[] stored = trie.get(key);
            slot = new Slot(key, stored == null ? Word.ZERO : Word.of(new RlpReader(stored).bytes()));
            slots.put(index, slot);
        }
        return slot;
    }
}
