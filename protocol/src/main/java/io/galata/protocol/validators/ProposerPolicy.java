package io.galata.protocol.validators;

import io.galata.ethereum.bytes.Address;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;

/** Who proposes in round 0. Later rounds go on through the sorted set. */
public enum ProposerPolicy {
    /** The validator after the last block's proposer. */
    ROUND_ROBIN,
    /** The last block's proposer, or the one after it if it has left the set. */
    STICKY;

    /** Every validator once, from round 0's proposer on. */
    public List<Address> order(ValidatorSet validators, Address lastProposer) {
        int found = Collections.binarySearch(validators.members(), lastProposer);
        int first = found < 0 ? -found - 1 : found + (this == ROUND_ROBIN ? 1 : 0);
        List<Address> order = new ArrayList<>(validators.members());
        Collections.rotate(order, -first);
        return order;
    }
}
