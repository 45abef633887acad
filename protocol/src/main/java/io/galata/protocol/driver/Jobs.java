package io.galata.protocol.driver;

import io.galata.protocol.driver.RoundAction.Job;
import io.galata.protocol.instance.Work;
import java.util.Optional;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/**
 * One height's slow work: looking for something to put in a block, building blocks and checking them. These share one
 * thread, so a job is cancelled when its round ends, and looking stops at the first build or check.
 */
final class Jobs {
    private final Consumer<RoundAction> actions;

    private @Nullable Job running;
    private boolean searchOver;
    private boolean lookAgain;

    Jobs(boolean onDemand, Consumer<RoundAction> actions) {
        this.searchOver = !onDemand;
        this.actions = actions;
    }

    boolean isSearching() {
        return !searchOver;
    }

    /** Looks for work. A look that is under way may miss a new transaction, so another then follows it. */
    void look() {
        lookAgain = running != null;
        if (!searchOver && running == null) {
            run(new RoundAction.FindWork());
        }
    }

    void looked(Work found) {
        searchOver |= found != Work.NONE;
        ended();
        if (lookAgain) {
            look();
        }
    }

    void start(Job buildOrCheck) {
        searchOver = true;
        cancel();
        run(buildOrCheck);
    }

    void ended() {
        running = null;
    }

    /** Cancels the job if it is for an earlier round, and returns it. */
    Optional<Job> abandonBefore(int round) {
        Job job = running;
        boolean isLate = (job instanceof RoundAction.Build build && build.round() < round)
                || (job instanceof RoundAction.Check check && check.block().round() < round);
        if (!isLate) {
            return Optional.empty();
        }
        cancel();
        return Optional.ofNullable(job);
    }

    private void run(Job job) {
        running = job;
        actions.accept(job);
    }

    private void cancel() {
        if (running != null) {
            running = null;
            actions.accept(new RoundAction.CancelJob());
        }
    }
}
