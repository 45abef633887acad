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
    /** Of those that are not validators. Keys are free, so their number alone must not cost memory or turns. */
    static final int MAX_STRANGERS = 256;

    static final int MAX_BUSY_STRANGERS = 16;

    /** Within so many blocks of a peer, a few seconds of the fastest chain, delay costs more than a second copy does. */
    private static final int NEAR = 128;

    /** The number of such peers that are asked doubles so often. */
    private static final long NEAR_WAIT = 200;

    /** For each open request, before one more peer is asked in a long download. */
    private static final long FAR_WAIT = 1_000;

    private final Comparator<Source<R>> inTurn = Comparator.<Source<R>, Boolean>comparing(source -> !source.isValidator)
            .thenComparingInt(source -> source.failures)
            .thenComparingLong(source -> source.place);

    private final Map<Address, Source<R>> byNode = new TreeMap<>();
    private ValidatorSet validators = new ValidatorSet(List.of());
    private long places;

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
        Optional<Source<R>> next = all().stream()
                .filter(source -> source.canBeAskedFor(first, now) && eligible.test(source))
                .sorted(inTurn)
                .filter(source -> source.isValidator || busyStrangers() < MAX_BUSY_STRANGERS)
                .filter(source -> isTimeToAsk(source, first, waited, now))
                .findFirst();
        next.ifPresent(source -> source.place = places++);
        return next.map(source -> source.ask(first, now));
    }

    /** The source whose answer has this block, validators first. */
    Optional<Source<R>> holding(long number) {
        return all().stream().filter(source -> source.holds(number)).min(inTurn);
    }

    /** The rest came too late, or followed an answer that was refused. Neither is their peer's fault. */
    void keepAnswersWith(long number) {
        all().stream().filter(source -> !source.holds(number)).forEach(source -> source.answer = List.of());
    }

    /** Requests to strangers never hold back one to a validator. */
    private boolean isTimeToAsk(Source<R> candidate, long first, long waited, long now) {
        LongSummaryStatistics open = all().stream()
                .filter(source -> source.isValidator || !candidate.isValidator)
                .flatMap(source -> Stream.ofNullable(source.request))
                .filter(request -> request.first() == first)
                .mapToLong(SyncAction.Fetch::askedAt)
                .summaryStatistics();
        boolean isNear = candidate.claimed - first < NEAR;
        return open.getCount() == 0
                || (isNear && open.getCount() < 1L << Math.min(waited / NEAR_WAIT, Integer.SIZE))
                || now - open.getMax() >= FAR_WAIT * open.getCount();
    }

    private long busyStrangers() {
        return all().stream()
                .filter(source -> !source.isValidator && source.isBusy())
                .count();
    }
}
