package io.galata.sync.gossip;

import io.galata.sync.peer.Unreached;
import java.net.URI;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * The configured peers that do not answer, and why. A peer that is down is routine. A refusal needs an operator, and is
 * logged once, as is its end. Safe for any thread.
 */
public final class Silences {
    private static final Logger LOG = LoggerFactory.getLogger(Silences.class);

    /** How many refusals in a row make a peer count as refusing. One that stops or starts may hang up once or twice. */
    private static final int REFUSALS_THAT_COUNT = 3;

    /**
     * The least time between two warnings about one peer, so that it cannot fill the log by refusing and answering in
     * turn.
     */
    private static final long PAUSE_MILLIS = 60_000;

    private static final class Entry {
        @Nullable
        Unreached latest;

        int refusals;
        boolean told;
        long quietUntil = Long.MIN_VALUE;
    }

    private final Map<URI, Entry> byUrl = new LinkedHashMap<>();

    synchronized void failed(Unreached failure, long now) {
        Entry entry = byUrl.computeIfAbsent(failure.url(), first -> new Entry());
        entry.refusals = failure.refused() ? Math.min(entry.refusals + 1, REFUSALS_THAT_COUNT) : 0;
        boolean refused = entry.refusals == REFUSALS_THAT_COUNT;
        entry.latest = new Unreached(failure.url(), refused, failure.cause());
        if (refused && !entry.told && now >= entry.quietUntil) {
            entry.told = true;
            entry.quietUntil = now + PAUSE_MILLIS;
            LOG.warn("Cannot peer with {}: {}", failure.url(), failure.cause());
        }
    }

    synchronized void answered(URI url) {
        Entry entry = byUrl.get(url);
        if (entry != null) {
            if (entry.told) {
                LOG.info("Peering with {} works now", url);
            }
            entry.latest = null;
            entry.refusals = 0;
            entry.told = false;
        }
    }

    public synchronized List<Unreached> current() {
        return byUrl.values().stream()
                .flatMap(entry -> Stream.ofNullable(entry.latest))
                .toList();
    }
}
