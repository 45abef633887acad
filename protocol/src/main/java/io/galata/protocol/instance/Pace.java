package io.galata.protocol.instance;

import io.galata.protocol.message.Message;
import io.galata.protocol.message.Message.Demand;

/** When round 0 begins: once the block period is over and, where blocks come on demand, somebody wants one. */
final class Pace {
    private boolean onDemand;
    private boolean periodOver;
    private boolean heartbeatDue;
    private boolean othersWait;
    private boolean othersHaveWork;
    private boolean hasWork;
    private boolean hasUntoldWork;

    void waitForDemand() {
        onDemand = true;
    }

    void periodEnded() {
        periodOver = true;
    }

    void heartbeatCame() {
        heartbeatDue = true;
    }

    void found(Work work) {
        hasWork |= work != Work.NONE;
        hasUntoldWork |= work == Work.VOTE;
    }

    /** A validator that says anything at all at this height is waiting for its block, in whatever round. */
    void heard(Message message) {
        othersWait = true;
        othersHaveWork |=
                message instanceof Demand demand && demand.signed().payload().hasWork();
    }

    boolean isOnDemand() {
        return onDemand;
    }

    boolean isDue() {
        return periodOver && (!onDemand || heartbeatDue || hasWork || othersWait);
    }

    boolean isIdle() {
        return periodOver && !isDue();
    }

    boolean hasWork() {
        return hasWork;
    }

    /** Whether a block of this validator's would only keep another's work waiting. */
    boolean isDueOnlyForOthersWork() {
        return onDemand && othersHaveWork && !hasWork && !heartbeatDue;
    }

    /** True once for work that the others cannot know of. */
    boolean takeUntoldWork() {
        boolean untold = hasUntoldWork;
        hasUntoldWork = false;
        return untold;
    }
}
