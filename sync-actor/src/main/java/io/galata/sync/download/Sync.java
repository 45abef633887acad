package io.galata.sync.download;

import static java.util.Objects.requireNonNull;

import io.galata.ethereum.bytes.Address;
import io.galata.protocol.header.IbftBlock;
import io.galata.protocol.sync.CatchUp;
import io.galata.protocol.sync.SyncPlanner;
import io.galata.sync.peer.Peer;
import java.net.URI;
import java.time.Duration;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.concurrent.CompletionStage;
import java.util.function.LongSupplier;
import org.apache.pekko.actor.typed.ActorRef;
import org.apache.pekko.actor.typed.Behavior;
import org.apache.pekko.actor.typed.javadsl.AbstractBehavior;
import org.apache.pekko.actor.typed.javadsl.ActorContext;
import org.apache.pekko.actor.typed.javadsl.Behaviors;
import org.apache.pekko.actor.typed.javadsl.Receive;
import org.apache.pekko.actor.typed.javadsl.TimerScheduler;
import org.jspecify.annotations.Nullable;

/** Fetches the blocks that this node lacks, as {@link SyncPlanner} directs. Consensus goes on meanwhile. */
public final class Sync extends AbstractBehavior<Sync.Command> {
    public sealed interface Command {}

    /** @param isFresh see {@link CatchUp#isPastAllItSigned} */
    public record NewTip(long head, boolean isValidator, boolean isFresh) implements Command {}

    /** @param allAnswered whether every configured peer has answered since this node started */
    public record Peers(List<Peer> peers, boolean allAnswered) implements Command {}

    public record Claim(Address peer, long head) implements Command {}

    public record Inspect(ActorRef<State> replyTo) implements Command {}

    /** @param target the highest head that a peer credibly claims */
    public record State(long startedAt, long head, long target, boolean caughtUp) {}

    /** What sync needs of the rest of the node. */
    public interface Surroundings {
        CompletionStage<List<IbftBlock>> fetch(URI peer, long first);

        /** Checks and appends. The answer says why a block was refused, if one was; a failure is this node's own. */
        CompletionStage<Optional<String>> append(List<IbftBlock> blocks);

        /** Called once, when {@link CatchUp} is done. */
        void caughtUp();
    }

    private record Fetched(Address peer, long first, List<IbftBlock> blocks) implements Command {}

    /** @param peersFault why the peer is to blame, if it is */
    private record Finished(Address peer, Optional<String> peersFault) implements Command {}

    private record Tick() implements Command {}

    private record Request(Address peer, long first, CompletionStage<List<IbftBlock>> answer) {}

    static final Duration TICK = Duration.ofMillis(100);

    /** A validator that is one block behind is most likely about to finalise it. */
    static final Duration VALIDATORS_GRACE = Duration.ofMillis(300);

    private final TimerScheduler<Command> timers;
    private final Surroundings surroundings;
    private final Duration patienceWhenEmpty;
    private final LongSupplier millis;
    private final SyncPlanner planner = new SyncPlanner();
    private final Map<Address, URI> urls = new HashMap<>();

    /** Null until the chain has been recovered. */
    private @Nullable CatchUp catchUp;

    /** The next batch, asked for while the last is executed. It is used if the planner then wants just that. */
    private @Nullable Request ahead;

    private NewTip tip = new NewTip(0, false, false);
    private long firstHead;
    private long startedAt;
    private long levelAt;
    private boolean allAnswered;
    private boolean caughtUp;

    /** @param millis a steady clock */
    public static Behavior<Command> create(Surroundings surroundings, Duration patienceWhenEmpty, LongSupplier millis) {
        return Behaviors.setup(context ->
                Behaviors.withTimers(timers -> new Sync(context, timers, surroundings, patienceWhenEmpty, millis)));
    }

    private Sync(
            ActorContext<Command> context,
            TimerScheduler<Command> timers,
            Surroundings surroundings,
            Duration patienceWhenEmpty,
            LongSupplier millis) {
        super(context);
        this.timers = timers;
        this.surroundings = surroundings;
        this.patienceWhenEmpty = patienceWhenEmpty;
        this.millis = millis;
    }

    @Override
    public Receive<Command> createReceive() {
        return newReceiveBuilder().onAnyMessage(this::on).build();
    }

