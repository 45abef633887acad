package io.galata.node.archive;

import io.galata.chain.block.BlockProcessor;
import io.galata.chain.block.InvalidBlockException;
import io.galata.chain.block.Senders;
import io.galata.chain.journal.JournalReader;
import io.galata.chain.store.ChainStore;
import io.galata.ethereum.rlp.RlpException;
import io.galata.node.setup.UserError;
import io.galata.node.setup.UserFiles;
import io.galata.node.storage.Storage;
import io.galata.protocol.chain.ChainTip;
import io.galata.protocol.header.IbftBlock;
import io.galata.protocol.header.IbftHeader;
import java.nio.file.Path;
import java.util.function.BooleanSupplier;
import java.util.function.LongConsumer;

/** Checks every proof in the journal and executes every block again, in a scratch store that lets it resume. */
public record Verifier(Storage storage, JournalReader journal, LongConsumer blockDone, BooleanSupplier stopped) {

    public IbftHeader run(long height) {
        Path scratch = storage.folder().root().resolve("verify");
        try {
            return replay(scratch, height);
        } catch (InvalidBlockException e) {
            throw new UserError("the stored chain is damaged", e);
        } finally {
            if (!stopped.getAsBoolean()) {
                UserFiles.deleteTree(scratch);
            }
        }
    }

    private IbftHeader replay(Path scratch, long height) {
        try (ChainStore store = new ChainStore(scratch, storage.genesis())) {
            BlockProcessor processor = new BlockProcessor(store, new Senders());
            store.publish(store.load());
            if (store.tip().number() > height) {
                store.publish(store.erase());
            }
            journal.read(store.tip().number() + 1, height, bytes -> {
                ChainTip parent = store.tip();
                ChainTip head = processor.replay(parent, decode(bytes, parent.number() + 1));
                store.publish(head);
                blockDone.accept(head.number());
                if (stopped.getAsBoolean()) {
                    throw new UserError("stopped at block " + head.number() + "; run it again to go on");
                }
            });
            return store.tip().header();
        }
    }

    private static IbftBlock decode(byte[] bytes, long number) {
        try {
            return IbftBlock.decode(bytes);
        } catch (RlpException e) {
            throw new UserError("the stored chain is damaged: block " + number + " cannot be read", e);
        }
    }
}
