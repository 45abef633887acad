package io.galata.ethereum.trie;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.galata.ethereum.bytes.Bytes;
import io.galata.ethereum.bytes.Hash;
import io.galata.ethereum.crypto.Keccak;
import io.galata.ethereum.rlp.Rlp;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.TreeMap;
import net.jqwik.api.Arbitraries;
import net.jqwik.api.Arbitrary;
import net.jqwik.api.Combinators;
import net.jqwik.api.Example;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import net.jqwik.api.Provide;

class TrieTest {
    /** An empty value removes. After the edit the trie is left alone (0), hashed (1), or stored and reopened (2). */
    record Edit(Bytes key, Bytes value, int then) {}

    @Provide
    Arbitrary<List<Edit>> edits() {
        // Few distinct nibbles, so that keys share prefixes and are prefixes of each other.
        Arbitrary<Bytes> keys = Arbitraries.of((byte) 0x00, (byte) 0x01, (byte) 0x10, (byte) 0xff)
                .array(byte[].class)
                .ofMaxSize(3)
                .map(Bytes::of);
        Arbitrary<Bytes> values = Arbitraries.of(0, 0, 1, 2, 28, 40)
                .flatMap(size -> Arbitraries.bytes().array(byte[].class).ofSize(size))
                .map(Bytes::of);
        return Combinators.combine(keys, values, Arbitraries.integers().between(0, 2))
                .as(Edit::new)
                .list()
                .ofMaxSize(80);
    }

    @Property(seed = "1", tries = 500)
    void actsAsAMapWhoseRootDependsOnItsContentAlone(@ForAll("edits") List<Edit> edits) {
        Map<NodeKey, byte[]> store = new HashMap<>();
        Map<Bytes, Bytes> model = new TreeMap<>();
        Trie trie = new Trie(store::get, Trie.EMPTY_ROOT);
        long block = 250;
        for (Edit edit : edits) {
            trie.put(edit.key.array(), edit.value.array());
            model.compute(edit.key, (key, old) -> edit.value.size() == 0 ? null : edit.value);
            if (edit.then == 1) {
                assertThat(trie.rootHash()).isEqualTo(trieOf(model).rootHash());
            } else if (edit.then == 2) {
                trie = new Trie(store::get, trie.commit(block++, store::put));
            }
        }
        assertThat(trie.rootHash()).isEqualTo(trieOf(model).rootHash());
        List<Map.Entry<Bytes, Bytes>> entries = new ArrayList<>();
        trie.forEach((key, value) -> entries.add(Map.entry(Bytes.of(key), Bytes.of(value))));
        assertThat(entries).containsExactlyElementsOf(model.entrySet());
    }

    @Property(seed = "2", tries = 200)
    void aProofAloneAnswersForItsKey(@ForAll("edits") List<Edit> edits) {
        Map<Bytes, Bytes> model = new HashMap<>();
        edits.forEach(edit -> model.put(edit.key, edit.value));
        Trie trie = trieOf(model);
        model.forEach((key, value) -> {
            Map<Hash, byte[]> proof = new HashMap<>();
            trie.proof(key.array()).forEach(node -> proof.put(Keccak.hash(node.array()), node.array()));
            assertThat(new Trie(node -> proof.get(node.hash()), trie.rootHash()).get(key.array()))
                    .isEqualTo(value.size() == 0 ? null : value.array());
        });
    }

    /** The sizes are those around each change in the length of a key. Short values make nodes that are embedded. */
    @Example
    void aListHasTheRootOfATrieThatIsKeyedByPosition() {
        Random random = new Random(1);
        for (int longest : new int[] {2, 60}) {
            Trie trie = new Trie(NodeSource.EMPTY, Trie.EMPTY_ROOT);
            List<byte[]> values = new ArrayList<>();
            for (int size : new int[] {0, 1, 2, 3, 16, 17, 127, 128, 129, 130, 255, 256, 257, 4097, 65_536, 65_538}) {
                while (values.size() < size) {
                    byte[] value = new byte[1 + random.nextInt(longest)];
                    random.nextBytes(value);
                    trie.put(Rlp.scalar(values.size()), value);
                    values.add(value);
                }
                assertThat(Trie.rootOfList(values, value -> value))
                        .as("%d values", size)
                        .isEqualTo(trie.rootHash());
            }
        }
    }

    @Example
    void aCommitHandsOverOnlyTheChangedPath() {
        Map<NodeKey, byte[]> store = new HashMap<>();
        Trie trie = new Trie(store::get, Trie.EMPTY_ROOT);
        for (int i = 0; i < 256; i++) {
            trie.put(new byte[] {(byte) i}, Keccak.hash(new byte[] {(byte) i}).array());
        }
        Trie reopened = new Trie(store::get, trie.commit(1, store::put));
        reopened.put(new byte[] {7}, new byte[40]);
        reopened.put(new byte[] {99}, Keccak.hash(new byte[] {99}).array());

        List<NodeKey> written = new ArrayList<>();
        reopened.commit(2, (key, node) -> written.add(key));
        assertThat(written)
                .as("a leaf, a branch and the root")
                .extracting(NodeKey::birth)
                .containsExactly(2L, 2L, 0L);
    }

    @Example
    void aMissingNodeIsNamed() {
        assertThatThrownBy(() -> new Trie(NodeSource.EMPTY, Keccak.EMPTY).get(new byte[1]))
                .isInstanceOf(MissingNodeException.class)
                .hasMessageContaining(Keccak.EMPTY.toString());
    }

    private static Trie trieOf(Map<Bytes, Bytes> content) {
        Trie trie = new Trie(NodeSource.EMPTY, Trie.EMPTY_ROOT);
        content.forEach((key, value) -> trie.put(key.array(), value.array()));
        return trie;
    }
}
