package io.galata.chain.pool;

import io.galata.ethereum.transaction.Transaction;
import java.util.List;

/**
 * What the pool holds, each sender's by nonce.
 *
 * @param pending those that follow on from their sender's nonce
 * @param queued those behind a gap
 */
public record PoolContent(List<Transaction> pending, List<Transaction> queued) {
    public record Counts(int pending, int queued) {}
}
