package io.galata.node.bench;

import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.Map;

/**
 * What happened in the measured time.
 *
 * @param transactions those that became final and succeeded
 * @param failed those that became final and did not
 * @param offered those sent, each retry counted
 * @param refused how often each error was the answer
 * @param latency from a transaction's last sending until it was seen final
 */
public record Report(
        String workload,
        String client,
        double seconds,
        long transactions,
        long perSecond,
        long failed,
        long blocks,
        long offered,
        Map<String, Long> refused,
        Percentiles latency) {

    public List<String> lines() {
        List<String> lines = new ArrayList<>();
        lines.add(String.format(
                Locale.ROOT,
                "%s on %s: %,d/s, %,d final and successful in %.1f s and %,d blocks",
                workload,
                client,
                perSecond,
                transactions,
                seconds,
                blocks));
        lines.add("  submit to final: " + latency);
        if (failed > 0) {
            lines.add("  final but failed: " + failed);
        }
        refused.forEach((reason, times) -> lines.add("  refused " + times + " of " + offered + ": " + reason));
        return lines;
    }
}
