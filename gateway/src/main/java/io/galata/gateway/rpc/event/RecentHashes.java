package io.galata.gateway.rpc.event;

import io.galata.ethereum.bytes.Hash;
import io.galata.ethereum.transaction.Transaction;
import java.util.List;
import java.util.stream.LongStream;

/** The hashes of the latest transactions that the pool took. All filters share them, and each keeps only a position. */
final class RecentHashes {
    static final int CAPACITY = 1 << 16;

    record Since(List<Hash> hashes, long position) {}

    private final Hash[] ring = new Hash[CAPACITY];
    private long position;

    synchronized void add(List<Transaction> transactions) {
        for (Transaction transaction : transactions) {
            ring[(int) (position++ % CAPACITY)] = transaction.hash();
        }
    }

    synchronized long position() {
        return position;
    }

    /** A reader that has fallen a whole ring behind misses the oldest. */
    synchronized Since since(long earlier) {
        return new Since(
                LongStream.range(Math.max(earlier, position - CAPACITY), position)
                        .mapToObj(at -> ring[(int) (at % CAPACITY)])
                        .toList(),
                position);
    }
}
