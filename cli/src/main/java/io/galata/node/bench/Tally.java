package io.galata.node.bench;

import com.fasterxml.jackson.databind.JsonNode;
import io.galata.node.client.RpcClient;
import java.time.Duration;
import java.util.ArrayList;
import java.util.BitSet;
import java.util.List;
import java.util.Map;
import java.util.SortedMap;
import java.util.stream.Collectors;
import java.util.stream.IntStream;

/**
 * When each transaction was sent, and when it was seen final. The measured time runs from the first block seen after
 * the warm-up to the first one seen that much later, so that no block counts in part.
 */
final class Tally {
    private static final long WAKE_MILLIS = 100;

    private final Plan plan;
    private final List<Signed> transactions;
    private final Map<String, Integer> unseen;
    private final long[] sentAt;
    private final List<Signed> counted = new ArrayList<>();
    private final long[] latencies;
    private final long began;
    private int inFlight;
    private final List<Long> blocks = new ArrayList<>();
    private long measuringFrom;
    private long lastSeenAt;
    private boolean measuring;
    private boolean over;

    Tally(Plan plan, List<Signed> transactions) {
        this.plan = plan;
        this.transactions = transactions;
        this.unseen = IntStream.range(0, transactions.size())
                .boxed()
                .collect(Collectors.toMap(i -> transactions.get(i).hash(), i -> i));
        this.sentAt = new long[transactions.size()];
        this.latencies = new long[transactions.size()];
        this.began = System.nanoTime();
        this.measuring = plan.warmUp().isZero();
        this.measuringFrom = began;
    }

    synchronized List<RpcClient.Call> sending(List<Integer> batch) {
        long now = System.nanoTime();
        inFlight += batch.size();
        batch.forEach(i -> sentAt[i] = now);
        return batch.stream().map(transactions::get).map(Signed::call).toList();
    }

    synchronized void refused(int count) {
        inFlight -= count;
    }

    /** False if the run ended first. */
    synchronized boolean awaitRoom() {
        try {
            while (!over && inFlight > 0 && inFlight + plan.batch() > plan.window()) {
                wait(WAKE_MILLIS);
            }
        } catch (InterruptedException e) {
            Thread.currentThread().interrupt();
            over = true;
        }
        return !over;
    }

    /** The transaction hashes of each of the blocks that were first seen just now, by number. */
    synchronized void seen(SortedMap<Long, JsonNode> newBlocks) {
        long now = System.nanoTime();
        if (measuring) {
            blocks.addAll(newBlocks.keySet());
        }
        for (JsonNode hashes : newBlocks.values()) {
            for (JsonNode hash : hashes) {
                Integer i = unseen.remove(hash.asText());
                inFlight -= i == null ? 0 : 1;
                if (i != null && measuring) {
                    latencies[counted.size()] = now - sentAt[i];
                    counted.add(transactions.get(i));
                }
            }
        }
        if (!measuring && now - began >= plan.warmUp().toNanos()) {
            measuring = true;
            measuringFrom = now;
        }
        lastSeenAt = now;
        over |= unseen.isEmpty() || (measuring && measured().compareTo(plan.measured()) >= 0);
        notifyAll();
    }

    /** For a chain that has stalled, or a run that has failed: the wait so far counts. */
    synchronized void end() {
        if (!over) {
            lastSeenAt = System.nanoTime();
            over = true;
            notifyAll();
        }
    }

    synchronized boolean isOver() {
        return over;
    }

    synchronized boolean isMeasuring() {
        return measuring;
    }

    Duration elapsed() {
        return Duration.ofNanos(System.nanoTime() - began);
    }

    synchronized Duration measured() {
        return Duration.ofNanos(measuring ? lastSeenAt - measuringFrom : 0);
    }

    synchronized List<Long> blocks() {
        return List.copyOf(blocks);
    }

    synchronized List<Signed> counted() {
        return List.copyOf(counted);
    }

    /** @param failures positions in {@link #counted} */
    synchronized Percentiles latency(BitSet failures) {
        return Percentiles.ofNanos(
                IntStream.range(0, counted.size()).filter(i -> !failures.get(i)).mapToLong(i -> latencies[i]));
    }
}
