package io.galata.chain.block;

import io.galata.ethereum.bytes.Address;
import io.galata.protocol.header.Vote;
import io.galata.protocol.validators.Profile;
import io.galata.protocol.validators.ValidatorSet;
import io.galata.protocol.validators.VoteTally;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.SortedMap;
import java.util.TreeMap;
import java.util.TreeSet;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.function.Consumer;

/** The votes that this node's operator wants cast. They last until they are carried out or discarded. */
public final class PendingVotes {
    public static final int LIMIT = 256;

    /** Where they outlive the process. */
    public interface Storage {
        List<Vote> load();

        void save(List<Vote> votes);
    }

    private final Storage storage;
    private final AtomicInteger turn = new AtomicInteger();
    private volatile SortedMap<Address, Vote> votes = new TreeMap<>();
    private volatile Runnable listener = () -> {};

    public PendingVotes(Storage storage) {
        this.storage = storage;
        storage.load().forEach(vote -> votes.put(vote.subject(), vote));
    }

    /** By subject: true to add. */
    public SortedMap<Address, Boolean> all() {
        SortedMap<Address, Boolean> all = new TreeMap<>();
        votes.forEach((subject, vote) -> all.put(subject, vote.add()));
        return all;
    }

    /** Sets who hears of each new vote. It must not block. */
    public void onProposed(Runnable listener) {
        this.listener = listener;
    }

    /** False if there are too many already. */
    public synchronized boolean propose(Vote vote) {
        if (votes.size() >= LIMIT && !votes.containsKey(vote.subject())) {
            return false;
        }
        change(changed -> changed.put(vote.subject(), vote));
        listener.run();
        return true;
    }

    /**
     * The set that this vote would lead to, if the live nodes are a quorum now and would be none of that set. The other
     * pending votes may be carried out first, so those that take from the live share count too.
     */
    public Optional<ValidatorSet> quorumLostBy(Vote vote, ValidatorSet validators, Set<Address> live) {
        if (!hasQuorum(validators, live) || vote.add() == live.contains(vote.subject())) {
            return Optional.empty();
        }
        Map<Address, Boolean> wishes = all();
        wishes.put(vote.subject(), vote.add());
        Set<Address> members = new TreeSet<>(validators.members());
        wishes.forEach((subject, add) -> {
            if (add && !live.contains(subject)) {
                members.add(subject);
            } else if (!add && live.contains(subject)) {
                members.remove(subject);
            }
        });
        return Optional.of(new ValidatorSet(List.copyOf(members))).filter(after -> !hasQuorum(after, live));
    }

    private static boolean hasQuorum(ValidatorSet validators, Set<Address> live) {
        return validators.members().stream().filter(live::contains).count() >= Math.max(1, validators.quorum());
    }

    public void discard(Address subject) {
        change(changed -> changed.remove(subject));
    }

    /** Ends the votes that the set's change carried out. Kept, they would undo a later vote the other way. */
    public void settle(ValidatorSet before, ValidatorSet after) {
        change(changed -> changed.entrySet()
                .removeIf(vote -> after.contains(vote.getKey())
                                == vote.getValue().add()
                        && before.contains(vote.getKey()) != vote.getValue().add()));
    }

    /** Those that the proposer's next block could carry. With aggregate signatures, a vote to add needs its key. */
    public List<Vote> worthCasting(VoteTally tally, Profile profile, Address proposer) {
        return votes.values().stream()
                .filter(vote -> tally.isWorthCasting(proposer, vote))
                .filter(vote -> !profile.aggregatesSignatures() || !vote.add() || vote.key() != null)
                .map(vote -> profile.aggregatesSignatures() && vote.add() ? vote : new Vote(vote.subject(), vote.add()))
                .toList();
    }

    /** The vote for this proposer's next block. Those worth casting take turns. */
    public Optional<Vote> next(VoteTally tally, Profile profile, Address proposer) {
        List<Vote> worthwhile = worthCasting(tally, profile, proposer);
        return worthwhile.isEmpty()
                ? Optional.empty()
                : Optional.of(worthwhile.get(Math.floorMod(turn.getAndIncrement(), worthwhile.size())));
    }

    private synchronized void change(Consumer<Map<Address, Vote>> edit) {
        SortedMap<Address, Vote> changed = new TreeMap<>(votes);
        edit.accept(changed);
        if (!changed.equals(votes)) {
            storage.save(List.copyOf(changed.values()));
            votes = changed;
        }
    }
}
