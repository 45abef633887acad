package io.galata.node.bench;

import java.util.Locale;
import java.util.stream.LongStream;

/** Of a set of times, in milliseconds. */
public record Percentiles(double p50, double p90, double p99, double max) {
    static Percentiles ofNanos(LongStream times) {
        long[] sorted = times.sorted().toArray();
        return new Percentiles(rank(sorted, 50), rank(sorted, 90), rank(sorted, 99), rank(sorted, 100));
    }

    /** The nearest-rank method, to the hundredth of a millisecond. */
    private static double rank(long[] sorted, int percent) {
        int rank = (int) ((sorted.length * (long) percent + 99) / 100);
        return rank == 0 ? 0 : Math.round(sorted[rank - 1] / 1e4) / 100.0;
    }

    @Override
    public String toString() {
        return String.format(Locale.ROOT, "p50 %.1f ms, p90 %.1f ms, p99 %.1f ms, max %.1f ms", p50, p90, p99, max);
    }
}
