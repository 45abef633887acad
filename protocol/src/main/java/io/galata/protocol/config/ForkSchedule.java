package io.galata.protocol.config;

import io.galata.ethereum.fork.Fork;
import java.util.Map;
import java.util.NavigableMap;
import java.util.OptionalLong;

/**
 * When each fork starts: at a block number or, from Shanghai on, at a timestamp. A fork brings all earlier ones.
 *
 * @param londonBlock set only if the genesis file names London itself; the fee market's first block is special only then
 */
public record ForkSchedule(NavigableMap<Fork, Long> starts, OptionalLong londonBlock) {

    public Fork at(long number, long timestamp) {
        for (Map.Entry<Fork, Long> start : starts.descendingMap().entrySet()) {
            if ((start.getKey().isTimed() ? timestamp : number) >= start.getValue()) {
                return start.getKey();
            }
        }
        return Fork.FRONTIER;
    }

    /** The timestamp of the earliest timed fork; the largest long if there is none. */
    long firstTimestamp() {
        return starts.tailMap(Fork.SHANGHAI).values().stream()
                .min(Long::compare)
                .orElse(Long.MAX_VALUE);
    }
}
