package io.galata.protocol.sync;

import io.galata.ethereum.bytes.Address;
import java.util.Comparator;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.TreeMap;
import org.jspecify.annotations.Nullable;

/**
 * Algorithm 1's GET-BLOCKS rule: whom to ask for missing blocks, and when. A claimed height is only a reason to ask. It
 * never pauses consensus, and a peer that does not make good on it rests for longer each time. Times are milliseconds
 * on any steady clock.
 */
public final class SyncPlanner {
    public static final int MAX_PEERS = 256;
    private static final long FIRST_REST = 250;
    private static final int MOST_DOUBLINGS = 5;

    private static final class Source {
        long claimed;
        long lastAsked = Long.MIN_VALUE;
        long restsUntil = Long.MIN_VALUE;
        int failures;
    }

    private final Map<Address, Source> sources = new TreeMap<>();
    private @Nullable Source asked;

    /** The peer says that it has the blocks up to this one. */
    public void claimed(Address peer, long height) {
        if (sources.size() < MAX_PEERS || sources.containsKey(peer)) {
            sources.computeIfAbsent(peer, absent -> new Source()).claimed = height;
        }
    }

    /** Forgets peers that are gone. */
    public void retain(Set<Address> peers) {
        sources.keySet().retainAll(peers);
    }

    /** The highest claim among the peers that have failed fewer than {@code chances} requests in a row. */
    public long target(int chances) {
        return sources.values().stream()
                .filter(source -> source.failures < chances)
                .mapToLong(source -> source.claimed)
                .max()
                .orElse(0);
    }

    /**
     * The peer to ask for the blocks after {@code head}, if one is worth asking and no request is open. Peers take turns,
     * so that a slow one cannot keep this node to itself.
     */
    public Optional<Address> next(long head, long now) {
        if (asked != null) {
            return Optional.empty();
        }
        Optional<Address> choice = whoseTurn(head, now);
        choice.map(sources::get).ifPresent(source -> {
            asked = source;
            source.lastAsked = now;
        });
        return choice;
    }

    /** Whom {@link #next} would choose if no request were open. */
    public Optional<Address> whoseTurn(long head, long now) {
        return sources.entrySet().stream()
                .filter(entry -> entry.getValue().claimed > head && entry.getValue().restsUntil <= now)
                .min(Comparator.comparingLong(entry -> entry.getValue().lastAsked))
                .map(Map.Entry::getKey);
    }

    /** The open request brought valid blocks. */
    public void succeeded() {
        if (asked != null) {
            asked.failures = 0;
        }
        asked = null;
    }

    /** The open request timed out, or brought nothing, or an invalid block. */
    public void failed(long now) {
        if (asked != null) {
            asked.restsUntil = now + (FIRST_REST << asked.failures);
            asked.failures = Math.min(asked.failures + 1, MOST_DOUBLINGS);
        }
        asked = null;
    }
}
