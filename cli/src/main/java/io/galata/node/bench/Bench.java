package io.galata.node.bench;

import com.fasterxml.jackson.databind.JsonNode;
import io.galata.node.client.NodeUrl;
import io.galata.node.client.RpcClient;
import io.galata.node.setup.UserError;
import java.io.IOException;
import java.time.Duration;
import java.util.ArrayList;
import java.util.BitSet;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.SortedMap;
import java.util.TreeMap;
import java.util.concurrent.ExecutionException;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import java.util.concurrent.Future;
import java.util.concurrent.ThreadLocalRandom;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.LongStream;

/** Measures any JSON-RPC endpoint. A transaction counts once it is in a block and its receipt says that it succeeded. */
public record Bench(Plan plan, Run run) {
    private static final Duration BLOCK_POLL = Duration.ofMillis(50);
    private static final Duration RECEIPT_POLL = Duration.ofMillis(5);
    private static final Duration PATIENCE = Duration.ofSeconds(60);
    private static final int MOST_LATENCY_SAMPLES_PER_SECOND = 200;
    private static final int LEAST_LANES = 2;
    private static final int INVALID_PARAMS = -32602;

    /** EIP-7966. */
    private static final String SEND_AND_WAIT = "eth_sendRawTransactionSync";

    public Report measure(Workload workload) {
        try {
            Traffic traffic = new Traffic(plan, Terms.of(plan.first()), run);
            return workload == Workload.LATENCY ? latency(traffic) : throughput(workload, traffic);
        } catch (IOException e) {
            throw new UserError(
                    "cannot use "
                            + plan.endpoints().stream()
                                    .map(RpcClient::url)
                                    .map(NodeUrl::shown)
                                    .collect(Collectors.joining(", ")),
                    e);
        }
    }

    private Report throughput(Workload workload, Traffic traffic) throws IOException {
        int count = Math.toIntExact(plan.whole().toSeconds() * plan.ceiling());
        List<Signed> signed = traffic.prepare(workload, plan.senders(), count);
        long head = head();
        Tally tally = new Tally(plan, signed);
        int width =
                Math.min(plan.senders(), Math.max(LEAST_LANES, plan.endpoints().size()));
        List<Lane> lanes = IntStream.range(0, width)
                .mapToObj(lane -> new Lane(
                        plan.endpoints().get(lane % plan.endpoints().size()),
                        plan,
                        tally,
                        IntStream.range(0, count).filter(i -> i % plan.senders() % width == lane)))
                .toList();
        drive(workload, lanes, tally, head);

        List<Signed> counted = tally.counted();
        BitSet failures = Receipts.failures(plan.first(), counted, tally.blocks(), run);
        Map<String, Long> refused = new TreeMap<>();
        lanes.forEach(lane -> lane.refused().forEach((reason, times) -> refused.merge(reason, times, Long::sum)));
        return report(
                workload,
                tally.measured(),
                new Counts(
                        counted.size(),
                        failures.cardinality(),
                        tally.blocks().size(),
                        lanes.stream().mapToLong(Lane::offered).sum()),
                refused,
                tally.latency(failures));
    }

    private void drive(Workload workload, List<Lane> lanes, Tally tally, long head) throws IOException {
        ExecutorService threads = Executors.newFixedThreadPool(lanes.size());
        try {
            List<Future<?>> sending = new ArrayList<>();
            for (Lane lane : lanes) {
                sending.add(threads.submit(() -> {
                    try {
                        lane.run(lanes.size(), run);
                        return lane;
                    } catch (IOException e) {
                        tally.end();
                        throw e;
                    }
                }));
            }
            follow(workload, tally, head);
            tally.end();
            for (Future<?> lane : sending) {
                lane.get();
            }
        } catch (ExecutionException | InterruptedException e) {
            throw new IOException(UserError.describe(e), e);
        } finally {
            tally.end();
            threads.shutdownNow();
        }
    }

