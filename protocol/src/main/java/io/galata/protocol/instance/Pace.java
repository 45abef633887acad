package io.galata.protocol.instance;

import io.galata.protocol.message.Message;
import io.galata.protocol.message.Message.Demand;

/**
 * Decides when round 0 begins: after the block period and, if blocks come on demand, once this validator has work, the
 * heartbeat is due or another validator has been heard.
 */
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

    /** Any message for this height, in any round, shows that its sender is waiting for the block. */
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

    /** Whether round 0 is due while another validator has work and this one has none, so its block would be empty. */
    boolean isDueOnlyForOthersWork() {
        return onDemand && othersHaveWork && !hasWork && !heartbeatDue;
    }

    /** True once after a vote is found. Votes are not gossiped, so the others must be told by a Demand. */
    boolean takeUntoldWork() {
        boolean untold = hasUntoldWork;
        hasUntoldWork = false;
        return untold;
    }
}
