package io.galata.protocol.sync;

import io.galata.protocol.chain.ChainTip;
import io.galata.protocol.header.IbftHeader;
import java.time.Duration;
import java.time.Instant;
import java.util.Collection;

/**
 * The catch-up gate: a validator that has just started signs nothing until this opens. Its database may be an old
 * backup, or empty, and so have forgotten what it signed at heights that the chain has long passed; enough such
 * validators could finalise those heights again. So it first listens to its peers and takes their blocks. Claims that
 * bring no blocks stop counting, and once open the gate stays open. Times are in milliseconds.
 */
final class CatchUp {
    private static final long PATIENCE_WITH_A_CHAIN = 2_000;
    private static final long CLOCK_MARGIN_SECONDS = 60;

    /**
     * How long the claims of nodes that are not validators count, from the last block or the end of the wait for peers.
     * Such nodes could otherwise keep the gate shut with ever new keys.
     */
    private static final long STALL = 30_000;

    private final Instant startedAt;

    /** Until when configured peers that have not answered are waited for. */
    private final long patientUntil;

    /** How many failed requests end a peer's claim. */
    private final int chances;

    private long progressAt;

    /** An empty database waits longer: it is the likeliest to have forgotten, and a new network loses little by it. */
    CatchUp(boolean isEmpty, Duration patienceWhenEmpty, Instant startedAt, long now) {
        this.startedAt = startedAt;
        this.patientUntil = now + (isEmpty ? patienceWhenEmpty.toMillis() : PATIENCE_WITH_A_CHAIN);
        this.chances = isEmpty ? 3 : 1;
        this.progressAt = now;
    }

    /** A block has come, or has been held up by this node's own fault. */
    void progressed(long now) {
        progressAt = now;
    }

    boolean mayOpen(ChainTip tip, Collection<? extends Source<?>> sources, boolean allAnswered, long now) {
        IbftHeader head = tip.header();
        boolean hasListened = allAnswered || now >= patientUntil;
        if (!hasListened) {
            progressed(now);
        }
        return isPastAllItSigned(head)
                || (hasListened
                        && !isSurelyBehind(tip, sources)
                        && sources.stream()
                                .noneMatch(source -> source.claimed > head.number() && isBelieved(source, now)));
    }

    /**
     * Whether f+1 validators claim a later head. One of them is honest, so the gate waits however often requests fail.
     */
    private static boolean isSurelyBehind(ChainTip tip, Collection<? extends Source<?>> sources) {
        return sources.stream()
                        .filter(peer -> peer.isValidator && peer.present && peer.claimed > tip.number())
                        .count()
                > tip.tally().validators().faultsTolerated();
    }

    private boolean isBelieved(Source<?> source, long now) {
        return source.failures < chances && (source.isValidator || now - progressAt < STALL);
    }

    /**
     * A block finalised well after this node started is above all that it can have signed before, whatever peers claim. The
     * margin is for clocks that disagree.
     */
    private boolean isPastAllItSigned(IbftHeader head) {
        return head.number() > 0 && head.fields().timestamp() > startedAt.getEpochSecond() + CLOCK_MARGIN_SECONDS;
    }
}