    private void follow(Workload workload, Tally tally, long from) throws IOException {
        long seen = from;
        Duration limit = plan.whole().plus(PATIENCE);
        try (Display.Step step =
                run.display().begin("Sending " + workload, plan.whole().toMillis())) {
            while (!tally.isOver() && tally.elapsed().compareTo(limit) < 0) {
                run.pause(BLOCK_POLL);
                SortedMap<Long, JsonNode> blocks = new TreeMap<>();
                for (long head = head(); seen < head; seen++) {
                    blocks.put(seen + 1, plan.first().block(seen + 1).path("transactions"));
                }
                if (!blocks.isEmpty()) {
                    tally.seen(blocks);
                }
                step.accept(tally.elapsed().toMillis());
            }
        }
    }

    /** One transaction at a time, to each endpoint in turn, until that endpoint has its receipt. */
    private Report latency(Traffic traffic) throws IOException {
        List<Signed> signed = traffic.prepare(
                Workload.LATENCY, 1, Math.toIntExact(plan.whole().toSeconds() * MOST_LATENCY_SAMPLES_PER_SECOND));
        boolean waits = plan.poll().isEmpty() && offersSync();
        LongStream.Builder times = LongStream.builder();
        Set<String> blocks = new HashSet<>();
        long sent = 0;
        long failed = 0;
        long from = System.nanoTime() + plan.warmUp().toNanos();
        long now = System.nanoTime();
        try (Display.Step step =
                run.display().begin("Timing receipts", plan.whole().toNanos())) {
            for (int i = 0; i < signed.size() && now - from < plan.measured().toNanos(); i++) {
                RpcClient rpc = plan.endpoints().get(i % plan.endpoints().size());
                // The next one must find the network idle again, and must not be in step with a block period.
                run.pause(Duration.ofMillis(ThreadLocalRandom.current().nextInt(10, 30)));
                long start = System.nanoTime();
                JsonNode receipt = sendAndWait(rpc, signed.get(i), waits);
                now = System.nanoTime();
                if (now - from >= 0) {
                    sent++;
                    blocks.add(receipt.path("blockNumber").asText());
                    if (Receipts.succeeded(receipt)) {
                        times.add(now - start);
                    } else {
                        failed++;
                    }
                }
                step.accept(now - from + plan.warmUp().toNanos());
            }
        }
        return report(
                Workload.LATENCY,
                Duration.ofNanos(Math.max(0, now - from)),
                new Counts(sent, failed, blocks.size(), sent),
                Map.of(),
                Percentiles.ofNanos(times.build()));
    }

    private JsonNode sendAndWait(RpcClient rpc, Signed transaction, boolean serverWaits) throws IOException {
        if (serverWaits) {
            return rpc.call(SEND_AND_WAIT, transaction.raw());
        }
        rpc.call("eth_sendRawTransaction", transaction.raw());
        return Receipts.await(rpc, transaction, plan.poll().orElse(RECEIPT_POLL), PATIENCE, run);
    }

    /** An endpoint that has the method complains of the parameters instead. */
    private boolean offersSync() throws IOException {
        JsonNode answer = plan.first()
                .batch(List.of(new RpcClient.Call(SEND_AND_WAIT, List.of())))
                .get(0);
        return answer.at("/error/code").asInt() == INVALID_PARAMS;
    }

    private record Counts(long finalised, long failed, long blocks, long offered) {}

    private Report report(
            Workload workload, Duration time, Counts counts, Map<String, Long> refused, Percentiles latency)
            throws IOException {
        long succeeded = counts.finalised() - counts.failed();
        double seconds = time.toMillis() / 1000.0;
        return new Report(
                workload.toString(),
                plan.first().call("web3_clientVersion").asText(),
                seconds,
                succeeded,
                seconds == 0 ? 0 : Math.round(succeeded / seconds),
                counts.failed(),
                counts.blocks(),
                counts.offered(),
                refused,
                latency);
    }

    private long head() throws IOException {
        return Terms.quantity(plan.first().call("eth_blockNumber")).longValue();
    }
}
