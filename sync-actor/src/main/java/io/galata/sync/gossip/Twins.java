package io.galata.sync.gossip;

import io.galata.sync.wire.Life;
import io.galata.sync.wire.Life.Moment;
import io.galata.sync.wire.Status;
import io.galata.sync.wire.Timing;
import java.net.URI;
import java.time.Duration;
import java.time.Instant;
import java.time.InstantSource;
import java.util.LinkedHashMap;
import java.util.Map;
import java.util.Optional;
import java.util.function.LongSupplier;
import org.jspecify.annotations.Nullable;

/**
 * Finds a twin: another process that runs with this node's key. Any member can replay a status that this node signed
 * before it restarted, so a status counts only if it proves to be newer than this process. A twin proves that by
 * repeating this process's random number. A twin of release 0.1.0 repeats nothing, and proves it by claiming a block
 * that was made after this process started. Safe for any thread.
 */
public final class Twins {
    /** For clocks that disagree, where a block's timestamp is compared with this node's clock. */
    private static final Duration BLOCK_MARGIN = Duration.ofSeconds(5);

    /**
     * A status of release 0.1.0 counts only for this long, so that nobody can keep one and replay it after its twin has
     * gone.
     */
    private static final Duration STATUS_LIFE = Duration.ofMinutes(1);

    private record Heard(Moment moment, long at) {}

    private final long process;
    private final InstantSource clock;
    private final LongSupplier millis;
    private final long startedAt;
    private final Map<Long, Heard> others = new LinkedHashMap<>();

    private boolean caughtUp;
    private long head;
    private long firstNewBlock = Long.MAX_VALUE;
    private Instant newestUntold = Instant.MIN;

    private @Nullable URI twin;
    private long twinRanAt = Long.MIN_VALUE;

    /**
     * @param process random, and above zero
     * @param millis a steady clock
     */
    public Twins(long process, long head, InstantSource clock, LongSupplier millis) {
        this.process = process;
        this.head = head;
        this.clock = clock;
        this.millis = millis;
        this.startedAt = millis.getAsLong();
    }

    /**
     * Sync has caught up. A block that came before this is no proof of a twin: this node may have had it before its
     * restart, and lost it with its database.
     */
    public synchronized void caughtUp() {
        caughtUp = true;
    }

    /** @param timestamp of the new head, in Unix seconds */
    public synchronized void advanced(long number, long timestamp) {
        Instant now = clock.instant();
        boolean isNew = caughtUp
                && number > head
                && timestamp > now.minusMillis(age()).plus(BLOCK_MARGIN).getEpochSecond();
        if (timestamp > now.plus(BLOCK_MARGIN).getEpochSecond()) {
            // This node's clock is behind, so the blocks that it took for new may not be.
            firstNewBlock = Long.MAX_VALUE;
        } else if (isNew) {
            firstNewBlock = Math.min(firstNewBlock, number);
        }
        head = Math.max(head, number);
    }

    /** What this node's next status says of this process, and of the others heard under its key. */
    synchronized Life life() {
        others.values().removeIf(heard -> age() - heard.at() > Timing.TWIN_GONE.toMillis());
        return new Life(
                new Moment(process, age()),
                others.values().stream().map(Heard::moment).toList());
    }

    /** Notes a status that this node's own key signed, by whichever path it came. */
    synchronized void heard(Status status) {
        Moment theirs = status.life().now();
        if (status.life().equals(Life.UNTOLD)) {
            heardUntold(status);
        } else if (theirs.process() != process) {
            remember(theirs);
            status.life().heard().stream()
                    .filter(repeated -> repeated.process() == process)
                    .forEach(repeated -> ran(status.url(), Math.min(repeated.age(), age())));
        }
    }

    /** The URL that the twin gives as its own, while there is one. */
    synchronized Optional<URI> current() {
        return Optional.ofNullable(twin).filter(url -> age() - twinRanAt < Timing.TWIN_GONE.toMillis());
    }

    /** For a status of release 0.1.0, which names no process. */
    private void heardUntold(Status status) {
        if (status.head() >= firstNewBlock
                && status.time().isAfter(newestUntold)
                && Duration.between(status.time(), clock.instant()).abs().compareTo(STATUS_LIFE) < 0) {
            newestUntold = status.time();
            ran(status.url(), age());
        }
    }

    private void remember(Moment moment) {
        Heard known = others.get(moment.process());
        if (known == null || moment.age() > known.moment().age()) {
            others.remove(moment.process());
            others.put(moment.process(), new Heard(moment, age()));
            if (others.size() > Life.MAX_HEARD) {
                others.remove(others.keySet().iterator().next());
            }
        }
    }

    private void ran(URI url, long at) {
        if (at > twinRanAt) {
            twin = url;
            twinRanAt = at;
        }
    }

    private long age() {
        return millis.getAsLong() - startedAt;
    }
}
