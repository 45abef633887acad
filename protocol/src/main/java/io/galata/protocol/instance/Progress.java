package io.galata.protocol.instance;

import io.galata.ethereum.bytes.Address;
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
}
