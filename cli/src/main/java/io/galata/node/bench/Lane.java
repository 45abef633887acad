package io.galata.node.bench;

import com.fasterxml.jackson.databind.JsonNode;
import io.galata.node.client.RpcClient;
import java.io.IOException;
import java.time.Duration;
import java.util.ArrayDeque;
import java.util.Deque;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.TreeMap;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/** Sends some senders' transactions to one endpoint, in order. What is refused is offered again before anything new. */
final class Lane {
    private static final Duration BACK_OFF = Duration.ofMillis(50);
    private static final int MAX_REASONS = 16;

    private final RpcClient rpc;
    private final Plan plan;
    private final Tally tally;
    private final Deque<Integer> unsent;
    private final Map<String, Long> refused = new TreeMap<>();
    private long offered;

    Lane(RpcClient rpc, Plan plan, Tally tally, IntStream transactions) {
        this.rpc = rpc;
        this.plan = plan;
        this.tally = tally;
        this.unsent = transactions.boxed().collect(Collectors.toCollection(ArrayDeque::new));
    }

    /** Returns when the time is up, or all is sent. */
    void run(int lanes, Run run) throws IOException {
        long due = System.nanoTime();
        while (!unsent.isEmpty() && !tally.isOver()) {
            if (plan.rate() > 0) {
                run.pause(Duration.ofNanos(due - System.nanoTime()));
                due += 1_000_000_000L * plan.batch() * lanes / plan.rate();
                sendBatch();
            } else if (tally.awaitRoom() && !sendBatch()) {
                run.pause(BACK_OFF);
            }
        }
    }

    /** Whether all of it was taken. */
    private boolean sendBatch() throws IOException {
        List<Integer> batch = Stream.generate(unsent::remove)
                .limit(Math.min(plan.batch(), unsent.size()))
                .toList();
        boolean counts = tally.isMeasuring();
        List<JsonNode> answers = rpc.batch(tally.sending(batch));
        int taken = batch.size();
        for (int i = batch.size() - 1; i >= 0; i--) {
            Optional<String> refusal = Signed.refusal(answers.get(i));
            if (refusal.isPresent()) {
                taken--;
                unsent.addFirst(batch.get(i));
                if (counts) {
                    note(refusal.get());
                }
            }
        }
        tally.refused(batch.size() - taken);
        offered += counts ? batch.size() : 0;
        return taken == batch.size();
    }

    private void note(String reason) {
        boolean fits = refused.size() < MAX_REASONS || refused.containsKey(reason);
        refused.merge(fits ? reason : "other reasons", 1L, Long::sum);
    }

    long offered() {
        return offered;
    }

    Map<String, Long> refused() {
        return refused;
    }
}
