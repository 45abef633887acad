package io.galata.chain.pool;

import io.galata.benchmarks.micro.Samples;
import io.galata.ethereum.transaction.Transaction;
import java.math.BigInteger;
import java.time.Instant;
import java.util.List;
import org.openjdk.jmh.annotations.Benchmark;
import org.openjdk.jmh.annotations.OperationsPerInvocation;
import org.openjdk.jmh.annotations.Scope;
import org.openjdk.jmh.annotations.State;

/** A transaction's way through the pool: added, selected and finalised. In the pool's package, to reach it. */
@State(Scope.Thread)
public class PoolBenchmark {
    private final List<Candidate> candidates = Samples.transfers().stream()
            .map(transaction -> new Candidate(transaction, transaction.sender().orElseThrow(), 0, true))
            .toList();

    @Benchmark
    @OperationsPerInvocation(Samples.BLOCK)
    public List<Transaction> addSelectAndFinalise() {
        PendingTransactions pending = new PendingTransactions(100_000, 64 << 20, drop -> {});
        candidates.forEach(candidate -> pending.add(candidate, true, Instant.EPOCH));
        List<Transaction> block = pending.select(BigInteger.ZERO, 2 << 20, Integer.MAX_VALUE);
        block.forEach(done ->
                pending.finalised(done.sender().orElseThrow(), done.body().nonce() + 1));
        return block;
    }
}
