package io.galata.gateway.management.watch;

import io.galata.ethereum.bytes.Address;
import io.galata.protocol.validators.ValidatorSet;
import io.micrometer.core.instrument.Counter;
import io.micrometer.core.instrument.Timer;
import io.micrometer.prometheusmetrics.PrometheusConfig;
import io.micrometer.prometheusmetrics.PrometheusMeterRegistry;
import java.time.Duration;
import java.util.Map;
import java.util.Objects;
import java.util.concurrent.TimeUnit;
import java.util.function.Function;
import java.util.stream.Collectors;
import java.util.stream.LongStream;
import java.util.stream.Stream;

/** What is counted as it happens. Every counter is there from the start, at zero, so that its first step shows. */
public final class Meters {
    static final String CHAIN = "chain";
    static final String HEIGHT = "height";
    static final String PUB_SUB = "gossip-system";

    private final PrometheusMeterRegistry registry = new PrometheusMeterRegistry(PrometheusConfig.DEFAULT);
    private final Counter blocks = counter("blocks", "Blocks appended");
    private final Counter transactions = counter("transactions", "Transactions in the blocks appended");
    private final Counter gas = counter("gas", "Gas used by the blocks appended");
    private final Map<String, Counter> restarts = Stream.of(CHAIN, HEIGHT, PUB_SUB)
            .collect(Collectors.toMap(
                    Function.identity(), actor -> counter("actor.restarts", "Restarts", "actor", actor)));
    private final Timer finality = Timer.builder("galata.finality")
            .description("From a block falling due to its being in this validator's journal")
            .serviceLevelObjectives(LongStream.of(5, 10, 25, 50, 100, 250, 500, 1_000, 2_500, 5_000, 15_000, 60_000)
                    .mapToObj(Duration::ofMillis)
                    .toArray(Duration[]::new))
            .register(registry);

    Meters() {}

    public PrometheusMeterRegistry registry() {
        return registry;
    }

    public long missedTurns(Address validator) {
        return (long) missedTurnsOf(validator).count();
    }

    /** Zero for an actor that is never restarted. */
    public long restarts(String actor) {
        Counter counter = restarts.get(actor);
        return counter == null ? 0 : (long) counter.count();
    }

    void enrol(ValidatorSet validators) {
        for (Address validator : validators.members()) {
            missedTurnsOf(validator);
            equivocationsOf(validator);
        }
    }

    void finalised(Timeline.Height height) {
        blocks.increment();
        transactions.increment(height.transactions());
        gas.increment((double) height.gasUsed());
        if (height.finalisedMillis() != null) {
            finality.record(height.finalisedMillis(), TimeUnit.MILLISECONDS);
        }
    }

    void missedTurn(Address validator) {
        missedTurnsOf(validator).increment();
    }

    void equivocated(Address validator) {
        equivocationsOf(validator).increment();
    }

    void restarted(String actor) {
        Objects.requireNonNull(restarts.get(actor)).increment();
    }

    private Counter missedTurnsOf(Address validator) {
        return counter("missed.turns", "Rounds that failed under this proposer", "validator", validator.toString());
    }

    private Counter equivocationsOf(Address validator) {
        return counter("equivocations", "Heights at which it signed twice", "validator", validator.toString());
    }

    private Counter counter(String name, String description, String... tags) {
        return Counter.builder("galata." + name)
                .description(description)
                .tags(tags)
                .register(registry);
    }
}
