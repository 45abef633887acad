package io.galata.validator;

import io.galata.ethereum.bytes.Address;
import io.galata.ethereum.bytes.Hash;
import io.galata.protocol.chain.ChainTip;
import io.galata.protocol.header.IbftBlock;
import io.galata.protocol.instance.Backlog;
import io.galata.protocol.instance.Effect;
import io.galata.protocol.instance.Input;
import io.galata.protocol.instance.Instance;
import io.galata.protocol.instance.LogEntry;
import io.galata.protocol.instance.Outbox;
import io.galata.protocol.instance.Progress;
import io.galata.protocol.instance.RoundTimeouts;
import io.galata.protocol.instance.Work;
import io.galata.protocol.message.Aggregates;
import io.galata.protocol.message.Message;
import io.galata.protocol.validators.Committee;
import java.time.Duration;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CompletionException;
import java.util.concurrent.RejectedExecutionException;
import java.util.function.Function;
import org.apache.pekko.actor.typed.ActorRef;
import org.apache.pekko.actor.typed.Behavior;
import org.apache.pekko.actor.typed.PostStop;
import org.apache.pekko.actor.typed.SupervisorStrategy;
import org.apache.pekko.actor.typed.javadsl.AbstractBehavior;
import org.apache.pekko.actor.typed.javadsl.ActorContext;
import org.apache.pekko.actor.typed.javadsl.Behaviors;
import org.apache.pekko.actor.typed.javadsl.Receive;
import org.apache.pekko.actor.typed.javadsl.TimerScheduler;
import org.jspecify.annotations.Nullable;

/** Runs one instance of Algorithm 2: feeds it, carries out its effects, and owns its timers. */
final class RoundActor extends AbstractBehavior<RoundActor.Command> {
    sealed interface Command {}

    record Deliver(Message message) implements Command {}

    record LookForWork() implements Command {}

    record Inspect(ActorRef<Optional<Progress>> replyTo) implements Command {}

    private record LookNow() implements Command {}

    private record Feed(Input input) implements Command {}

    private record Verified(Message message, Optional<String> refusal) implements Command {}

    private record Looked(Work work, boolean failed) implements Command {}

    private record Loaded(List<LogEntry> entries) implements Command {}

    private record Written() implements Command {}

    private record Append(IbftBlock block) implements Command {}

    private record Appended(IbftBlock block, boolean succeeded) implements Command {}

    private record Note(String problem) implements Command {}

    private record LogFailed(Throwable cause) implements Command {}

    static final Duration RETRY = Duration.ofMillis(500);

    /** The others look for work only to start their timers. Most often the Proposal comes first, and spares them. */
    static final Duration PROPOSERS_LEAD = Duration.ofMillis(50);

    /** A Byzantine validator must not fill the log file either. */
    private static final int MAX_WARNINGS = 10;

    /** Of one sender's messages, so that none can keep the verifier from the others'. */
    private static final int MAX_VERIFYING = 4;

    private final TimerScheduler<Command> timers;
    private final Validator validator;
    private final ChainTip parent;
    private final Committee committee;
    private final Aggregates aggregates;
    private final WorkSearch search;
    private final Map<Address, Integer> verifying = new HashMap<>();
    private final Backlog early = new Backlog();
    private final Outbox outbox = new Outbox();
    private final Set<Address> equivocators = new HashSet<>();

    /** Null until the signing log has been read. */
    private @Nullable Instance instance;

    private CompletableFuture<?> work = CompletableFuture.completedFuture(null);
    private int warnings;

    /** Any failure starts the instance again from the signing log, just as a crash would. */
    static Behavior<Command> create(Validator validator, ChainTip parent) {
        return Behaviors.supervise(Behaviors.<Command>setup(
                        context -> Behaviors.withTimers(timers -> new RoundActor(context, timers, validator, parent))))
                .onFailure(SupervisorStrategy.restartWithBackoff(RETRY, RETRY, 0)
                        .withStashCapacity(16)
                        .withLoggingEnabled(false));
    }

