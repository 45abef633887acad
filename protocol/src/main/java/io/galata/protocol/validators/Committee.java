package io.galata.protocol.validators;

import io.galata.ethereum.bytes.Address;
import io.galata.ethereum.bytes.Bytes;
import io.galata.ethereum.bytes.Hash;
import io.galata.ethereum.crypto.Keccak;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/**
 * Who decides the block at one height, and how.
 *
 * @param proposers those who may propose, in the order of their rounds
 * @param keys with aggregate signatures, every validator's BLS public key
 * @param chain the name that signatures give the chain; null before compact's second revision
 */
public record Committee(
        long height,
        ValidatorSet validators,
        Address lastProposer,
        List<Address> proposers,
        Profile profile,
        Map<Address, Bytes> keys,
        @Nullable Hash chain) {
    public Address proposer(int round) {
        return proposers.get(round % proposers.size());
    }

    /** Whether the last block's proposer has round 0 again, so that the others get a turn only if that round fails. */
    public boolean keepsProposer() {
        return proposers.size() > 1 && proposer(0).equals(lastProposer);
    }

    /**
     * Identifies the committee in the signing log. An edit to the genesis file can give an undecided height another
     * committee, in which the earlier signatures are void.
     */
    public Hash id() {
        return chain != null ? chain : idWithoutAName(validators, profile);
    }

    /** The {@link #id} where signatures do not name the chain. */
    public static Hash idWithoutAName(ValidatorSet validators, Profile profile) {
        Hash members = validators.hash();
        return switch (profile) {
            case CLASSIC -> members;
            case COMPACT, AGGREGATE -> Keccak.hash(members.array());
        };
    }

    public int quorum() {
        return validators.quorum();
    }

    /** Every validator but the round's proposer does. The Proposal stands for the proposer, who would otherwise count twice. */
    public boolean sendsPrepare(Address validator, int round) {
        return !validator.equals(proposer(round));
    }

    /** How many Prepares make a block prepared. With the proposer, their senders are a quorum. */
    public int preparesNeeded() {
        return quorum() - 1;
    }

    /** Why these signers are not {@code needed} distinct validators, if they are not. Some profiles admit more. */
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
        boolean tooMany = !profile.admitsExtraSigners() && distinct.size() > needed;
        return distinct.size() < needed || tooMany
                ? Optional.of(distinct.size() + " " + what + " where " + needed + " are needed")
                : Optional.empty();
    }
}
