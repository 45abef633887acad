package io.galata.gateway.management.watch;

import io.galata.gateway.management.watch.Status.State;
import java.util.EnumSet;
import java.util.Set;
import java.util.function.BiConsumer;
import org.slf4j.event.Level;

/**
 * Tells the log of each state that lasts, once, and of its end. A state that a graver one hides has not ended. Safe for any
 * thread.
 */
final class Announcer {
    private static final long LASTING_MILLIS = 3_000;

    /** Nodes that are started together miss each other for a while. */
    private static final long START_MILLIS = 30_000;

    private static final Set<State> USUAL_AT_START =
            EnumSet.of(State.ISOLATED, State.NO_QUORUM, State.STARTING, State.DEGRADED);

    private final BiConsumer<Level, String> log;
    private final long startedAt;
    private final Set<State> told = EnumSet.noneOf(State.class);

    private State latest = State.STARTING;
    private long latestSince;
    private boolean hasBeenHealthy;

    Announcer(BiConsumer<Level, String> log, long now) {
        this.log = log;
        this.startedAt = now;
        this.latestSince = now;
    }

    /** @param isLogged whether the part that reported the state has logged it, and will log its end */
    synchronized void saw(State state, String reason, boolean isLogged, long now) {
        if (state != latest) {
            latest = state;
            latestSince = now;
        }
        hasBeenHealthy |= state == State.HEALTHY;
        boolean isExpected = USUAL_AT_START.contains(state) && !hasBeenHealthy && now - startedAt < START_MILLIS;
        // A twin is proved, and the signing has stopped, by the time that it shows.
        if (now - latestSince < LASTING_MILLIS && state != State.KEY_IN_USE) {
            return;
        }
        for (State earlier : State.values()) {
            if (earlier.compareTo(state) < 0 && told.remove(earlier)) {
                log.accept(
                        Level.INFO,
                        "No longer " + earlier.label() + "." + (state == State.HEALTHY ? " " + reason : ""));
            }
        }
        if (state != State.HEALTHY && !isLogged && !isExpected && told.add(state)) {
            boolean isRoutine = state == State.SYNCING || state == State.STARTING;
            log.accept(isRoutine ? Level.INFO : Level.WARN, "Now " + state.label() + ". " + reason);
        }
    }
}
