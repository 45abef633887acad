package io.galata.protocol.sync;

import io.galata.protocol.header.IbftHeader;
import java.time.Duration;
import java.time.Instant;

/**
 * When a validator that has just started may sign. Its database may be an old backup, or empty, and so have forgotten
 * what it signed at heights that the chain has long passed; enough such validators could finalise those heights again.
 * So it first listens to its peers and takes their blocks. Claims that bring no blocks stop counting, and once open the
 * gate stays open.
 *
 * @param patience how long to wait for configured peers that have not answered, in milliseconds
 * @param chances how many failed requests a peer's claim survives
 */
public record CatchUp(long patience, int chances) {
    private static final long PATIENCE_WITH_A_CHAIN = 2_000;
    private static final long CLOCK_MARGIN_SECONDS = 60;

    /** An empty database is the likeliest to have forgotten, and a new network the least hurt by waiting. */
    public static CatchUp startingAt(long head, Duration patienceWhenEmpty) {
        return head == 0 ? new CatchUp(patienceWhenEmpty.toMillis(), 3) : new CatchUp(PATIENCE_WITH_A_CHAIN, 1);
    }

    /**
     * A block finalised well after this node started is above all that it can have signed before, whatever peers claim. The
     * margin is for clocks that disagree.
     */
    public static boolean isPastAllItSigned(IbftHeader head, Instant startedAt) {
        return head.number() > 0 && head.fields().timestamp() > startedAt.getEpochSecond() + CLOCK_MARGIN_SECONDS;
    }

    public boolean isDone(SyncPlanner planner, long head, boolean allPeersAnswered, long sinceStart) {
        return (allPeersAnswered || sinceStart >= patience) && planner.target(chances) <= head;
    }
}
