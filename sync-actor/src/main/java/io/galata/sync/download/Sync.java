package io.galata.sync.download;

import io.galata.ethereum.bytes.Address;
import io.galata.ethereum.lang.ForgottenCase;
import io.galata.protocol.chain.ChainTip;
import io.galata.protocol.header.IbftBlock;
import io.galata.protocol.sync.SyncAction;
import io.galata.protocol.sync.SyncAction.Fetch;
import io.galata.protocol.sync.SyncDriver;
import java.util.List;
import java.util.Objects;
import java.util.Optional;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CompletionStage;
import java.util.function.LongSupplier;
import java.util.function.Supplier;
import org.apache.pekko.actor.typed.ActorRef;
import org.apache.pekko.actor.typed.Behavior;
import org.apache.pekko.actor.typed.javadsl.AbstractBehavior;
import org.apache.pekko.actor.typed.javadsl.ActorContext;
import org.apache.pekko.actor.typed.javadsl.Behaviors;
import org.apache.pekko.actor.typed.javadsl.Receive;
import org.apache.pekko.actor.typed.javadsl.TimerScheduler;

/** Fetches the blocks that this node lacks, as its {@link SyncDriver} directs. Consensus goes on meanwhile. */
public final class Sync extends AbstractBehavior<Sync.Command> {
    public sealed interface Command {}

    public record NewTip(ChainTip tip) implements Command {}

    /**
     * All the peers that can be asked for blocks now. Each list replaces the last.
     *
     * @param allAnswered whether every configured peer has answered since this node started
     */
    public record Peers(List<SyncDriver.Peer<BlockSource>> peers, boolean allAnswered) implements Command {}

    /** The peer says that it has this block. Only a peer that has been listed is heeded. */
    public record Claim(Address peer, long head) implements Command {}

    public record Inspect(ActorRef<State> replyTo) implements Command {}

    /** @param target the highest head claimed by a peer whose last request did not fail */
    public record State(long startedAt, long head, long target, boolean caughtUp, List<SyncDriver.Setback> setbacks) {
        public State(long startedAt, long head, long target, boolean caughtUp) {
            this(startedAt, head, target, caughtUp, List.of());
        }
    }

    /** What sync needs of the rest of the node. */
    public interface Surroundings {
        /** Called from any thread. */
        ChainTip tip();

        /** Checks and appends. The answer says why a block was refused, if one was; a failure is this node's own. */
        CompletionStage<Optional<String>> append(List<IbftBlock> blocks);

        /** Called once, when the catch-up gate opens. */
        void caughtUp();
    }

    private record Fetched(Fetch<BlockSource> request, List<IbftBlock> blocks) implements Command {}

    private record FetchFailed(Fetch<BlockSource> request, Throwable cause) implements Command {}

    private record Appended(Optional<String> refusal) implements Command {}

    private record AppendFailed() implements Command {}

    private record Tick() implements Command {}

    private final TimerScheduler<Command> timers;
    private final Surroundings surroundings;
    private final Downloads downloads;
    private final SyncDriver<BlockSource> driver;
    private final LongSupplier millis;
    private final long firstHead;

    /** @param millis the steady clock with which the driver was made */
    public static Behavior<Command> create(
            Surroundings surroundings, SyncDriver<BlockSource> driver, LongSupplier millis) {
        return Behaviors.setup(
                context -> Behaviors.withTimers(timers -> new Sync(context, timers, surroundings, driver, millis)));
    }

    private Sync(
            ActorContext<Command> context,
            TimerScheduler<Command> timers,
            Surroundings surroundings,
            SyncDriver<BlockSource> driver,
            LongSupplier millis) {
        super(context);
        this.timers = timers;
        this.surroundings = surroundings;
        this.downloads = new Downloads(surroundings::tip);
        this.driver = driver;
        this.millis = millis;
        this.firstHead = driver.head();
        driver.tick(millis.getAsLong()).forEach(this::perform);
    }

    @Override
    public Receive<Command> createReceive() {
        return newReceiveBuilder().onAnyMessage(this::on).build();
    }

    private Behavior<Command> on(Command command) {
        drive(command, millis.getAsLong()).forEach(this::perform);
        return this;
    }

    private List<SyncAction<BlockSource>> drive(Command command, long now) {
        if (command instanceof NewTip newTip) {
            return driver.newTip(newTip.tip(), now);
        } else if (command instanceof Peers peers) {
            return driver.peers(peers.peers(), peers.allAnswered(), now);
        } else if (command instanceof Claim claim) {
            return driver.claimed(claim.peer(), claim.head(), now);
        } else if (command instanceof Fetched fetched) {
            return driver.fetched(fetched.request(), fetched.blocks(), now);
        } else if (command instanceof FetchFailed failed) {
            Throwable cause = Objects.requireNonNullElse(failed.cause().getCause(), failed.cause());
            return driver.fetchFailed(failed.request(), cause.toString(), now);
        } else if (command instanceof Appended appended) {
            return driver.appended(appended.refusal(), now);
        } else if (command instanceof AppendFailed) {
            return driver.appendFailed(now);
        } else if (command instanceof Tick) {
            return driver.tick(now);
        } else if (command instanceof Inspect inspect) {
            inspect.replyTo()
                    .tell(new State(firstHead, driver.head(), driver.target(), driver.isCaughtUp(), driver.setbacks()));
            return List.of();
        }
        throw new ForgottenCase(command);
    }

    private void perform(SyncAction<BlockSource> action) {
        if (action instanceof Fetch<BlockSource> fetch) {
            getContext()
                    .pipeToSelf(
                            attempt(() -> downloads.fetch(fetch)),
                            (blocks, failure) ->
                                    failure == null ? new Fetched(fetch, blocks) : new FetchFailed(fetch, failure));
        } else if (action instanceof SyncAction.Append<BlockSource> append) {
            getContext()
                    .pipeToSelf(
                            attempt(() -> surroundings.append(append.blocks())),
                            (refusal, failure) -> failure == null ? new Appended(refusal) : new AppendFailed());
        } else if (action instanceof SyncAction.CaughtUp<BlockSource>) {
            surroundings.caughtUp();
        } else if (action instanceof SyncAction.SetTimer<BlockSource>) {
            timers.startSingleTimer(new Tick(), SyncDriver.TICK);
        } else if (action instanceof SyncAction.Warn<BlockSource> warn) {
            getContext().getLog().warn("Could not sync from {}: {}", warn.peer(), warn.problem());
        } else {
            throw new ForgottenCase(action);
        }
    }

    /** Turns what the call throws into a failed result, because the driver waits for the result of every call. */
    private static <T> CompletionStage<T> attempt(Supplier<CompletionStage<T>> call) {
        return CompletableFuture.completedFuture(call).thenCompose(Supplier::get);
    }
}