    private Behavior<Command> on(Command command) {
        long now = millis.getAsLong();
        if (isLevel()) {
            levelAt = now;
        }
        if (command instanceof NewTip newTip) {
            onNewTip(newTip, now);
        } else if (command instanceof Peers peers) {
            onPeers(peers);
        } else if (command instanceof Claim claim && urls.containsKey(claim.peer())) {
            planner.claimed(claim.peer(), claim.head());
        } else if (command instanceof Fetched fetched) {
            onFetched(fetched, now);
        } else if (command instanceof Finished finished) {
            onFinished(finished, now);
        } else if (command instanceof Inspect inspect) {
            inspect.replyTo().tell(new State(firstHead, tip.head(), Math.max(tip.head(), planner.target(1)), caughtUp));
        }
        if (catchUp != null) {
            if (!caughtUp && (tip.isFresh() || catchUp.isDone(planner, tip.head(), allAnswered, now - startedAt))) {
                caughtUp = true;
                surroundings.caughtUp();
            }
            fetchIfBehind(now);
        }
        if ((!caughtUp || !isLevel()) && !timers.isTimerActive(new Tick())) {
            timers.startSingleTimer(new Tick(), TICK);
        }
        return this;
    }

    private boolean isLevel() {
        return planner.target(Integer.MAX_VALUE) <= tip.head();
    }

    private void onNewTip(NewTip newTip, long now) {
        tip = newTip;
        levelAt = now;
        if (ahead != null && ahead.first() <= tip.head()) {
            ahead = null;
        }
        if (catchUp == null) {
            catchUp = CatchUp.startingAt(newTip.head(), patienceWhenEmpty);
            firstHead = newTip.head();
            startedAt = now;
        }
    }

    private void onPeers(Peers peers) {
        allAnswered = peers.allAnswered();
        // Before this node signs, a peer that falls silent keeps its claim until requests to it have failed.
        if (caughtUp || urls.size() > SyncPlanner.MAX_PEERS) {
            urls.clear();
        }
        for (Peer peer : peers.peers()) {
            urls.put(peer.node(), peer.url());
            planner.claimed(peer.node(), peer.head());
        }
        planner.retain(urls.keySet());
    }

    private void fetchIfBehind(long now) {
        boolean aboutToFinalise = caughtUp && tip.isValidator() && planner.target(1) <= tip.head() + 1;
        if (aboutToFinalise && now - levelAt < VALIDATORS_GRACE.toMillis()) {
            return;
        }
        long first = tip.head() + 1;
        planner.next(tip.head(), now)
                .ifPresent(peer -> getContext()
                        .pipeToSelf(
                                request(peer, first).answer(),
                                (blocks, failure) -> failure == null
                                        ? new Fetched(peer, first, blocks)
                                        : new Finished(
                                                peer,
                                                Optional.of(Objects.requireNonNullElse(failure.getCause(), failure)
                                                        .toString()))));
    }

    private Request request(Address peer, long first) {
        Request made = ahead;
        ahead = null;
        return made != null && made.peer().equals(peer) && made.first() == first
                ? made
                : new Request(peer, first, surroundings.fetch(requireNonNull(urls.get(peer)), first));
    }

    private void onFetched(Fetched fetched, long now) {
        if (fetched.blocks().isEmpty() || fetched.blocks().get(0).number() != fetched.first()) {
            getContext()
                    .getSelf()
                    .tell(new Finished(fetched.peer(), Optional.of("it did not send block " + fetched.first())));
            return;
        }
        getContext()
                .pipeToSelf(
                        surroundings.append(fetched.blocks()),
                        (refusal, ownFailure) ->
                                new Finished(fetched.peer(), ownFailure == null ? refusal : Optional.empty()));
        long last = fetched.first() + fetched.blocks().size() - 1;
        planner.whoseTurn(last, now).ifPresent(peer -> ahead = request(peer, last + 1));
    }

    private void onFinished(Finished finished, long now) {
        if (finished.peersFault().isEmpty()) {
            planner.succeeded();
        } else {
            getContext()
                    .getLog()
                    .warn(
                            "Could not sync from {}: {}",
                            finished.peer(),
                            finished.peersFault().get());
            planner.failed(now);
        }
    }
}
