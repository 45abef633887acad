package io.galata.benchmarks.micro;

import io.galata.ethereum.bytes.Hash;
import io.galata.ethereum.crypto.Keccak;
import io.galata.ethereum.rlp.Rlp;
import io.galata.ethereum.trie.NodeKey;
import io.galata.ethereum.trie.Trie;
import java.util.Arrays;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.IntStream;
import org.openjdk.jmh.annotations.Benchmark;
import org.openjdk.jmh.annotations.OperationsPerInvocation;
import org.openjdk.jmh.annotations.Scope;
import org.openjdk.jmh.annotations.Setup;
import org.openjdk.jmh.annotations.State;
import org.openjdk.jmh.infra.Blackhole;

/** A block's worth of keys in a trie of 100,000 whose nodes are in a hash map, per key. */
@State(Scope.Thread)
@OperationsPerInvocation(Samples.BLOCK)
public class TrieBenchmark {
    private final Map<NodeKey, byte[]> store = new HashMap<>();
    private final List<byte[]> keys = IntStream.range(0, 100_000)
            .mapToObj(i -> Keccak.hash(Rlp.scalar(i)).array())
            .toList();
    private Hash root;

    @Setup
    public void fill() {
        Trie trie = new Trie(store::get, Trie.EMPTY_ROOT);
        keys.forEach(key -> trie.put(key, Arrays.copyOf(key, 70)));
        root = trie.commit(1, store::put);
    }

    @Benchmark
    public void read(Blackhole sink) {
        Trie trie = new Trie(store::get, root);
        keys.subList(0, Samples.BLOCK).forEach(key -> sink.consume(trie.get(key)));
    }

    @Benchmark
    public Hash writeAndHash(Blackhole sink) {
        Trie trie = new Trie(store::get, root);
        keys.subList(0, Samples.BLOCK).forEach(key -> trie.put(key, Arrays.copyOf(key, 71)));
        return trie.commit(2, (key, node) -> sink.consume(node));
    }
}
