package io.galata.chain.journal;

import static java.util.Objects.requireNonNull;

import io.galata.protocol.chain.ChainTip;
import io.galata.protocol.header.IbftBlock;
import java.time.Duration;
import java.util.ArrayDeque;
import java.util.Deque;
import java.util.List;
import java.util.Optional;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CompletionException;
import java.util.concurrent.Executor;
import java.util.function.Function;
import java.util.function.Supplier;
import org.apache.pekko.Done;
import org.apache.pekko.actor.typed.ActorRef;
import org.apache.pekko.actor.typed.Behavior;
import org.apache.pekko.actor.typed.SupervisorStrategy;
import org.apache.pekko.actor.typed.javadsl.ActorContext;
import org.apache.pekko.actor.typed.javadsl.Behaviors;
import org.apache.pekko.actor.typed.javadsl.TimerScheduler;
import org.apache.pekko.pattern.StatusReply;
import org.apache.pekko.persistence.typed.JournalPersistFailed;
import org.apache.pekko.persistence.typed.PersistenceId;
import org.apache.pekko.persistence.typed.RecoveryCompleted;
import org.apache.pekko.persistence.typed.RecoveryFailed;
import org.apache.pekko.persistence.typed.javadsl.CommandHandler;
import org.apache.pekko.persistence.typed.javadsl.Effect;
import org.apache.pekko.persistence.typed.javadsl.EventHandler;
import org.apache.pekko.persistence.typed.javadsl.EventSourcedBehavior;
import org.apache.pekko.persistence.typed.javadsl.Recovery;
import org.apache.pekko.persistence.typed.javadsl.SignalHandler;
import org.jspecify.annotations.Nullable;

/**
 * The finalised chain: one event per block. Each append is checked and staged, then journalled, and only then
 * published. The state store is its snapshot, so it keeps no state of Pekko's and replays only what the store lacks.
 */
public final class Chain extends EventSourcedBehavior<Chain.Command, BlockFinalised, Done> {
    public sealed interface Command {}

    /** Consecutive finalised blocks. The answer is an error if the chain cannot take any now, and worth a retry. */
    public record Append(List<IbftBlock> blocks, ActorRef<StatusReply<Appended>> replyTo) implements Command {}

    /** @param refusal why not all the blocks were taken; those before the bad one were */
    public record Appended(long head, Optional<String> refusal) {}

    /** Called from the actor, so all must be quick. */
    public interface Listener {
        /** @param blocks those just appended, or none after a recovery */
        void advanced(ChainTip tip, List<IbftBlock> blocks);

        /** The chain will recover and try again. */
        void failed(Throwable cause);

        /** A quorum sealed the block of this number, and this node finds it invalid. */
        void refusedFinal(long number);
    }

    /** The result of work that a restart has overtaken is ignored. */
    private record Finished(int incarnation, Supplier<Effect<BlockFinalised, Done>> next) implements Command {}

    private record CheckStore() implements Command {}

    private static final int MAX_WAITING = 8;
    private static final Duration CHECK_INTERVAL = Duration.ofSeconds(1);

    private final ActorContext<Command> context;
    private final TimerScheduler<Command> timers;
    private final ChainWriter writer;
    private final Executor executor;
    private final Listener listener;

    /** The first is the one in hand. */
    private final Deque<Append> waiting = new ArrayDeque<>();

    private int incarnation;
    private boolean busy = true;

    /** Null until the store matches the journal. */
    private @Nullable ChainTip tip;

    /** @param executor must run its tasks one at a time, in order */
    public static Behavior<Command> create(ChainWriter writer, Executor executor, Listener listener) {
        return Behaviors.supervise(Behaviors.<Command>setup(context ->
                        Behaviors.withTimers(timers -> new Chain(context, timers, writer, executor, listener))))
                .onFailure(
                        JournalMovedException.class,
                        SupervisorStrategy.restart().withLoggingEnabled(false));
    }

    private Chain(
            ActorContext<Command> context,
            TimerScheduler<Command> timers,
            ChainWriter writer,
            Executor executor,
            Listener listener) {
        super(
                PersistenceId.ofUniqueId(JournalReader.PERSISTENCE_ID),
                SupervisorStrategy.restartWithBackoff(Duration.ofMillis(200), Duration.ofSeconds(1), 0.1)
                        .withStashCapacity(MAX_WAITING)
                        .withLoggingEnabled(false));
        this.context = context;
        this.timers = timers;
        this.writer = writer;
        this.executor = executor;
        this.listener = listener;
    }

