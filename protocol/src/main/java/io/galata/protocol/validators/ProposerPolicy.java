package io.galata.protocol.validators;

import io.galata.ethereum.bytes.Address;
import java.util.Collections;

/** Who proposes in round 0. Later rounds go on through the sorted set. */
public enum ProposerPolicy {
    /** The validator after the last block's proposer. */
    ROUND_ROBIN,
    /** The last block's proposer, or the one after it if it has left the set. */
    STICKY;

    Address proposer(ValidatorSet validators, Address lastProposer, int round) {
        int found = Collections.binarySearch(validators.members(), lastProposer);
        long first = found < 0 ? -found - 1L : found + (this == ROUND_ROBIN ? 1L : 0L);
        return validators.members().get((int) ((first + round) % validators.size()));
    }
}
