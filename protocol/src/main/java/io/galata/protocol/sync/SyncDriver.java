package io.galata.protocol.sync;

import static java.util.Objects.requireNonNull;

import io.galata.ethereum.bytes.Address;
import io.galata.protocol.chain.ChainTip;
import io.galata.protocol.header.IbftBlock;
import io.galata.protocol.sync.SyncAction.Fetch;
import java.time.Duration;
import java.time.Instant;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.OptionalLong;
import java.util.function.Predicate;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * All that the sync actor decides: it fetches the blocks that this node lacks, and opens the catch-up gate. It never
 * pauses consensus. Each method takes the time, in milliseconds on any steady clock, and returns what to do.
 *
 * @param <R> the way to a peer, such as its URL
 */
public final class SyncDriver<R> {
    /** @param head what it claims */
    public record Peer<R>(Address node, R route, long head) {}

    /** @param refused whether the peer sent the block and this node found it invalid */
    public record Setback(Address peer, boolean refused, String problem) {}

    /** @param last the number of the answer's last block */
    private record Appending<R>(Source<R> from, long last) {}

    public static final Duration TICK = Duration.ofMillis(100);
    public static final Duration REQUEST_TIMEOUT = Duration.ofSeconds(10);

    /**
     * How long a validator waits before it fetches the one block that it lacks, as it is likely to finalise that
     * itself.
     */
    public static final Duration VALIDATORS_GRACE = Duration.ofMillis(300);

    private static final long PAUSE_AFTER_OWN_FAILURE = 250;

    private final Address self;
    private final CatchUp gate;
    private final Sources<R> sources = new Sources<>();
    private final List<SyncAction<R>> actions = new ArrayList<>();

    private ChainTip tip;

    private @Nullable Appending<R> appending;

    /** When the block after the head was first asked for. */
    private OptionalLong askingSince = OptionalLong.empty();

    private long pausedUntil = Long.MIN_VALUE;
    private boolean allAnswered;
    private boolean caughtUp;
    private boolean timerSet;

    /**
     * @param wentBack whether the database is known to have lost something, and so deserves the care of an empty one
     * @param startedAt by the wall clock
     */
    public SyncDriver(
            Address self, ChainTip tip, boolean wentBack, Duration patienceWhenEmpty, Instant startedAt, long now) {
        this.self = self;
        this.tip = tip;
        this.gate = new CatchUp(wentBack || tip.number() == 0, patienceWhenEmpty, startedAt, now);
        sources.setValidators(tip.tally().validators());
    }

    public boolean isCaughtUp() {
        return caughtUp;
    }

    public long head() {
        return tip.number();
    }

    /** The highest head that this node has, or that a peer claims whose last request did not fail. */
    public long target() {
        return sources.all().stream()
                .filter(source -> source.failures == 0 && counts(source))
                .mapToLong(source -> source.claimed)
                .reduce(head(), Math::max);
    }

    /** What went wrong with each peer that was asked for the block after the head. */
    public List<Setback> setbacks() {
        return sources.all().stream()
                .flatMap(source -> Stream.ofNullable(source.setback))
                .toList();
    }

    /** The journal has this tip. It must be told before {@link #appended} is. */
    public List<SyncAction<R>> newTip(ChainTip newTip, long now) {
        tip = newTip;
        askingSince = OptionalLong.empty();
        gate.progressed(now);
        sources.setValidators(tip.tally().validators());
        sources.all().forEach(source -> {
            source.aheadSince = now;
            source.setback = null;
        });
        return act(now);
    }

    /** @param allAnswered whether every configured peer has answered since this node started */
    public List<SyncAction<R>> peers(List<Peer<R>> reachable, boolean allAnswered, long now) {
        this.allAnswered = allAnswered;
        sources.setPresent(reachable, head(), now);
        return act(now);
    }

    /** The peer has at least this head. */
    public List<SyncAction<R>> claimed(Address peer, long height, long now) {
        sources.find(peer).ifPresent(source -> source.claim(Math.max(source.claimed, height), head(), now));
        return height > head() ? act(now) : List.of();
    }

    public List<SyncAction<R>> fetched(Fetch<R> request, List<IbftBlock> blocks, long now) {
        boolean inOrder =
                IntStream.range(0, blocks.size()).allMatch(i -> blocks.get(i).number() == request.first() + i);
        if (blocks.isEmpty() || !inOrder) {
            return fetchFailed(request, "it did not send the blocks from " + request.first() + " on", now);
        }
        askedWith(request).ifPresent(source -> {
            source.request = null;
            source.answer = blocks;
        });
        return act(now);
    }

