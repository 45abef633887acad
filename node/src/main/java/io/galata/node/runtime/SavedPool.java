package io.galata.node.runtime;

import io.galata.chain.pool.TransactionPool;
import io.galata.ethereum.rlp.Rlp;
import io.galata.ethereum.rlp.RlpException;
import io.galata.ethereum.rlp.RlpReader;
import io.galata.ethereum.transaction.Transaction;
import io.galata.node.setup.UserFiles;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** Carries the transactions that this node's clients sent it across an orderly restart. */
record SavedPool(Path file) {
    private static final Logger LOG = LoggerFactory.getLogger(SavedPool.class);
    private static final int VERSION = 1;
    private static final int BATCH_BYTES = 1 << 20;

    void save(TransactionPool pool) {
        List<Transaction> transactions = pool.local().toCompletableFuture().join();
        UserFiles.write(file, Rlp.list(Rlp.scalar(VERSION), Rlp.list(transactions, Transaction::toListItem)));
    }

    void restore(TransactionPool pool) {
        List<Transaction> batch = new ArrayList<>();
        int bytes = 0;
        for (Transaction transaction : read()) {
            batch.add(transaction);
            bytes += transaction.encoded().length;
            if (bytes > BATCH_BYTES) {
                pool.submit(List.copyOf(batch)).toCompletableFuture().join();
                batch.clear();
                bytes = 0;
            }
        }
        pool.submit(batch).toCompletableFuture().join();
    }

    private List<Transaction> read() {
        if (!Files.exists(file)) {
            return List.of();
        }
        try {
            RlpReader in = new RlpReader(UserFiles.read(file, "the saved pool")).list();
            if (in.scalar() != VERSION) {
                throw new RlpException("a newer Galata wrote it");
            }
            return in.list(Transaction::read);
        } catch (RlpException e) {
            LOG.warn("The pending transactions in {} cannot be read, and are left out: {}", file, e.getMessage());
            return List.of();
        }
    }
}
