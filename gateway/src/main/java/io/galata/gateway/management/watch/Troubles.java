package io.galata.gateway.management.watch;

import io.galata.gateway.management.watch.Status.State;
import java.time.Duration;
import java.util.Comparator;
import java.util.List;
import java.util.Optional;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.function.LongSupplier;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * The lasting faults that a node's parts report of themselves. Each is logged once when it begins and once when it ends,
 * and shows in the {@link Status} in between. Safe for any thread.
 */
public final class Troubles {
    /** @param reason a whole sentence, with the cause and what to do */
    public record Found(State state, String reason) {}

    private static final Logger LOG = LoggerFactory.getLogger(Troubles.class);

    private final List<Trouble> all = new CopyOnWriteArrayList<>();
    private final LongSupplier millis;

    public Troubles() {
        this(() -> System.nanoTime() / 1_000_000);
    }

    public Troubles(LongSupplier millis) {
        this.millis = millis;
    }

    /**
     * Adds one way in which the node can stop. Of several with one state, the first added is shown first.
     *
     * @param ending what is logged when it is over
     */
    public Trouble add(State state, String ending) {
        Trouble trouble = new Trouble(state, ending);
        all.add(trouble);
        return trouble;
    }

    /** The gravest first. Asking also ends those that have faded, so something must ask now and then. */
    public List<Found> current() {
        return all.stream()
                .flatMap(trouble -> trouble.found().stream())
                .sorted(Comparator.comparing(Found::state))
                .toList();
    }

    public final class Trouble {
        private final State usual;
        private final String ending;
        private State state;
        private @Nullable String reason;
        private long endsAt = Long.MAX_VALUE;

        private Trouble(State state, String ending) {
            this.usual = state;
            this.state = state;
            this.ending = ending;
        }

        /** May be repeated at every retry. The status shows the latest reason. */
        public void report(String why) {
            report(usual, why);
        }

        /** For a fault that takes several forms. A new form is logged too. */
        public synchronized void report(State form, String why) {
            if (found().isEmpty() || form != state) {
                LOG.warn("{}", why);
            }
            state = form;
            reason = why;
            endsAt = Long.MAX_VALUE;
        }

        /** What failed has now worked. */
        public synchronized void end() {
            if (reason != null) {
                LOG.info("{}", ending);
            }
            reason = null;
            endsAt = Long.MAX_VALUE;
        }

        /** It seems to be over, and is unless it is reported again within this time. */
        public synchronized void fade(Duration quiet) {
            endsAt = Math.min(endsAt, millis.getAsLong() + quiet.toMillis());
        }

        public synchronized Optional<Found> found() {
            if (millis.getAsLong() >= endsAt) {
                end();
            }
            return Optional.ofNullable(reason).map(why -> new Found(state, why));
        }
    }
}