    @Override
    public Done emptyState() {
        return Done.done();
    }

    @Override
    public EventHandler<Done, BlockFinalised> eventHandler() {
        return (state, event) -> state;
    }

    @Override
    public Recovery recovery() {
        return Recovery.disabled();
    }

    /** A write that failed may have landed all the same, so after every restart the journal is asked. */
    @Override
    public SignalHandler<Done> signalHandler() {
        return newSignalHandlerBuilder()
                .onSignal(RecoveryCompleted.instance(), state -> {
                    incarnation++;
                    abandonAll("the journal was away");
                    recover();
                    timers.startTimerWithFixedDelay(new CheckStore(), CHECK_INTERVAL);
                })
                .onSignal(RecoveryFailed.class, (state, signal) -> listener.failed(signal.getFailure()))
                .onSignal(JournalPersistFailed.class, (state, signal) -> {
                    listener.failed(signal.getFailure());
                    abandonAll("the journal did not take the block");
                })
                .build();
    }

    @Override
    public CommandHandler<Command, BlockFinalised, Done> commandHandler() {
        return newCommandHandlerBuilder()
                .forAnyState()
                .onCommand(Append.class, this::onAppend)
                .onCommand(
                        Finished.class,
                        done -> done.incarnation() == incarnation
                                ? done.next().get()
                                : Effect().none())
                .onCommand(CheckStore.class, check -> onCheckStore())
                .build();
    }

    private Effect<BlockFinalised, Done> onAppend(Append append) {
        if (waiting.size() < MAX_WAITING) {
            waiting.add(append);
        } else {
            append.replyTo().tell(StatusReply.error("too many blocks wait for the journal"));
        }
        return busy ? Effect().none() : stageNext();
    }

    private Effect<BlockFinalised, Done> onCheckStore() {
        if (!busy && (tip == null || writer.needsRecovery())) {
            recover();
        }
        return Effect().none();
    }

    private void recover() {
        long journalHeight = lastSequenceNumber(context);
        tip = null;
        offload(() -> writer.recover(journalHeight), recovered -> {
            advance(recovered, List.of());
            return stageNext();
        });
    }

    private Effect<BlockFinalised, Done> stageNext() {
        ChainTip parent = tip;
        Append append = parent == null ? null : waiting.peek();
        busy = false;
        if (parent != null && append != null) {
            offload(() -> writer.stage(parent, append.blocks()), this::journal);
        }
        return Effect().none();
    }

    private Effect<BlockFinalised, Done> journal(ChainWriter.Staged staged) {
        if (staged.blocks().isEmpty()) {
            answer(staged);
            return stageNext();
        }

        return Effect()
                .persist(staged.events())
                .thenRun(() -> offload(
                        () -> {
                            writer.publish(staged);
                            return staged;
                        },
                        published -> {
                            advance(staged.head(), staged.blocks());
                            answer(staged);
                            return stageNext();
                        }));
    }

    private void advance(ChainTip head, List<IbftBlock> blocks) {
        tip = head;
        listener.advanced(head, blocks);
    }

    private void answer(ChainWriter.Staged staged) {
        if (staged.refusedIsFinal()) {
            listener.refusedFinal(staged.head().number() + 1);
        }
        waiting.remove()
                .replyTo()
                .tell(StatusReply.success(new Appended(staged.head().number(), staged.refusal())));
    }

    private void abandonAll(String reason) {
        waiting.forEach(append -> append.replyTo().tell(StatusReply.error(reason)));
        waiting.clear();
    }

    private Effect<BlockFinalised, Done> fail(Throwable failure) {
        Throwable cause = failure instanceof CompletionException ? requireNonNull(failure.getCause()) : failure;
        abandonAll("the chain is being recovered");
        if (cause instanceof JournalMovedException moved) {
            throw moved;
        }
        listener.failed(cause);
        tip = null;
        return stageNext();
    }

    private <T> void offload(Supplier<T> work, Function<T, Effect<BlockFinalised, Done>> then) {
        int current = incarnation;
        busy = true;
        context.pipeToSelf(
                CompletableFuture.supplyAsync(work, executor),
                (result, failure) -> new Finished(current, () -> failure == null ? then.apply(result) : fail(failure)));
    }
}
