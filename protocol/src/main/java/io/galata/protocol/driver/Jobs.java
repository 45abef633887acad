package io.galata.protocol.driver;

import io.galata.protocol.driver.RoundAction.Job;
import io.galata.protocol.instance.Work;
import java.util.Optional;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/**
 * One height's slow work: the search for something to put in a block, and then building or checking blocks. They share
 * one thread, so a job ends with the round that it is for, and the search ends when the first of the others begins.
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

    /** A look that is under way may miss what has just come, so another follows it. */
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