    private RoundActor(
            ActorContext<Command> context, TimerScheduler<Command> timers, Validator validator, ChainTip parent) {
        super(context);
        this.timers = timers;
        this.validator = validator;
        this.parent = parent;
        this.committee = parent.committee();
        this.aggregates = new Aggregates(committee);
        this.search = new WorkSearch(validator.ledger(), parent);
        validator.observer().started(committee.height());
        context.pipeToSelf(
                validator.log().load(committee),
                (entries, failure) -> failure == null ? new Loaded(entries) : new LogFailed(failure));
    }

    @Override
    public Receive<Command> createReceive() {
        return newReceiveBuilder()
                .onAnyMessage(this::on)
                .onSignal(PostStop.class, signal -> {
                    cancelWork();
                    return this;
                })
                .build();
    }

    private Behavior<Command> on(Command command) {
        if (command instanceof Feed feed) {
            feed(feed.input());
        } else if (command instanceof Deliver deliver) {
            deliver(deliver.message());
        } else if (command instanceof Verified verified) {
            onVerified(verified.message(), verified.refusal());
        } else if (command instanceof LookForWork && instance != null) {
            lookForWorkSoon();
        } else if (command instanceof LookNow && instance != null) {
            lookForWork();
        } else if (command instanceof Looked looked) {
            onLooked(looked);
        } else if (command instanceof Loaded loaded) {
            instance = new Instance(
                    committee,
                    new RoundTimeouts(parent.config().requestTimeout()),
                    validator.signer(),
                    loaded.entries());
            feed(Input.Started.after(parent, validator.clock().instant()));
            lookForWorkSoon();
            early.release(committee.height()).forEach(message -> feed(new Input.Received(message)));
        } else if (command instanceof Written) {
            outbox.written();
            flush();
        } else if (command instanceof Append append) {
            append(append.block());
        } else if (command instanceof Appended appended && !appended.succeeded()) {
            timers.startSingleTimer(new Append(appended.block()), RETRY);
        } else if (command instanceof Inspect inspect) {
            inspect.replyTo().tell(Optional.ofNullable(instance).map(Instance::progress));
        } else if (command instanceof Note note) {
            warn(note.problem());
        } else if (command instanceof LogFailed failed) {
            throw new CompletionException("the signing log is away", failed.cause());
        }
        return this;
    }

    private void deliver(Message message) {
        if (!aggregates.concern(message)) {
            feed(new Input.Received(message));
        } else if (verifying.getOrDefault(message.sender(), 0) < MAX_VERIFYING) {
            try {
                getContext()
                        .pipeToSelf(
                                CompletableFuture.supplyAsync(() -> aggregates.refuse(message), validator.verifier()),
                                (refusal, failure) -> new Verified(
                                        message,
                                        failure == null
                                                ? refusal
                                                : Optional.of("it could not be checked: " + failure)));
                verifying.merge(message.sender(), 1, Integer::sum);
            } catch (RejectedExecutionException overloaded) {
                warn("too busy to check a " + message.type() + " from " + message.sender());
            }
        }
    }

    private void onVerified(Message message, Optional<String> refusal) {
        verifying.merge(message.sender(), -1, Integer::sum);
        refusal.ifPresentOrElse(
                reason -> perform(new Effect.Refused(message, reason)), () -> feed(new Input.Received(message)));
    }

    private void lookForWorkSoon() {
        if (committee.proposer(0).equals(validator.signer().address())) {
            lookForWork();
        } else if (!search.isOver() && !timers.isTimerActive(new LookNow())) {
            timers.startSingleTimer(new LookNow(), PROPOSERS_LEAD);
        }
    }

