package io.galata.gateway.management;

import io.galata.ethereum.bytes.Address;
import io.galata.protocol.chain.ChainTip;
import io.galata.protocol.header.IbftBlock;
import io.galata.protocol.message.Payload;
import io.micrometer.core.instrument.Gauge;
import io.micrometer.prometheusmetrics.PrometheusConfig;
import io.micrometer.prometheusmetrics.PrometheusMeterRegistry;
import java.util.List;

/** What {@code /metrics} shows. Counters start from zero with the process. */
public final class Metrics {
    private final PrometheusMeterRegistry registry = new PrometheusMeterRegistry(PrometheusConfig.DEFAULT);
    private volatile ChainTip tip;

    public Metrics(ChainTip start) {
        this.tip = start;
        Gauge.builder("galata.head", () -> tip.number())
                .description("The last finalised block")
                .register(registry);
        Gauge.builder("galata.validators", () -> tip.tally().validators().size())
                .description("The size of the validator set")
                .register(registry);
    }

    /** A block finalised in round r shows that the proposers of the rounds before it missed their turns. */
    public void advanced(ChainTip head, List<IbftBlock> blocks) {
        ChainTip parent = tip;
        for (IbftBlock block : blocks) {
            for (int round = 0; round < Math.min(block.round(), Payload.MAX_ROUND); round++) {
                count("galata.missed.turns", parent.committee().proposer(round));
            }
            registry.counter("galata.transactions")
                    .increment(block.transactions().size());
            parent = parent.after(block.header());
        }
        tip = head;
    }

    public void equivocated(Address validator) {
        count("galata.equivocations", validator);
    }

    String scrape() {
        return registry.scrape();
    }

    private void count(String name, Address validator) {
        registry.counter(name, "validator", validator.toString()).increment();
    }
}
