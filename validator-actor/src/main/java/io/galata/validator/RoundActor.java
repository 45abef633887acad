package io.galata.validator;

import io.galata.ethereum.lang.ForgottenCase;
import io.galata.protocol.chain.ChainTip;
import io.galata.protocol.driver.RoundAction;
import io.galata.protocol.driver.RoundDriver;
import io.galata.protocol.driver.RoundEvent;
import io.galata.protocol.header.IbftBlock;
import io.galata.protocol.instance.Effect;
import io.galata.protocol.instance.Input;
import io.galata.protocol.instance.Progress;
import io.galata.protocol.instance.Work;
import io.galata.protocol.message.Aggregates;
import io.galata.protocol.message.Message;
import io.galata.protocol.validators.Committee;
import java.util.List;
import java.util.Optional;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CompletionException;
import java.util.concurrent.CompletionStage;
import java.util.concurrent.Future;
import java.util.concurrent.RejectedExecutionException;
import java.util.function.Function;
import org.apache.pekko.actor.typed.ActorRef;
import org.apache.pekko.actor.typed.Behavior;
import org.apache.pekko.actor.typed.PostStop;
import org.apache.pekko.actor.typed.PreRestart;
import org.apache.pekko.actor.typed.SupervisorStrategy;
import org.apache.pekko.actor.typed.javadsl.AbstractBehavior;
import org.apache.pekko.actor.typed.javadsl.ActorContext;
import org.apache.pekko.actor.typed.javadsl.Behaviors;
import org.apache.pekko.actor.typed.javadsl.Receive;
import org.apache.pekko.actor.typed.javadsl.TimerScheduler;

/** Runs one height's {@link RoundDriver}: carries out its actions, and owns its timers. */
final class RoundActor extends AbstractBehavior<RoundActor.Command> {
    sealed interface Command {}

    record Deliver(Message message) implements Command {}

    record LookForWork() implements Command {}

    record Inspect(ActorRef<Optional<Progress>> replyTo) implements Command {}

    /** An event for the driver. It names the driver that asked, as the mailbox outlives a restart of the actor. */
    private record Answer(RoundDriver asker, RoundEvent event) implements Command {}

    private record LogFailed(RoundDriver asker, Throwable cause) implements Command {}

    /**
     * A job's answer, with the count of cancelled jobs at its start. If the count has risen since, this job was
     * cancelled just as it ended, and the answer is dropped.
     */
    private record JobEnded(long cancelledBefore, Answer answer) implements Command {}

    private final TimerScheduler<Command> timers;
    private final Validator validator;
    private final ChainTip parent;
    private final RoundDriver driver;
    private final Committee committee;

    private Future<?> job = CompletableFuture.completedFuture(null);
    private long jobsCancelled;

    /** Any failure starts the instance again from the signing log, just as a crash would. */
    static Behavior<Command> create(Validator validator, ChainTip parent) {
        return Behaviors.supervise(Behaviors.<Command>setup(
                        context -> Behaviors.withTimers(timers -> new RoundActor(context, timers, validator, parent))))
                .onFailure(SupervisorStrategy.restartWithBackoff(RoundDriver.RETRY, RoundDriver.RETRY, 0)
                        .withStashCapacity(16)
                        .withLoggingEnabled(false));
    }

    private RoundActor(
            ActorContext<Command> context, TimerScheduler<Command> timers, Validator validator, ChainTip parent) {
        super(context);
        this.timers = timers;
        this.validator = validator;
        this.parent = parent;
        this.driver = new RoundDriver(parent, validator.signer(), (input, effects) -> effects.forEach(this::observe));
        this.committee = driver.committee();
        validator.observer().started(committee.height());
        reportingCrash(() -> driver.start().forEach(this::perform));
    }

    @Override
    public Receive<Command> createReceive() {
        return newReceiveBuilder()
                .onAnyMessage(this::on)
                .onSignal(PreRestart.class, signal -> cancelJob())
                .onSignal(PostStop.class, signal -> cancelJob())
                .build();
    }

    private Behavior<Command> on(Command command) {
        if (command instanceof LogFailed failed && failed.asker().equals(driver)) {
            throw new CompletionException("the signing log is away", failed.cause());
        }
        reportingCrash(() -> handle(command));
        return this;
    }

    /** Tells the observer of a crash. Pekko's own logging is off, as it would repeat a lasting one twice a second. */
    private void reportingCrash(Runnable step) {
        try {
            step.run();
        } catch (RuntimeException failure) {
            report(new Hindrance.Crashed(failure));
            throw failure;
        }
    }

    private void report(Hindrance hindrance) {
        validator.observer().hindered(parent.number() + 1, hindrance);
    }

    private void handle(Command command) {
        if (command instanceof Deliver deliver) {
            drive(new RoundEvent.Delivered(deliver.message()));
        } else if (command instanceof Answer answer) {
            if (answer.asker().equals(driver)) {
                drive(answer.event());
            }
        } else if (command instanceof JobEnded ended) {
            if (ended.cancelledBefore() == jobsCancelled) {
                handle(ended.answer());
            }
        } else if (command instanceof LookForWork) {
            driver.on(new RoundEvent.WorkArrived()).forEach(this::perform);
        } else if (command instanceof Inspect inspect) {
            inspect.replyTo().tell(driver.progress());
        } else if (command instanceof LogFailed) {
            // The call was made before a restart. A failure of the present driver's call has been thrown already.
        } else {
            throw new ForgottenCase(command);
        }
    }

    private void drive(RoundEvent event) {
        List<RoundAction> actions = driver.on(event);
        driver.progress().ifPresent(validator.observer()::progressed);
        observe(event);
        actions.forEach(this::perform);
    }

