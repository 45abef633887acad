package io.galata.gateway.management;

import io.galata.chain.pool.PoolContent;
import io.galata.gateway.management.watch.Status;
import io.galata.sync.peer.Peer;
import io.micrometer.core.instrument.MultiGauge;
import io.micrometer.core.instrument.Tags;
import io.micrometer.prometheusmetrics.PrometheusMeterRegistry;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.concurrent.CompletionStage;
import java.util.function.Function;
import java.util.function.ToLongFunction;
import java.util.stream.Collectors;

/** {@code /metrics}: the counters, and gauges that are read at each scrape and cost nothing in between. */
final class Metrics {
    private final Managed node;
    private final Actors actors;
    private final PrometheusMeterRegistry registry;
    private final Map<String, MultiGauge> gauges = new HashMap<>();

    Metrics(Managed node, Actors actors) {
        this.node = node;
        this.actors = actors;
        this.registry = node.watch().meters().registry();
    }

    CompletionStage<String> scrape() {
        CompletionStage<PoolContent.Counts> pool = node.backend().pool().counts();
        CompletionStage<List<Peer>> peers = node.backend().peers().get();
        return node.status()
                .thenCompose(status -> pool.thenCombine(peers, (counts, list) -> scrape(status, counts, list)));
    }

    private synchronized String scrape(Status status, PoolContent.Counts pool, List<Peer> peers) {
        gauge("head", "The last finalised block", status.head().number());
        gauge("head.timestamp.seconds", "Its timestamp", status.head().timestamp());
        gauge("round", "The round of the height being decided", status.round());
        gauge("validators", "The size of the validator set", status.validators().size());
        gauge("quorum", "How many validators must agree", status.quorum());
        gauge("validators.needed", "How many more would make a quorum", status.needed());
        gauge("halted", "1 if the chain cannot go on, as this node sees it", flag(status.halted()));
        gauge("ready", "1 if /ready answers 200", flag(status.ready()));
        gauge("database.up", "1 if the database answers", flag(node.databaseUp().getAsBoolean()));
        gauge("blocks.behind", "Blocks that the peers have and this node lacks", status.behind());
        gauge("peers", "Peers that this node reaches", peers.size());
        gauge(
                "peers.on.pubsub",
                "Peers that it also hears on pub-sub",
                peers.stream().filter(Peer::heardOnPubSub).count());
        gauge(
                "clock.skew.seconds",
                "The largest difference between this node's clock and a peer's",
                peers.stream()
                                .mapToLong(peer -> peer.clockAhead().abs().toMillis())
                                .max()
                                .orElse(0)
                        / 1000.0);
        Runtime jvm = Runtime.getRuntime();
        gauge("heap.used.bytes", "Java heap in use, garbage included", jvm.totalMemory() - jvm.freeMemory());
        gauge("heap.limit.bytes", "The most that it may grow to", jvm.maxMemory());
        gauges(
                "validator.silent",
                "1 if this node does not hear the validator",
                "validator",
                each(status.validators(), validator -> flag(status.silent().contains(validator))));
        gauges(
                "pool.transactions",
                "Transactions that wait for a block",
                "state",
                Map.of("pending", pool.pending(), "queued", pool.queued()));
        gauges("mailbox.depth", "Messages that wait for the actor", "actor", actors.mailboxes());
        return registry.scrape();
    }

    private void gauge(String name, String description, Number value) {
        set(name, description, List.of(MultiGauge.Row.of(Tags.empty(), value)));
    }

    private void gauges(String name, String description, String label, Map<?, ? extends Number> values) {
        set(
                name,
                description,
                values.entrySet().stream()
                        .<MultiGauge.Row<?>>map(entry ->
                                MultiGauge.Row.of(Tags.of(label, entry.getKey().toString()), entry.getValue()))
                        .toList());
    }

    private void set(String name, String description, List<MultiGauge.Row<?>> rows) {
        gauges.computeIfAbsent(
                        name,
                        first -> MultiGauge.builder("galata." + name)
                                .description(description)
                                .register(registry))
                .register(rows, true);
    }

    private static <T> Map<T, Long> each(List<T> keys, ToLongFunction<T> value) {
        return keys.stream().collect(Collectors.toMap(Function.identity(), value::applyAsLong));
    }

    private static int flag(boolean value) {
        return value ? 1 : 0;
    }
}
