package io.galata.node.byzantine;

import static org.assertj.core.api.Assertions.assertThat;

import io.galata.chain.block.BlockBuilder;
import io.galata.chain.block.BlockProcessor;
import io.galata.chain.block.Senders;
import io.galata.chain.store.ChainStore;
import io.galata.ethereum.transaction.Transaction;
import io.galata.protocol.chain.BlockTemplate;
import io.galata.protocol.chain.ChainTip;
import io.galata.protocol.genesis.Genesis;
import io.galata.protocol.header.IbftBlock;
import io.galata.sync.download.BlockBatch;
import java.nio.file.Path;
import java.time.Instant;
import java.util.List;

/** The mock's own copy of the chain. It executes every block, so that it can build valid ones. */
final class MockChain implements AutoCloseable {
    private final ChainStore store;
    private final BlockProcessor processor;

    MockChain(Path folder, Genesis genesis) {
        store = new ChainStore(folder, genesis);
        processor = new BlockProcessor(store, new Senders());
        store.publish(store.load());
    }

    ChainTip tip() {
        return store.tip();
    }

    void append(IbftBlock block) {
        store.publish(processor.replay(tip(), block));
    }

    IbftBlock block(long number) {
        return store.block(number).orElseThrow().block();
    }

    byte[] batchFrom(long first) {
        return BlockBatch.encode(first, store::encodedBlock);
    }

    /** The mock's block for round 0 of the next height. */
    IbftBlock build(Transaction... transactions) {
        BlockTemplate template =
                new BlockTemplate(tip(), tip().nextTimestamp(Instant.now().getEpochSecond()));
        IbftBlock block = new BlockBuilder(processor, Terms.MOCK_KEY.address())
                .build(template, 0, null, List.of(transactions), () -> false, () -> false)
                .block();
        assertThat(block.transactions()).hasSameSizeAs(transactions);
        return block;
    }

    @Override
    public void close() {
        store.close();
    }
}
