package io.galata.benchmarks.micro;

import io.galata.ethereum.rlp.Rlp;
import io.galata.ethereum.rlp.RlpReader;
import io.galata.ethereum.transaction.Transaction;
import java.util.List;
import org.openjdk.jmh.annotations.Benchmark;
import org.openjdk.jmh.annotations.OperationsPerInvocation;
import org.openjdk.jmh.annotations.Scope;
import org.openjdk.jmh.annotations.State;

/** A block's transactions, per transaction. */
@State(Scope.Thread)
@OperationsPerInvocation(Samples.BLOCK)
public class RlpBenchmark {
    private final List<Transaction> transactions = Samples.transfers();
    private final byte[] encoded = Rlp.list(transactions, Transaction::toListItem);

    @Benchmark
    public List<Transaction> decode() {
        return RlpReader.decode(encoded, in -> in.list(Transaction::read));
    }

    @Benchmark
    public byte[] encode() {
        return Rlp.list(transactions, Transaction::toListItem);
    }
}
