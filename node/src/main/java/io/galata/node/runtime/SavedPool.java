package io.galata.node.runtime;

import io.galata.chain.pool.Drop;
import io.galata.chain.pool.TransactionPool;
import io.galata.ethereum.rlp.Rlp;
import io.galata.ethereum.rlp.RlpException;
import io.galata.ethereum.rlp.RlpReader;
import io.galata.ethereum.transaction.Transaction;
import io.galata.node.setup.UserError;
import io.galata.node.setup.UserFiles;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import java.util.concurrent.CompletionException;
import java.util.stream.Stream;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** Carries the transactions that this node's clients sent it across an orderly restart, and says which it could not. */
record SavedPool(Path file) {
    private static final Logger LOG = LoggerFactory.getLogger(SavedPool.class);
    private static final int VERSION = 1;
    private static final int BATCH_BYTES = 1 << 20;

    void save(TransactionPool pool) {
        List<Transaction> local;
        Stream<Transaction> all;
        try {
            local = pool.local().toCompletableFuture().join();
            all = pool.content(sender -> true)
                    .thenApply(content -> Stream.concat(content.pending().stream(), content.queued().stream()))
                    .toCompletableFuture()
                    .join();
        } catch (CompletionException e) {
            pool.log()
                    .droppedUnseen(
                            Drop.Reason.NOT_SAVED,
                            "The pool has stopped, so its pending transactions cannot be saved: clients must send them again");
            return;
        }
        write(local, pool);
        Set<Transaction> own = new HashSet<>(local);
        String why = "this node is stopping, and saves only what its own clients sent";
        all.filter(transaction -> !own.contains(transaction))
                .forEach(transaction -> pool.log().dropped(new Drop(transaction, false, Drop.Reason.NOT_SAVED, why)));
        pool.log().tick();
    }

    void restore(TransactionPool pool) {
        noticeCrash();
        List<Transaction> batch = new ArrayList<>();
        int bytes = 0;
        for (Transaction transaction : read(pool)) {
            batch.add(transaction);
            bytes += transaction.encoded().length;
            if (bytes > BATCH_BYTES) {
                pool.restore(List.copyOf(batch));
                batch.clear();
                bytes = 0;
            }
        }
        pool.restore(batch);
    }

    private void write(List<Transaction> local, TransactionPool pool) {
        try {
            UserFiles.write(file, Rlp.list(Rlp.scalar(VERSION), Rlp.list(local, Transaction::toListItem)));
        } catch (UserError e) {
            String why = UserError.describe(e);
            local.forEach(transaction -> pool.log().dropped(new Drop(transaction, true, Drop.Reason.NOT_SAVED, why)));
            return;
        }
        UserFiles.deleteTree(unsaved());
    }

    /** Exists from a start until the pool has been saved. */
    private Path unsaved() {
        return file.resolveSibling("pool.unsaved");
    }

    private void noticeCrash() {
        if (Files.exists(unsaved())) {
            LOG.warn("The pool was not saved when this node last stopped. Transactions that waited in it are lost,"
                    + " unless a peer has them");
            return;
        }
        try {
            UserFiles.write(unsaved(), new byte[0]);
        } catch (UserError e) {
            LOG.warn("The pool may not be saved at the next stop: {}", UserError.describe(e));
        }
    }

    private List<Transaction> read(TransactionPool pool) {
        if (!Files.exists(file)) {
            return List.of();
        }
        try {
            RlpReader in = new RlpReader(UserFiles.read(file, "the saved pool")).list();
            if (in.scalar() != VERSION) {
                throw new RlpException("a newer Galata wrote it");
            }
            return in.list(Transaction::read);
        } catch (IllegalArgumentException e) {
            pool.log()
                    .droppedUnseen(
                            Drop.Reason.NOT_RESTORED,
                            "The pending transactions in %s cannot be read, and are left out: %s"
                                    .formatted(file, e.getMessage()));
            return List.of();
        }
    }
}
