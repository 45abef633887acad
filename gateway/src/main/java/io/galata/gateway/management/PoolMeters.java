package io.galata.gateway.management;

import io.galata.chain.pool.Drop;
import io.galata.chain.pool.Limit;
import io.galata.chain.pool.PoolLog;
import io.micrometer.core.instrument.FunctionCounter;
import io.micrometer.core.instrument.MeterRegistry;

/** Shows the counts that the pool keeps of what it drops and refuses. */
final class PoolMeters {
    private PoolMeters() {}

    static void register(PoolLog log, MeterRegistry registry) {
        for (Drop.Reason reason : Drop.Reason.values()) {
            register(log, registry, "dropped", "Transactions that left the pool without a block", reason);
        }
        for (Limit limit : Limit.values()) {
            register(log, registry, "refused", "Transactions that a limit kept out of the pool", limit);
        }
    }

    private static void register(PoolLog log, MeterRegistry registry, String name, String description, Enum<?> reason) {
        FunctionCounter.builder("galata.pool." + name, log, counts -> (double) counts.count(reason))
                .description(description)
                .tag("reason", PoolLog.label(reason))
                .register(registry);
    }
}
