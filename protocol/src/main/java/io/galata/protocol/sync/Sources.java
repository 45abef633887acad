package io.galata.protocol.sync;

import io.galata.ethereum.bytes.Address;
import io.galata.protocol.validators.ValidatorSet;
import java.util.Collection;
import java.util.Comparator;
import java.util.List;
import java.util.LongSummaryStatistics;
import java.util.Map;
import java.util.Optional;
import java.util.TreeMap;
import java.util.function.Predicate;
import java.util.stream.Stream;

/**
 * The peers that blocks may come from, and whose turn it is. A claimed height is only a reason to ask. One peer is asked
 * first and, for as long as it has not answered, more are asked beside it, so a silent peer costs only a moment.
 */
final class Sources<R> {
    /**
     * The most strangers, that is peers that are not validators, to remember. Keys cost nothing to make, so their
     * number alone must not cost memory or turns.
     */
    static final int MAX_STRANGERS = 256;

    static final int MAX_BUSY_STRANGERS = 16;

    /**
     * A peer is near if it is fewer than this many blocks ahead: a few seconds of the fastest chain. A delay then costs
     * more than a second download does.
     */
    private static final int NEAR = 128;

    /** While a block that is near has not come, the number of open requests for it doubles each time this passes. */
    private static final long NEAR_WAIT = 200;

    /** In a long download, the wait for each open request before one more peer is asked. */
    private static final long FAR_WAIT = 1_000;

    /** When the open requests for one block were made. Gathered once for all candidates, as strangers can be many. */
    private record Open(LongSummaryStatistics toAnyone, LongSummaryStatistics toValidators) {}

    private final Map<Address, Source<R>> byNode = new TreeMap<>();
    private ValidatorSet validators = new ValidatorSet(List.of());
    private long places;

    /** Validators and strangers alternate, so that neither many strangers nor one validator can take every turn. */
    private boolean isValidatorsTurn = true;

    Collection<Source<R>> all() {
        return byNode.values();
    }

    Optional<Source<R>> find(Address node) {
        return Optional.ofNullable(byNode.get(node));
    }

    void setValidators(ValidatorSet current) {
        validators = current;
        all().forEach(source -> source.isValidator = current.contains(source.node));
    }

    /** A peer that has left keeps its record, as it could otherwise shed its failures by falling silent for a while. */
    void setPresent(List<SyncDriver.Peer<R>> peers, long head, long now) {
        all().forEach(source -> source.present = false);
        for (SyncDriver.Peer<R> peer : peers) {
            Source<R> source = byNode.computeIfAbsent(peer.node(), node -> new Source<>(node, peer.route(), places++));
            source.route = peer.route();
            source.isValidator = validators.contains(peer.node());
            source.present = true;
            source.claim(peer.head(), head, now);
        }
        if (byNode.size() > MAX_STRANGERS + validators.size()) {
            all().removeIf(source -> !source.present && !source.isValidator && !source.isBusy());
        }
    }

    /**
     * One more request for the blocks from {@code first} on, if it is time for one.
     *
     * @param waited how long this node has been asking for that block; zero while it is only fetching ahead
     */
    Optional<SyncAction.Fetch<R>> ask(long first, long waited, Predicate<Source<R>> eligible, long now) {
        boolean mayAskStrangers = busyStrangers() < MAX_BUSY_STRANGERS;
        Open open = new Open(askedAt(first, source -> true), askedAt(first, source -> source.isValidator));
        Optional<Source<R>> next = all().stream()
                .filter(source -> source.canBeAskedFor(first, now) && eligible.test(source))
                .filter(source -> source.isValidator || mayAskStrangers)
                .sorted(inTurn(isValidatorsTurn))
                .filter(source -> isTimeToAsk(source, open, first, waited, now))
                .findFirst();
        next.ifPresent(source -> {
            source.place = places++;
            isValidatorsTurn = !source.isValidator;
        });
        return next.map(source -> source.ask(first, now));
    }

    /** The source whose answer has this block, validators first. */
    Optional<Source<R>> holding(long number) {
        return all().stream().filter(source -> source.holds(number)).min(inTurn(true));
    }

    /** Drops the answers that lack this block: they came too late, or were to follow one that was refused. Their peers are not blamed. */
    void keepAnswersWith(long number) {
        all().stream().filter(source -> !source.holds(number)).forEach(source -> source.answer = List.of());
    }

    private Comparator<Source<R>> inTurn(boolean validatorsFirst) {
        return Comparator.<Source<R>, Boolean>comparing(source -> source.isValidator != validatorsFirst)
                .thenComparingLong(source -> source.place);
    }

    /** Whether to ask this peer too. Open requests to strangers, however many, delay a validator by one wait only. */
    private boolean isTimeToAsk(Source<R> candidate, Open requests, long first, long waited, long now) {
        boolean isNear = candidate.claimed - first < NEAR;
        LongSummaryStatistics all = requests.toAnyone();
        LongSummaryStatistics open = candidate.isValidator ? requests.toValidators() : all;
        if (open.getCount() == 0) {
            return all.getCount() == 0 || Math.max(waited, now - all.getMin()) >= (isNear ? NEAR_WAIT : FAR_WAIT);
        }
        return (isNear && open.getCount() < 1L << Math.min(waited / NEAR_WAIT, Integer.SIZE))
                || now - open.getMax() >= FAR_WAIT * open.getCount();
    }

    /** The times of the open requests for these blocks. */
    private LongSummaryStatistics askedAt(long first, Predicate<Source<R>> of) {
        return all().stream()
                .filter(of)
                .flatMap(source -> Stream.ofNullable(source.request))
                .filter(request -> request.first() == first)
                .mapToLong(SyncAction.Fetch::askedAt)
                .summaryStatistics();
    }

    private long busyStrangers() {
        return all().stream()
                .filter(source -> !source.isValidator && source.isBusy())
                .count();
    }
}
