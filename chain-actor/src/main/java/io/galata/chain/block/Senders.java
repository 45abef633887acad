package io.galata.chain.block;

import io.galata.chain.store.HashCache;
import io.galata.ethereum.bytes.Address;
import io.galata.ethereum.transaction.Transaction;
import io.galata.ethereum.work.Checkpoint;
import java.util.List;
import java.util.Optional;
import java.util.concurrent.CancellationException;

/** Recovers each transaction's sender once per node, whether it comes by RPC, by gossip or in a block. */
public final class Senders {
    private static final int PARALLEL_FROM = 16;

    /** More than the pool holds. */
    private final HashCache recovered = new HashCache(8 << 20, 1 << 17);

    /** Afterwards the transaction knows its sender too. */
    public Optional<Address> recover(Transaction transaction) {
        boolean known = recall(transaction);
        Optional<Address> sender = transaction.sender();
        if (!known) {
            sender.ifPresent(address -> recovered.put(transaction.hash(), address.array()));
        }
        return sender;
    }

    /** Blocks until all are done. It bypasses the pool's queue, so that a flood of transactions cannot hold up a block. */
    void recoverAll(List<Transaction> transactions, Checkpoint checkpoint) {
        List<Transaction> unknown = transactions.stream()
                .filter(transaction -> !transaction.knowsSender() && !recall(transaction))
                .toList();
        try {
            (unknown.size() < PARALLEL_FROM ? unknown.stream() : unknown.parallelStream()).forEach(transaction -> {
                checkpoint.pass();
                recover(transaction);
            });
        } catch (CancellationException e) {
            // One from another thread comes as a copy without its message, which has the original as its cause.
            throw e.getCause() instanceof CancellationException original ? original : e;
        }
    }

    private boolean recall(Transaction transaction) {
        byte[] sender = recovered.get(transaction.hash());
        if (sender != null) {
            transaction.rememberSender(Address.of(sender));
        }
        return sender != null;
    }
}
