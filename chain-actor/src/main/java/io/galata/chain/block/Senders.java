package io.galata.chain.block;

import com.github.benmanes.caffeine.cache.Cache;
import com.github.benmanes.caffeine.cache.Caffeine;
import io.galata.ethereum.bytes.Address;
import io.galata.ethereum.bytes.Hash;
import io.galata.ethereum.transaction.Transaction;
import java.util.List;
import java.util.Optional;

/** Recovers each transaction's sender once per node, whether it comes by RPC, by gossip or in a block. */
public final class Senders {
    private static final int PARALLEL_FROM = 16;

    private final Cache<Hash, Address> recovered =
            Caffeine.newBuilder().executor(Runnable::run).maximumSize(120_000).build();

    /** Afterwards the transaction knows its sender too. */
    public Optional<Address> recover(Transaction transaction) {
        Optional<Address> sender = Optional.ofNullable(
                recovered.get(transaction.hash(), hash -> transaction.sender().orElse(null)));
        sender.ifPresent(transaction::rememberSender);
        return sender;
    }

    /** Blocks until all are done. It bypasses the pool's queue, so that a flood of transactions cannot hold up a block. */
    void recoverAll(List<Transaction> transactions) {
        (transactions.size() < PARALLEL_FROM ? transactions.stream() : transactions.parallelStream())
                .forEach(this::recover);
    }
}
