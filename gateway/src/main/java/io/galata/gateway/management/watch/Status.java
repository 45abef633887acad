package io.galata.gateway.management.watch;

import com.fasterxml.jackson.annotation.JsonValue;
import io.galata.ethereum.bytes.Address;
import io.galata.ethereum.bytes.Hash;
import java.util.List;
import java.util.Locale;

/**
 * How a node and its chain are, as {@code /status} tells it.
 *
 * @param height the one being decided
 * @param behind how many blocks the peers have that this node lacks
 * @param needed how many more validators would make a quorum
 */
public record Status(
        Address address,
        long height,
        Head head,
        int round,
        boolean validator,
        List<Address> validators,
        int quorum,
        int peers,
        long behind,
        boolean syncing,
        boolean ready,
        boolean halted,
        State state,
        String reason,
        List<Address> silent,
        int needed,
        List<DoubleSigning> evidence) {

    /**
     * @param height the first at which the validator was caught signing two different messages
     * @param times at how many heights it has been
     */
    public record DoubleSigning(Address validator, long height, long times) {}

    public record Head(long number, Hash hash, long timestamp) {}

    /** Of several that apply, the first. */
    public enum State {
        DATABASE_AWAY,
        DATABASE_REFUSING,
        DATABASE_IN_USE,
        CHAIN_FAILING,
        BLOCKS_LOST,
        UNRESPONSIVE,
        KEY_IN_USE,
        CONSENSUS_FAILING,
        REFUSING_BLOCKS,
        SYNC_STALLED,
        SITTING_OUT,
        REFUSING_PROPOSALS,
        PEERING_REFUSED,
        SYNCING,
        CLOCK_WRONG,
        CANNOT_BUILD,
        ISOLATED,
        NO_QUORUM,
        STARTING,
        STALLED,
        DEGRADED,
        HEALTHY;

        /** Whether the node is unfit for clients and for the quorum until something is put right. */
        public boolean isFault() {
            return compareTo(SYNCING) < 0;
        }

        public boolean isOfDatabase() {
            return this == DATABASE_AWAY || this == DATABASE_REFUSING || this == DATABASE_IN_USE;
        }

        @JsonValue
        public String label() {
            return name().toLowerCase(Locale.ROOT).replace('_', '-');
        }
    }
}