    private void lookForWork() {
        search.look()
                .ifPresent(look -> getContext()
                        .pipeToSelf(
                                look,
                                (found, failure) -> new Looked(failure == null ? found : Work.NONE, failure != null)));
    }

    private void onLooked(Looked looked) {
        boolean again = search.ended(looked.work());
        feed(new Input.WorkFound(looked.work()));
        if (looked.failed()) {
            timers.startSingleTimer(new LookNow(), RETRY);
        } else if (again) {
            lookForWork();
        }
    }

    /** Once a block is being built or checked the round is under way, and the search would only be in its way. */
    private void cancelWork() {
        search.stop();
        work.cancel(false);
    }

    private void feed(Input input) {
        if (instance != null) {
            instance.on(input).forEach(this::perform);
            validator.observer().progressed(instance.progress());
            flush();
        } else if (input instanceof Input.Received received) {
            early.hold(received.message());
        }
    }

    private void perform(Effect effect) {
        if (effect instanceof Effect.Store store) {
            outbox.store(store.entry());
        } else if (effect instanceof Effect.Send || effect instanceof Effect.Finalise) {
            outbox.add(effect);
        } else if (effect instanceof Effect.SetTimer timer) {
            setTimer(timer);
        } else if (effect instanceof Effect.Build build) {
            cancelWork();
            runWork(
                    validator.ledger().build(parent, build.round()),
                    Input.BlockBuilt::new,
                    failure -> new Note("could not build a block: " + failure));
        } else if (effect instanceof Effect.Check check) {
            cancelWork();
            Hash digest = check.block().digest();
            runWork(
                    validator.ledger().check(parent, check.block(), check.repeated()),
                    refusal -> new Input.BlockChecked(digest, refusal),
                    failure -> new Feed(
                            new Input.BlockChecked(digest, Optional.of("it could not be checked: " + failure))));
        } else if (effect instanceof Effect.Refused refused) {
            Message message = refused.message();
            warn("refused a %s for round %d from %s: %s"
                    .formatted(message.type(), message.round(), message.sender(), refused.reason()));
        } else if (effect instanceof Effect.Equivocation equivocation
                && equivocators.add(equivocation.first().signer())) {
            validator.evidence().accept(equivocation);
        }
    }

    private void setTimer(Effect.SetTimer timer) {
        if (timer.timeout() instanceof Input.RoundExpired expiry) {
            validator.observer().roundTimerSet(committee.height(), expiry.round(), timer.delay());
        }
        if (timer.delay().isZero()) {
            getContext().getSelf().tell(new Feed(timer.timeout()));
        } else {
            timers.startSingleTimer(timer.timeout().getClass(), new Feed(timer.timeout()), timer.delay());
        }
    }

    private <T> void runWork(
            CompletableFuture<T> future, Function<T, Input> onResult, Function<Throwable, Command> onFailure) {
        work = future;
        getContext()
                .pipeToSelf(
                        future,
                        (result, failure) ->
                                failure == null ? new Feed(onResult.apply(result)) : onFailure.apply(failure));
    }

    private void flush() {
        for (Effect effect : outbox.release()) {
            if (effect instanceof Effect.Send send) {
                validator.network().multicast(send.message(), send.again());
            } else if (effect instanceof Effect.Finalise finalise) {
                append(finalise.block());
            }
        }
        List<LogEntry> entries = outbox.startWrite();
        if (!entries.isEmpty()) {
            getContext()
                    .pipeToSelf(
                            validator.log().store(committee, entries),
                            (done, failure) -> failure == null ? new Written() : new LogFailed(failure));
        }
    }

    /** On success the supervisor stops this actor. */
    private void append(IbftBlock block) {
        getContext()
                .pipeToSelf(validator.ledger().append(block), (done, failure) -> new Appended(block, failure == null));
    }

    private void warn(String problem) {
        if (warnings++ < MAX_WARNINGS) {
            getContext().getLog().warn("Height {}: {}", committee.height(), problem);
        }
    }
}
