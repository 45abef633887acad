package io.galata.protocol.validators;

import io.galata.ethereum.bytes.Address;
import io.galata.ethereum.bytes.Bytes;
import io.galata.ethereum.rlp.Rlp;
import io.galata.ethereum.rlp.RlpReader;
import io.galata.protocol.header.Vote;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;

/**
 * The validators, and the votes that have not yet reached a majority.
 *
 * @param open for each subject, each voter's latest vote: true to add
 * @param keys the BLS public keys that came with the votes that added validators
 */
public record VoteTally(ValidatorSet validators, Map<Address, Map<Address, Boolean>> open, Map<Address, Bytes> keys) {

    /**
     * The most open votes of one voter. Every node holds them until the epoch ends, and stores them with each block.
     */
    public static final int MAX_OPEN_VOTES = 256;

    public VoteTally(ValidatorSet validators) {
        this(validators, Map.of(), Map.of());
    }

    /** With no open votes, as after an epoch block or an override of the set. */
    public VoteTally afresh(ValidatorSet set) {
        return new VoteTally(set, Map.of(), keys);
    }

    /** Counts one block's vote. More than half of the validators carry it. */
    public VoteTally count(Address voter, Vote vote) {
        Map<Address, Boolean> votes = new TreeMap<>(open.getOrDefault(vote.subject(), Map.of()));
        votes.put(voter, vote.add());
        Map<Address, Map<Address, Boolean>> next = new TreeMap<>(open);
        if (Collections.frequency(votes.values(), vote.add()) <= validators.size() / 2) {
            next.put(vote.subject(), votes);
            return new VoteTally(validators, next, keys);
        }
        next.remove(vote.subject());
        if (!vote.add()) {
            next.replaceAll((subject, cast) -> without(cast, vote.subject()));
            next.values().removeIf(Map::isEmpty);
        }
        Map<Address, Bytes> nextKeys = new TreeMap<>(keys);
        if (!vote.add()) {
            nextKeys.remove(vote.subject());
        } else if (vote.key() != null) {
            nextKeys.put(vote.subject(), vote.key().publicKey());
        }
        return new VoteTally(validators.after(vote), next, nextKeys);
    }

    /**
     * Whether the node is a validator, or one more vote would make it one. In that case an honest validator has voted
     * for it.
     */
    public boolean mayBeValidatorSoon(Address node) {
        int votes = Collections.frequency(open.getOrDefault(node, Map.of()).values(), true);
        return validators.contains(node) || (votes > 0 && votes >= validators.size() / 2);
    }

    /** Whether the set already is as the vote wishes. */
    public boolean isCarriedOut(Vote vote) {
        return validators.contains(vote.subject()) == vote.add();
    }

    /** Whether the vote would change something, has not been cast by this voter, and leaves a validator. */
    public boolean isWorthCasting(Address voter, Vote vote) {
        Boolean earlier = open.getOrDefault(vote.subject(), Map.of()).get(voter);
        boolean wouldMatter = earlier == null ? !isCarriedOut(vote) : earlier != vote.add();
        return wouldMatter && validators.after(vote).size() > 0 && hasRoomFor(voter, vote);
    }

    /** A voter may always join or change a vote on a subject that is open already. */
    public boolean hasRoomFor(Address voter, Vote vote) {
        return open.containsKey(vote.subject())
                || open.values().stream()
                                .filter(cast -> cast.containsKey(voter))
                                .count()
                        < MAX_OPEN_VOTES;
    }

    private static Map<Address, Boolean> without(Map<Address, Boolean> votes, Address voter) {
        Map<Address, Boolean> rest = new TreeMap<>(votes);
        rest.remove(voter);
        return rest;
    }

    public byte[] encode() {
        List<byte[]> votes = new ArrayList<>();
        open.forEach((subject, cast) -> cast.forEach(
                (voter, add) -> votes.add(Rlp.list(Rlp.bytes(subject), Rlp.bytes(voter), Rlp.scalar(add ? 1 : 0)))));
        return Rlp.list(
                Rlp.list(validators.members(), Rlp::bytes),
                Rlp.list(votes),
                Rlp.list(keys.entrySet(), key -> Rlp.list(Rlp.bytes(key.getKey()), Rlp.bytes(key.getValue()))));
    }

    public static VoteTally read(RlpReader outer) {
        RlpReader in = outer.list();
        ValidatorSet validators = new ValidatorSet(in.list(RlpReader::address));
        Map<Address, Map<Address, Boolean>> open = new TreeMap<>();
        for (RlpReader vote : in.list(RlpReader::list)) {
            open.computeIfAbsent(vote.address(), subject -> new TreeMap<>()).put(vote.address(), vote.scalar(1) == 1);
        }
        Map<Address, Bytes> keys = new TreeMap<>();
        in.list(RlpReader::list).forEach(key -> keys.put(key.address(), Bytes.of(key.bytes())));
        return new VoteTally(validators, open, keys);
    }
}
