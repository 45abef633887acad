package io.galata.chain.store;

import static org.assertj.core.api.Assertions.assertThat;

import io.galata.chain.TestChain;
import io.galata.ethereum.block.BlockHeader;
import io.galata.ethereum.bytes.Address;
import io.galata.ethereum.bytes.Bytes;
import io.galata.ethereum.bytes.Hash;
import io.galata.ethereum.bytes.Hex;
import io.galata.ethereum.crypto.Keccak;
import io.galata.ethereum.rlp.Rlp;
import io.galata.ethereum.rlp.RlpReader;
import io.galata.ethereum.state.StateChanges;
import io.galata.ethereum.state.WorldState;
import io.galata.protocol.BesuChain;
import io.galata.protocol.genesis.Genesis;
import io.galata.protocol.header.IbftHeader;
import java.nio.file.Path;
import java.util.List;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class ChainStoreTest {
    private static final Address TOKEN = Address.fromHex("c0".repeat(20));
    private static final Address IMPOSTOR = Address.fromHex("c1".repeat(20));

    private final BesuChain besu = BesuChain.all().get(0);
    private final Genesis genesis = besu.genesis();

    @TempDir
    private Path folder;

    private static Hash slot(int index) {
        return Keccak.hash(Rlp.scalar(index));
    }

    @Test
    void codeWithTheBytesOfATrieNodeDisturbsNeitherOfThem() {
        StateChanges changes;
        Bytes node;
        try (TestChain chain = new TestChain(folder, genesis)) {
            WorldState state = chain.state();
            IntStream.range(0, 100).forEach(i -> state.setStorage(TOKEN, slot(i), slot(i + 1)));
            node = state.storageProof(TOKEN, slot(0)).get(0);
            state.setCode(IMPOSTOR, node);
            changes = state.commit(1);
            chain.store.stage(besu.blocks().get(1), List.of(), changes);
        }

        try (TestChain reopened = new TestChain(folder, genesis)) {
            BlockHeader fields = genesis.block().header().fields();
            WorldState state = reopened.store.stateAfter(new IbftHeader(RlpReader.decode(
                    Hex.decode(Hex.encode(fields.encode())
                            .replace(
                                    fields.stateRoot().toString().substring(2),
                                    changes.root().toString().substring(2))),
                    BlockHeader::read)));
            assertThat(IntStream.range(0, 100))
                    .allMatch(i -> state.storage(TOKEN, slot(i)).equals(slot(i + 1)));
            assertThat(state.code(IMPOSTOR)).isEqualTo(node);
        }
    }

    @Test
    void everyPastStateIsReadFromDiskAsItWas() {
        List<Address> senders = besu.blocks().stream()
                .flatMap(block -> block.transactions().stream())
                .map(transaction -> transaction.sender().orElseThrow())
                .distinct()
                .toList();
        List<List<Bytes>> proofs;
        try (TestChain chain = TestChain.of(folder, besu)) {
            proofs = proofs(chain, senders);
        }

        try (TestChain reopened = new TestChain(folder, genesis)) {
            assertThat(proofs(reopened, senders)).isEqualTo(proofs).anyMatch(proof -> proof.size() > 1);
        }
    }

    private List<List<Bytes>> proofs(TestChain chain, List<Address> accounts) {
        return besu.blocks().stream()
                .flatMap(block -> accounts.stream().map(chain.store.stateAfter(block.header())::accountProof))
                .toList();
    }
}
