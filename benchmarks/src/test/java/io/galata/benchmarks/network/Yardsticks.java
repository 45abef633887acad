package io.galata.benchmarks.network;

import fr.acinq.secp256k1.Secp256k1;
import io.galata.ethereum.crypto.Keccak;
import io.galata.ethereum.rlp.Rlp;
import java.sql.Connection;
import java.sql.PreparedStatement;
import java.sql.Statement;
import java.util.Arrays;
import java.util.Collections;
import java.util.DoubleSummaryStatistics;
import java.util.Iterator;
import java.util.List;
import java.util.concurrent.Callable;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import java.util.concurrent.Future;
import java.util.stream.IntStream;

/** What this machine takes for the steps that no node can do without. Each is a median, in microseconds. */
final class Yardsticks {
    private interface Step {
        void run() throws Exception;
    }

    private Yardsticks() {}

    private static double recovery() throws Exception {
        Secp256k1 library = Secp256k1.get();
        byte[] secret = Keccak.EMPTY.array();
        // Different signatures, as the processor would learn the branches of a single one.
        List<byte[]> hashes = IntStream.range(0, 20_000)
                .mapToObj(i -> Keccak.hash(Rlp.scalar(i)).array())
                .toList();
        Iterator<byte[]> signatures =
                hashes.stream().map(hash -> library.sign(hash, secret)).toList().iterator();
        Iterator<byte[]> next = hashes.iterator();
        return median(hashes.size(), 0, () -> library.ecdsaRecover(signatures.next(), next.next(), 0));
    }

    /** One core alone, and then each with all at it. Two virtual cores can be one real one. */
    static DoubleSummaryStatistics recoveries(int cores) throws Exception {
        DoubleSummaryStatistics medians = new DoubleSummaryStatistics();
        medians.accept(recovery());
        ExecutorService threads = Executors.newFixedThreadPool(cores);
        try {
            for (Future<Double> one :
                    threads.invokeAll(Collections.<Callable<Double>>nCopies(cores, Yardsticks::recovery))) {
                medians.accept(one.get());
            }
            return medians;
        } finally {
            threads.shutdown();
        }
    }

    /** A row the size of a small block, made durable in a validator's own database. */
    static double commit(Network network) throws Exception {
        try (Connection database = network.database();
                Statement statement = database.createStatement()) {
            statement.execute("CREATE TABLE yardstick (height BIGSERIAL PRIMARY KEY, block BYTEA)");
            PreparedStatement insert = database.prepareStatement("INSERT INTO yardstick (block) VALUES (?)");
            insert.setBytes(1, new byte[1024]);
            double micros = median(400, 5, insert::execute);
            statement.execute("DROP TABLE yardstick");
            return micros;
        }
    }

    /** Half of the cheapest request to a validator. */
    static double hop(Network network) throws Exception {
        return median(1000, 5, () -> network.nodes().get(0).call("eth_chainId")) / 2;
    }

    /** @param pauseMillis between two samples, for a step that finds an idle machine in real life too */
    private static double median(int samples, int pauseMillis, Step step) throws Exception {
        long[] nanos = new long[samples];
        for (int i = 0; i < samples; i++) {
            if (pauseMillis > 0) {
                Thread.sleep(pauseMillis);
            }
            long start = System.nanoTime();
            step.run();
            nanos[i] = System.nanoTime() - start;
        }
        Arrays.sort(nanos);
        return nanos[samples / 2] / 1000.0;
    }
}
