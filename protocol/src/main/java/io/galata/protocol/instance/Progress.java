package io.galata.protocol.instance;

import io.galata.ethereum.bytes.Address;
import io.galata.protocol.message.MessageType;
import io.galata.protocol.validators.Committee;
import java.util.List;

/** Where an instance stands, for operators. The lists name who has been heard in the current round. */
public record Progress(
        long height,
        int round,
        Phase phase,
        Address proposer,
        List<Address> prepared,
        List<Address> committed,
        List<Address> roundChanges) {

    public enum Phase {
        AWAITING_BLOCK_PERIOD,
        AWAITING_WORK,
        AWAITING_ROUND_CHANGES,
        AWAITING_PROPOSAL,
        PREPARING,
        COMMITTING,
        FINALISED
    }

    static Progress of(Committee committee, Address self, Round round, Pace pace, boolean finalised) {
        return new Progress(
                committee.height(),
                round.number,
                finalised ? Phase.FINALISED : phaseIn(round, self, pace),
                committee.proposer(round.number),
                round.senders(MessageType.PREPARE),
                round.senders(MessageType.COMMIT),
                round.senders(MessageType.ROUND_CHANGE));
    }

    private static Phase phaseIn(Round round, Address self, Pace pace) {
        if (round.accepted != null) {
            return round.has(self, MessageType.COMMIT) ? Phase.COMMITTING : Phase.PREPARING;
        }
        if (round.timerStarted) {
            return Phase.AWAITING_PROPOSAL;
        }
        if (round.number > 0) {
            return Phase.AWAITING_ROUND_CHANGES;
        }
        return pace.isIdle() ? Phase.AWAITING_WORK : Phase.AWAITING_BLOCK_PERIOD;
    }
}
