package io.galata.gateway.management.watch;

import io.galata.ethereum.bytes.Address;
import io.galata.ethereum.bytes.Hash;
import io.galata.protocol.header.IbftBlock;
import io.galata.protocol.instance.Progress;
import io.galata.protocol.instance.Progress.Phase;
import java.util.ArrayDeque;
import java.util.Deque;
import java.util.List;
import java.util.Locale;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/** The height in hand, the latest heights, and the latest seconds. Times are this node's, in Unix milliseconds. */
public final class Timeline {
    /**
     * The three durations count from when the block fell due, and are null where this node took no part.
     *
     * @param finalisedAt null for a block from before this node started
     * @param proposalMillis until the last Proposal was accepted
     * @param preparedMillis until a quorum had prepared it
     * @param finalisedMillis until the block was in the journal
     */
    public record Height(
            long height,
            Hash hash,
            long timestamp,
            Address proposer,
            int round,
            int transactions,
            long gasUsed,
            @Nullable Long finalisedAt,
            @Nullable Long proposalMillis,
            @Nullable Long preparedMillis,
            @Nullable Long finalisedMillis) {}

    /** The blocks that bear one timestamp. */
    public record Second(long timestamp, int blocks, long transactions) {}

    private record RoundTimer(long height, int round, long expiresAt) {}

    static final int HEIGHTS_KEPT = 128;
    static final int SECONDS_KEPT = 300;

    private final Deque<Height> heights = new ArrayDeque<>();
    private final Deque<Second> seconds = new ArrayDeque<>();

    private @Nullable Progress progress;
    private RoundTimer timer = new RoundTimer(0, 0, 0);
    private @Nullable Long dueAt;
    private @Nullable Long acceptedAt;
    private @Nullable Long preparedAt;

    synchronized void progressed(Progress next, long now) {
        Progress last = progress;
        if (last != null && next.height() < last.height()) {
            return;
        }
        if (last == null || next.height() > last.height()) {
            dueAt = null;
        }
        if (last == null || next.height() > last.height() || next.round() != last.round()) {
            acceptedAt = null;
            preparedAt = null;
        }
        progress = next;
        dueAt = firstTime(dueAt, Phase.AWAITING_ROUND_CHANGES, next, now);
        acceptedAt = firstTime(acceptedAt, Phase.PREPARING, next, now);
        preparedAt = firstTime(preparedAt, Phase.COMMITTING, next, now);
    }

    synchronized void roundTimerSet(long height, int round, long expiresAt) {
        if (height >= timer.height()) {
            timer = new RoundTimer(height, round, expiresAt);
        }
    }

    synchronized void recalled(IbftBlock block) {
        add(block, null, null);
    }

    synchronized Height finalised(IbftBlock block, long now) {
        return add(block, now, progress != null && progress.height() == block.number() ? dueAt : null);
    }

    synchronized Optional<CurrentRound> currentRound(long height, long now) {
        Progress own = progress;
        if (own == null || own.height() != height) {
            return Optional.empty();
        }
        boolean timed = timer.height() == height && timer.round() == own.round() && own.phase() != Phase.FINALISED;
        return Optional.of(new CurrentRound(
                height,
                own.round(),
                own.phase().name().toLowerCase(Locale.ROOT).replace('_', '-'),
                own.proposer(),
                own.prepared(),
                own.committed(),
                own.roundChanges(),
                timed ? Math.max(0, timer.expiresAt() - now) : null));
    }

    /** Oldest first. */
    public synchronized List<Height> heights() {
        return List.copyOf(heights);
    }

    /** Oldest first, leaving out those without a block. */
    public synchronized List<Second> seconds() {
        return List.copyOf(seconds);
    }

    synchronized long finalisedSince(long time) {
        return heights.stream()
                .filter(height -> height.finalisedAt() != null && height.finalisedAt() > time)
                .count();
    }

    private Height add(IbftBlock block, @Nullable Long now, @Nullable Long due) {
        long timestamp = block.header().fields().timestamp();
        Height height = new Height(
                block.number(),
                block.hash(),
                timestamp,
                block.header().fields().coinbase(),
                block.round(),
                block.transactions().size(),
                block.header().fields().gasUsed(),
                now,
                between(due, acceptedAt),
                between(due, preparedAt),
                between(due, now));
        keep(heights, height, HEIGHTS_KEPT);
        Second sofar = !seconds.isEmpty() && seconds.getLast().timestamp() == timestamp
                ? seconds.removeLast()
                : new Second(timestamp, 0, 0);
        keep(
                seconds,
                new Second(timestamp, sofar.blocks() + 1, sofar.transactions() + height.transactions()),
                SECONDS_KEPT);
        return height;
    }

    /** Phases are declared in the order in which a round passes them, and one input may pass several. */
    private static @Nullable Long firstTime(@Nullable Long known, Phase phase, Progress progress, long now) {
        return known == null && progress.phase().compareTo(phase) >= 0 ? Long.valueOf(now) : known;
    }

    private static @Nullable Long between(@Nullable Long from, @Nullable Long to) {
        return from == null || to == null ? null : Math.max(0, to - from);
    }

    private static <T> void keep(Deque<T> latest, T item, int limit) {
        if (latest.size() == limit) {
            latest.removeFirst();
        }
        latest.addLast(item);
    }
}
