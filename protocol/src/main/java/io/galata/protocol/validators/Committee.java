package io.galata.protocol.validators;

import io.galata.ethereum.bytes.Address;
import java.util.HashSet;
import java.util.List;
import java.util.Optional;
import java.util.Set;

/** Who decides the block at one height, and in which order they propose. */
public record Committee(long height, ValidatorSet validators, Address lastProposer, ProposerPolicy policy) {
    public Address proposer(int round) {
        return policy.proposer(validators, lastProposer, round);
    }

    public int quorum() {
        return validators.quorum();
    }

    /** Why these signers are not at least {@code needed} distinct validators, if they are not. */
    public Optional<String> refuseSigners(List<Address> signers, int needed, String what) {
        Set<Address> distinct = new HashSet<>();
        for (Address signer : signers) {
            if (!validators.contains(signer)) {
                return Optional.of(signer + " is among the " + what + " but is not a validator");
            }
            if (!distinct.add(signer)) {
                return Optional.of(signer + " is among the " + what + " twice");
            }
        }
        return distinct.size() < needed
                ? Optional.of(distinct.size() + " " + what + " where " + needed + " are needed")
                : Optional.empty();
    }
}
