package io.galata.gateway.management.watch;

import io.galata.ethereum.bytes.Address;
import io.galata.ethereum.lang.ForgottenCase;
import io.galata.gateway.management.watch.Status.State;
import io.galata.gateway.management.watch.Troubles.Found;
import io.galata.protocol.chain.ChainTip;
import io.galata.protocol.instance.Progress;
import io.galata.validator.Hindrance;
import java.net.URI;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** What keeps this validator from doing its part, from what its round actors report. Safe for any thread. */
final class Signing {
    private static final Logger LOG = LoggerFactory.getLogger(Signing.class);

    /** One failure may be chance. */
    private static final int FAILURES_THAT_COUNT = 2;

    /** Crashes are over after this, or once a whole height has passed without one. */
    private static final long CRASH_MILLIS = 30_000;

    /** Only a proposal can show that refusals are over, and an idle chain brings none. */
    private static final long REFUSAL_MILLIS = 300_000;

    private static final long STORING_MILLIS = 30_000;
    private static final int MOST_CAUSES = 8;

    private record Note(long height, String text, long at) {
        static final Note NONE = new Note(-1, "", 0);
    }

    private final Set<Address> refusedProposers = new HashSet<>();
    private @Nullable URI twin;
    private Note satOut = Note.NONE;
    private Note crash = Note.NONE;
    private Note refusal = Note.NONE;
    private Note warning = Note.NONE;
    private Note finalised = Note.NONE;
    private String buildFailure = "";
    private int crashes;
    private int buildFailures;

    synchronized void hindered(long height, Hindrance hindrance, long now) {
        if (hindrance instanceof Hindrance.SatOut sitting) {
            satOut = new Note(height, sitting.reason(), now);
        } else if (hindrance instanceof Hindrance.Crashed crashed) {
            crashed(height, crashed.cause(), now);
        } else if (hindrance instanceof Hindrance.NotBuilt failure) {
            buildFailure = failure.cause();
            buildFailures = Math.min(buildFailures + 1, FAILURES_THAT_COUNT);
        } else if (hindrance instanceof Hindrance.RefusedProposal refused) {
            forgetOldRefusals(now);
            refusedProposers.add(refused.proposer());
            refusal = new Note(height, refused.reason(), now);
        } else if (hindrance instanceof Hindrance.Warned warned) {
            warning = new Note(height, warned.problem(), now);
        } else {
            throw new ForgottenCase(hindrance);
        }
    }

    synchronized void progressed(Progress progress, long now) {
        if (progress.phase() == Progress.Phase.FINALISED && progress.height() > finalised.height()) {
            finalised = new Note(progress.height(), "", now);
        }
    }

    synchronized void built() {
        buildFailures = 0;
    }

    synchronized void accepted() {
        refusedProposers.clear();
    }

    synchronized void twin(Optional<URI> url) {
        twin = url.orElse(null);
    }

    synchronized Optional<String> lastWarning(long height) {
        return warning.height() == height ? Optional.of(warning.text()) : Optional.empty();
    }

    synchronized List<Found> faults(Address self, ChainTip tip, long now) {
        long height = tip.number() + 1;
        List<Found> found = new ArrayList<>();
        if (twin != null) {
            found.add(new Found(
                    State.KEY_IN_USE,
                    "This node's key is in use by another running node, which gives its URL as %s, so this one signs nothing. Stop one of the two, and the other signs again by itself."
                            .formatted(twin)));
        }
        if (!tip.tally().validators().contains(self)) {
            return found;
        }
        if (finalised.height() == height && now - finalised.at() > STORING_MILLIS) {
            found.add(new Found(
                    State.CHAIN_FAILING,
                    "Block %d was finalised over %d s ago, and this node has not stored it. Check its log, its disk and its database."
                            .formatted(height, STORING_MILLIS / 1000)));
        }
        if (satOut.height() == height) {
            found.add(new Found(
                    State.SITTING_OUT,
                    "This validator signs nothing at height %d: %s.".formatted(height, satOut.text())));
        }
        if (crashes >= FAILURES_THAT_COUNT && isCrashing(height, now)) {
            found.add(new Found(
                    State.CONSENSUS_FAILING,
                    "This validator's round actor keeps crashing: %s. Restart the node, and report the stack trace in its log."
                            .formatted(crash.text())));
        }
        forgetOldRefusals(now);
        // Faulty proposers cannot make up this number.
        if (refusedProposers.size() > Math.max(1, tip.tally().validators().faultsTolerated())) {
            found.add(new Found(
                    State.REFUSING_PROPOSALS,
                    "This validator has refused the proposals of %d validators in a row, the last because %s. Compare its clock and its genesis file with theirs."
                            .formatted(refusedProposers.size(), refusal.text())));
        }
        if (buildFailures >= FAILURES_THAT_COUNT) {
            found.add(new Found(
                    State.CANNOT_BUILD,
                    "This validator cannot build blocks, and misses its turns: %s. Check its disk and memory, and restart it."
                            .formatted(buildFailure)));
        }
        return found;
    }

    private void crashed(long height, Throwable failure, long now) {
        if (!isCrashing(height, now)) {
            crashes = 0;
            LOG.error("Height {}: the round actor crashed, and starts again from the signing log", height, failure);
        }
        crashes = Math.min(crashes + 1, FAILURES_THAT_COUNT);
        Throwable root = failure;
        for (int depth = 0; depth < MOST_CAUSES && root.getCause() != null; depth++) {
            root = root.getCause();
        }
        crash = new Note(height, root.toString(), now);
    }

    private boolean isCrashing(long height, long now) {
        return crashes > 0 && height <= crash.height() + 1 && now - crash.at() < CRASH_MILLIS;
    }

    private void forgetOldRefusals(long now) {
        if (now - refusal.at() > REFUSAL_MILLIS) {
            refusedProposers.clear();
        }
    }
}
