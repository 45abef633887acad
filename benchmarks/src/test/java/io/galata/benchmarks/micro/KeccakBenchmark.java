package io.galata.benchmarks.micro;

import io.galata.ethereum.bytes.Hash;
import io.galata.ethereum.crypto.Keccak;
import java.util.Random;
import org.openjdk.jmh.annotations.Benchmark;
import org.openjdk.jmh.annotations.Param;
import org.openjdk.jmh.annotations.Scope;
import org.openjdk.jmh.annotations.Setup;
import org.openjdk.jmh.annotations.State;

@State(Scope.Thread)
public class KeccakBenchmark {
    /** A key, and a full branch of the trie. */
    @Param({"32", "532"})
    public int bytes;

    private byte[] data;

    @Setup
    public void fill() {
        data = new byte[bytes];
        new Random(1).nextBytes(data);
    }

    @Benchmark
    public Hash hash() {
        return Keccak.hash(data);
    }
}