    public List<SyncAction<R>> fetchFailed(Fetch<R> request, String problem, long now) {
        askedWith(request).ifPresent(source -> blame(source, false, problem, now));
        return act(now);
    }

    /** @param refusal why a block was invalid, if one was */
    public List<SyncAction<R>> appended(Optional<String> refusal, long now) {
        Source<R> source = endAppend();
        if (refusal.isPresent()) {
            blame(source, true, refusal.get(), now);
            // The other answers in hand may be false too, and must not keep an honest peer from being asked.
            ask(head() + 1, now);
        } else {
            source.failures = 0;
        }
        return act(now);
    }

    /** The journal is away, which is no fault of the peer's. */
    public List<SyncAction<R>> appendFailed(long now) {
        endAppend();
        pausedUntil = now + PAUSE_AFTER_OWN_FAILURE;
        gate.progressed(now);
        return act(now);
    }

    /** The timer has expired. This is also the first call to make, which starts the timer. */
    public List<SyncAction<R>> tick(long now) {
        timerSet = false;
        for (Source<R> source : sources.all()) {
            if (source.request != null && now - source.request.askedAt() >= REQUEST_TIMEOUT.toMillis()) {
                blame(source, false, "it did not answer", now);
            }
        }
        return act(now);
    }

    private List<SyncAction<R>> act(long now) {
        if (!caughtUp && appending == null && gate.mayOpen(tip, sources.all(), allAnswered, now)) {
            caughtUp = true;
            actions.add(new SyncAction.CaughtUp<>());
        }
        if (!caughtUp || isBehindOrWaiting()) {
            if (now >= pausedUntil) {
                appendAndAsk(now);
            }
            if (!timerSet) {
                timerSet = true;
                actions.add(new SyncAction.SetTimer<>());
            }
        }
        List<SyncAction<R>> result = List.copyOf(actions);
        actions.clear();
        return result;
    }

    private boolean isBehindOrWaiting() {
        return sources.all().stream()
                .anyMatch(source -> source.isBusy() || (source.claimed > head() && counts(source)));
    }

    /** While one answer is executed the next is fetched. */
    private void appendAndAsk(long now) {
        if (appending == null) {
            sources.keepAnswersWith(head() + 1);
            sources.holding(head() + 1).ifPresent(this::append);
        }
        long first = appending == null ? head() + 1 : Math.max(head(), appending.last()) + 1;
        if (sources.holding(first).isEmpty()) {
            ask(first, now);
        }
    }

    private void ask(long first, long now) {
        boolean isNext = first == head() + 1;
        long waited = isNext ? now - askingSince.orElse(now) : 0;
        Predicate<Source<R>> eligible = source -> counts(source) && !isAboutToFinalise(source, now);
        Optional<Fetch<R>> request = sources.ask(first, waited, eligible, now);
        while (request.isPresent()) {
            actions.add(request.get());
            if (isNext && askingSince.isEmpty()) {
                askingSince = OptionalLong.of(now);
            }
            request = sources.ask(first, waited, eligible, now);
        }
    }

    private boolean isAboutToFinalise(Source<R> source, long now) {
        return caughtUp
                && source.claimed == head() + 1
                && now - source.aheadSince < VALIDATORS_GRACE.toMillis()
                && tip.tally().validators().contains(self);
    }

    private void append(Source<R> source) {
        appending = new Appending<>(source, source.lastAnswered());
        int known = (int) (head() + 1 - source.answer.get(0).number());
        actions.add(new SyncAction.Append<>(source.answer.subList(known, source.answer.size())));
        source.answer = List.of();
    }

    private Source<R> endAppend() {
        Source<R> source = requireNonNull(appending).from();
        appending = null;
        return source;
    }

    private Optional<Source<R>> askedWith(Fetch<R> request) {
        return sources.find(request.peer()).filter(source -> request.equals(source.request));
    }

    /** Before this node signs, a peer that has fallen silent keeps its claim until requests to it have failed. */
    private boolean counts(Source<R> source) {
        return source.present || !caughtUp;
    }

    private void blame(Source<R> source, boolean refused, String problem, long now) {
        source.setback = new Setback(source.node, refused, problem);
        if (source.failures == 0) {
            actions.add(new SyncAction.Warn<>(source.node, problem));
        }
        source.fail(now);
    }
}
