package io.galata.gateway.management;

import io.galata.chain.pool.PoolContent;
import io.galata.ethereum.bytes.Address;
import io.galata.gateway.management.watch.Status;
import io.galata.sync.peer.Peer;
import io.micrometer.core.instrument.MultiGauge;
import io.micrometer.core.instrument.Tags;
import io.micrometer.prometheusmetrics.PrometheusMeterRegistry;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CompletionStage;
import java.util.concurrent.TimeUnit;
import java.util.function.Function;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/** {@code /metrics}: the counters, and gauges that are read at each scrape and cost nothing in between. */
final class Metrics {
    private static final int PATIENCE_SECONDS = 3;

    private final Managed node;
    private final Actors actors;
    private final PrometheusMeterRegistry registry;
    private final Map<String, MultiGauge> gauges = new HashMap<>();

    Metrics(Managed node, Actors actors) {
        this.node = node;
        this.actors = actors;
        this.registry = node.watch().meters().registry();
        PoolMeters.register(node.backend().pool().log(), registry);
    }

    /** An actor that is stuck leaves its gauges as they were, since that is when the others are wanted most. */
    CompletionStage<String> scrape() {
        return CompletableFuture.allOf(
                        node.status().thenAccept(this::readStatus).toCompletableFuture(),
                        node.backend().peers().get().thenAccept(this::readPeers).toCompletableFuture(),
                        node.backend()
                                .pool()
                                .counts()
                                .thenAccept(this::readPool)
                                .toCompletableFuture())
                .orTimeout(PATIENCE_SECONDS, TimeUnit.SECONDS)
                .handle((done, silence) -> {
                    gauge("actors.answering", "0 if some gauges are stale", flag(silence == null));
                    readProcess();
                    return text();
                });
    }

    private void readStatus(Status status) {
        gauge("head", "The last finalised block", status.head().number());
        gauge("head.timestamp.seconds", "Its timestamp", status.head().timestamp());
        gauge("round", "The round of the height being decided", status.round());
        gauge("validators", "The size of the validator set", status.validators().size());
        gauge("quorum", "How many validators must agree", status.quorum());
        gauge("validators.needed", "How many more would make a quorum", status.needed());
        gauge("halted", "1 if the chain cannot go on, as this node sees it", flag(status.halted()));
        gauge("ready", "1 if /ready answers 200", flag(status.ready()));
        gauge("blocks.behind", "Blocks that the peers have and this node lacks", status.behind());
        Map<String, Integer> states = Stream.of(Status.State.values())
                .collect(Collectors.toMap(Status.State::label, each -> flag(each == status.state())));
        gauges("state", "1 for the state that /status gives", "state", states);
        Map<Address, Integer> silent = status.validators().stream()
                .collect(Collectors.toMap(
                        Function.identity(), each -> flag(status.silent().contains(each))));
        gauges("validator.silent", "1 if this node does not hear the validator", "validator", silent);
    }

    private void readPeers(List<Peer> peers) {
        long onPubSub = peers.stream().filter(Peer::heardOnPubSub).count();
        long skew = peers.stream()
                .mapToLong(peer -> peer.clockAhead().abs().toMillis())
                .max()
                .orElse(0);
        gauge("peers", "Peers that this node reaches", peers.size());
        gauge("peers.on.pubsub", "Those that it also hears on pub-sub", onPubSub);
        gauge("clock.skew.seconds", "The largest difference between its clock and a peer's", skew / 1000.0);
    }

    private void readPool(PoolContent.Counts pool) {
        Map<String, Integer> counts = Map.of("pending", pool.pending(), "queued", pool.queued());
        gauges("pool.transactions", "Transactions that wait for a block", "state", counts);
    }

    private void readProcess() {
        Runtime jvm = Runtime.getRuntime();
        boolean databaseUp = node.backend().health().isDatabaseUp();
        gauge("database.up", "1 if the database answers, takes writes and is this node's alone", flag(databaseUp));
        gauge("heap.used.bytes", "Java heap in use, garbage included", jvm.totalMemory() - jvm.freeMemory());
        gauge("heap.limit.bytes", "The most that it may grow to", jvm.maxMemory());
        gauges("mailbox.depth", "Messages that wait for the actor", "actor", actors.mailboxes());
    }

    /** A gauge is replaced to set it, and no scrape may fall in between. */
    private synchronized String text() {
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

    private synchronized void set(String name, String description, List<MultiGauge.Row<?>> rows) {
        gauges.computeIfAbsent(
                        name,
                        first -> MultiGauge.builder("galata." + name)
                                .description(description)
                                .register(registry))
                .register(rows, true);
    }

    private static int flag(boolean value) {
        return value ? 1 : 0;
    }
}