    private void observe(RoundEvent event) {
        if (event instanceof RoundEvent.Loaded) {
            driver.whySittingOut().ifPresent(reason -> report(new Hindrance.SatOut(reason)));
        } else if (event instanceof RoundEvent.JobFailed failed) {
            if (!(failed.job() instanceof RoundAction.Check)) {
                report(new Hindrance.NotBuilt(failed.cause()));
            }
        } else if (event instanceof RoundEvent.Built) {
            validator.observer().built();
        } else if (event instanceof RoundEvent.Looked looked) {
            if (looked.work() == Work.NONE) {
                validator.observer().built();
            }
        } else if (event instanceof RoundEvent.Checked checked) {
            if (checked.refusal().isEmpty()) {
                validator.observer().accepted();
            }
        } else if (event instanceof RoundEvent.Delivered
                || event instanceof RoundEvent.Verified
                || event instanceof RoundEvent.Written
                || event instanceof RoundEvent.WorkArrived
                || event instanceof RoundEvent.AppendFailed
                || event instanceof RoundEvent.Alarm) {
            // The observer needs only the progress that these bring.
        } else {
            throw new ForgottenCase(event);
        }
    }

    private void observe(Effect effect) {
        if (effect instanceof Effect.SetTimer timer && timer.timeout() instanceof Input.RoundExpired expiry) {
            validator.observer().roundTimerSet(parent.number() + 1, expiry.round(), timer.delay());
        } else if (effect instanceof Effect.Refused refused
                && refused.message() instanceof Message.Proposal proposal
                && committee.proposer(proposal.round()).equals(proposal.sender())) {
            report(new Hindrance.RefusedProposal(proposal.sender(), refused.reason()));
        }
    }

    private void perform(RoundAction action) {
        if (action instanceof RoundAction.LoadLog) {
            awaitLog(
                    validator.log().load(committee),
                    log -> new RoundEvent.Loaded(log, validator.clock().instant()));
        } else if (action instanceof RoundAction.Write write) {
            awaitLog(validator.log().store(committee, write.entries()), done -> new RoundEvent.Written());
        } else if (action instanceof RoundAction.Send send) {
            validator.network().multicast(send.message(), send.again());
        } else if (action instanceof RoundAction.SendTo send) {
            validator.network().send(send.validator(), send.message(), send.again());
        } else if (action instanceof RoundAction.Append append) {
            append(append.block());
        } else if (action instanceof RoundAction.SetTimer timer) {
            setTimer(timer);
        } else if (action instanceof RoundAction.Verify verify) {
            verify(verify.message());
        } else if (action instanceof RoundAction.FindWork look) {
            run(look, validator.ledger().findWork(parent), RoundEvent.Looked::new);
        } else if (action instanceof RoundAction.Build build) {
            run(build, validator.ledger().build(parent, build.round()), RoundEvent.Built::new);
        } else if (action instanceof RoundAction.Check check) {
            run(
                    check,
                    validator.ledger().check(parent, check.block(), check.repeated()),
                    refusal -> new RoundEvent.Checked(check.block(), refusal));
        } else if (action instanceof RoundAction.CancelJob) {
            cancelJob();
        } else if (action instanceof RoundAction.Warn warn) {
            getContext().getLog().warn("Height {}: {}", committee.height(), warn.problem());
            report(new Hindrance.Warned(warn.problem()));
        } else if (action instanceof RoundAction.KeepEvidence evidence) {
            validator.evidence().accept(evidence.proof());
        } else {
            throw new ForgottenCase(action);
        }
    }

    private <T> void awaitLog(CompletionStage<T> call, Function<T, RoundEvent> onResult) {
        getContext()
                .pipeToSelf(
                        call,
                        (result, failure) -> failure == null
                                ? new Answer(driver, onResult.apply(result))
                                : new LogFailed(driver, failure));
    }

    /** Only a failure is answered. On success the height supervisor stops this actor. */
    private void append(IbftBlock block) {
        ActorRef<Command> self = getContext().getSelf();
        validator.ledger().append(block).whenComplete((done, failure) -> {
            if (failure != null) {
                self.tell(new Answer(driver, new RoundEvent.AppendFailed(block)));
            }
        });
    }

    private void setTimer(RoundAction.SetTimer timer) {
        Answer alarm = new Answer(driver, timer.alarm());
        if (timer.delay().isZero()) {
            getContext().getSelf().tell(alarm);
        } else {
            timers.startSingleTimer(timer.alarm().kind(), alarm, timer.delay());
        }
    }

    private void verify(Message message) {
        CompletableFuture<Optional<String>> verdict;
        try {
            verdict = CompletableFuture.supplyAsync(
                    () -> new Aggregates(committee).refuse(message), validator.verifier());
        } catch (RejectedExecutionException overloaded) {
            verdict = CompletableFuture.failedFuture(overloaded);
        }
        getContext()
                .pipeToSelf(
                        verdict,
                        (refusal, failure) -> new Answer(
                                driver,
                                new RoundEvent.Verified(
                                        message,
                                        failure == null
                                                ? refusal
                                                : Optional.of("it could not be checked: " + failure))));
    }

    private <T> void run(RoundAction.Job asked, CompletableFuture<T> future, Function<T, RoundEvent> onResult) {
        job = future;
        long cancelledBefore = jobsCancelled;
        getContext()
                .pipeToSelf(
                        future,
                        (result, failure) -> new JobEnded(
                                cancelledBefore,
                                new Answer(
                                        driver,
                                        failure == null
                                                ? onResult.apply(result)
                                                : new RoundEvent.JobFailed(asked, failure.toString()))));
    }

    private Behavior<Command> cancelJob() {
        job.cancel(false);
        jobsCancelled++;
        return this;
    }
}
