package io.galata.ethereum.state;

import static org.assertj.core.api.Assertions.assertThat;

import io.galata.ethereum.bytes.Address;
import io.galata.ethereum.bytes.Bytes;
import io.galata.ethereum.bytes.Hash;
import io.galata.ethereum.bytes.Word;
import io.galata.ethereum.crypto.Keccak;
import io.galata.ethereum.rlp.Rlp;
import io.galata.ethereum.trie.NodeKey;
import io.galata.ethereum.trie.NodeSource;
import io.galata.ethereum.trie.Trie;
import java.math.BigInteger;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import net.jqwik.api.Arbitraries;
import net.jqwik.api.Arbitrary;
import net.jqwik.api.Combinators;
import net.jqwik.api.Example;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import net.jqwik.api.Provide;

class WorldStateTest {
    private static final Address ACCOUNT = word(1).toAddress();

    enum Action {
        BALANCE,
        NONCE,
        CODE,
        STORE,
        CLEAR,
        DELETE,
        READ,
        HASH
    }

    record Edit(Action action, int account, int slot, int value) {
        void applyTo(WorldState state) {
            Address address = word(account).toAddress();
            switch (action) {
                case BALANCE -> state.setBalance(address, BigInteger.valueOf(value));
                case NONCE -> state.setNonce(address, value);
                case CODE -> state.setCode(address, Bytes.of(new byte[value]));
                case STORE -> state.setStorage(address, word(slot), word(value));
                case CLEAR -> state.clearStorage(address);
                case DELETE -> state.delete(address);
                case READ -> state.storage(address, word(slot));
                case HASH -> state.root();
            }
        }
    }

    @Provide
    Arbitrary<List<Edit>> edits() {
        Arbitrary<Integer> few = Arbitraries.of(0, 1, 2);
        Arbitrary<Action> actions = Arbitraries.oneOf(Arbitraries.of(Action.class), Arbitraries.just(Action.STORE));
        return Combinators.combine(actions, few, few, few).as(Edit::new).list().ofMaxSize(25);
    }

    @Property(seed = "1", tries = 1000)
    void neitherReopeningNorARolledBackDetourChangesTheState(
            @ForAll("edits") List<Edit> first, @ForAll("edits") List<Edit> detour, @ForAll("edits") List<Edit> last) {
        WorldState direct = new WorldState(NodeSource.EMPTY, Trie.EMPTY_ROOT);
        first.forEach(edit -> edit.applyTo(direct));
        Map<NodeKey, byte[]> store = new HashMap<>();
        WorldState state = reopen(direct, store);
        last.forEach(edit -> edit.applyTo(direct));

        int mark = state.journal().mark();
        detour.forEach(edit -> edit.applyTo(state));
        state.journal().rollBack(mark);
        last.forEach(edit -> edit.applyTo(state));

        WorldState stored = reopen(state, store);
        assertThat(stored.root()).isEqualTo(direct.root());
        for (int i = 0; i < 9; i++) {
            Address address = word(i / 3).toAddress();
            assertThat(stored.account(address)).isEqualTo(direct.account(address));
            assertThat(stored.code(address)).isEqualTo(direct.code(address));
            assertThat(stored.storage(address, word(i % 3))).isEqualTo(direct.storage(address, word(i % 3)));
        }
    }

    @Example
    void anEmptyAccountIsInTheTrieOnceItIsSet() {
        WorldState state = new WorldState(NodeSource.EMPTY, Trie.EMPTY_ROOT);
        state.setBalance(ACCOUNT, BigInteger.ZERO);
        assertThat(reopen(state, new HashMap<>()).exists(ACCOUNT)).isTrue();
    }

    @Example
    void aBalanceMayOutgrowAWord() {
        WorldState state = new WorldState(NodeSource.EMPTY, Trie.EMPTY_ROOT);
        state.setBalance(ACCOUNT, BigInteger.ONE.shiftLeft(256));
        assertThat(reopen(state, new HashMap<>()).balance(ACCOUNT)).isEqualTo(BigInteger.ONE.shiftLeft(256));
    }

    @Example
    void proofsLeadFromTheRootToTheSlot() {
        WorldState state = new WorldState(NodeSource.EMPTY, Trie.EMPTY_ROOT);
        for (int i = 0; i < 400; i++) {
            state.setStorage(word(i / 20).toAddress(), word(i % 20), word(i));
        }
        Hash slot = word(7).toHash();
        Account proven = Account.decode(follow(state.accountProof(ACCOUNT), state.root(), ACCOUNT));
        assertThat(proven).isEqualTo(state.account(ACCOUNT));
        assertThat(follow(state.storageProof(ACCOUNT, slot), proven.storageRoot(), slot))
                .isEqualTo(Rlp.scalar(27));
    }

    private static byte[] follow(List<Bytes> proof, Hash root, Bytes key) {
        Map<Hash, byte[]> nodes = new HashMap<>();
        proof.forEach(node -> nodes.put(Keccak.hash(node.array()), node.array()));
        return new Trie(node -> nodes.get(node.hash()), root)
                .get(Keccak.hash(key.array()).array());
    }

    private static WorldState reopen(WorldState state, Map<NodeKey, byte[]> store) {
        StateChanges changes = state.commit(store.size());
        store.putAll(changes.nodes());
        return new WorldState(store::get, changes.root());
    }

    private static Word word(int value) {
        return new Word(value, 0, 0, 0);
    }
}
