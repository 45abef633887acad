package io.galata.protocol.sync;

import java.time.Duration;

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

    /** An empty database is the likeliest to have forgotten, and a new network the least hurt by waiting. */
    public static CatchUp startingAt(long head, Duration patienceWhenEmpty) {
        return head == 0 ? new CatchUp(patienceWhenEmpty.toMillis(), 3) : new CatchUp(PATIENCE_WITH_A_CHAIN, 1);
    }

    public boolean isDone(SyncPlanner planner, long head, boolean allPeersAnswered, long sinceStart) {
        return (allPeersAnswered || sinceStart >= patience) && planner.target(chances) <= head;
    }
}
