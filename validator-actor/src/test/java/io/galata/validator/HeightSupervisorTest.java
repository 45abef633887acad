package io.galata.validator;

import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;

import io.galata.ethereum.bytes.Address;
import io.galata.ethereum.crypto.PrivateKey;
import io.galata.protocol.Validators;
import io.galata.protocol.chain.ChainTip;
import io.galata.protocol.chain.HeaderRules;
import io.galata.protocol.driver.RoundDriver;
import io.galata.protocol.driver.SignedBefore;
import io.galata.protocol.header.IbftBlock;
import io.galata.protocol.header.Vote;
import io.galata.protocol.instance.Effect;
import io.galata.protocol.instance.LogEntry;
import io.galata.protocol.instance.Progress;
import io.galata.protocol.instance.Work;
import io.galata.protocol.message.Message;
import io.galata.protocol.message.Message.Commit;
import io.galata.protocol.message.Message.Prepare;
import io.galata.protocol.message.Message.Proposal;
import io.galata.protocol.message.Message.RoundChange;
import io.galata.protocol.message.MessageType;
import io.galata.protocol.validators.Committee;
import io.galata.validator.log.SigningLog;
import java.io.IOException;
import java.time.Duration;
import java.time.Instant;
import java.time.InstantSource;
import java.util.List;
import java.util.Optional;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CompletionStage;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.stream.Stream;
import org.apache.pekko.actor.testkit.typed.javadsl.ActorTestKit;
import org.apache.pekko.actor.testkit.typed.javadsl.ManualTime;
import org.apache.pekko.actor.testkit.typed.javadsl.TestProbe;
import org.apache.pekko.actor.typed.ActorRef;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Test;

/** The supervisor and its round actors as validator 3 of 4, in manual time, with a 10 s period and a 4 s timeout. */
class HeightSupervisorTest {
    private record Write(List<LogEntry> entries, CompletableFuture<Object> done) {}

    private record Append(IbftBlock block, CompletableFuture<Object> done) {}

    private static final Duration PERIOD = Duration.ofSeconds(10);
    private static final Duration TIMEOUT = Duration.ofSeconds(4);

    private final ActorTestKit kit = ActorTestKit.create(ManualTime.config());
    private final ManualTime time = ManualTime.get(kit.system());
    private final Validators validators = new Validators(4);
    private final ChainTip genesis = validators
            .genesis("\"ibft2\": {\"blockperiodseconds\": 10, \"requesttimeoutseconds\": 4}")
            .tip();
    private final IbftBlock first = Validators.emptyBlock(genesis, validators.address(0), 0);
    private final ChainTip afterFirst = genesis.after(first.header());
    private final IbftBlock second = Validators.emptyBlock(afterFirst, validators.address(1), 0);

    private final TestProbe<Message> sent = kit.createTestProbe();
    private final TestProbe<Write> writes = kit.createTestProbe();
    private final TestProbe<Append> appends = kit.createTestProbe();
    private final TestProbe<Effect.Equivocation> evidence = kit.createTestProbe();
    private final TestProbe<CompletableFuture<Work>> looks = kit.createTestProbe();
    private final TestProbe<CompletableFuture<?>> checks = kit.createTestProbe();
    private volatile boolean checksEnd = true;
    private final List<LogEntry> log = new CopyOnWriteArrayList<>();
    private final List<Hindrance> hindrances = new CopyOnWriteArrayList<>();
    private volatile boolean evidenceFails;
    private final AtomicInteger loads = new AtomicInteger();
    private ActorRef<HeightSupervisor.Command> supervisor = spawn(validators.key(3));

    @AfterEach
    void stop() {
        kit.shutdownTestKit();
    }

    @Test
    void nothingLeavesBeforeItIsRecorded() {
        start(genesis);
        receive(proposal(0, first));
        Write prepare = writes.receiveMessage();
        receive(
                Prepare.by(validators.key(1), first),
                Commit.by(validators.key(0), first),
                Commit.by(validators.key(1), first));
        assertThat(progress().phase()).isEqualTo(Progress.Phase.FINALISED);
        assertSilent();

        complete(prepare);
        sent.expectMessage(Prepare.by(validators.key(3), first));
        Write commit = writes.receiveMessage();
        assertThat(commit.entries())
                .singleElement()
                .satisfies(entry -> assertThat(entry.prepared().block()).isEqualTo(first));
        assertSilent();

        complete(commit);
        sent.expectMessage(Commit.by(validators.key(3), first));
        assertThat(HeaderRules.refuseFinalised(genesis, appends.receiveMessage().block()))
                .isEmpty();
    }

    @Test
    void aValidatorSignsNothingWhileItHasATwinAndGoesOnAtTheSameHeightAfterwards() {
        start(genesis);
        supervisor.tell(new HeightSupervisor.Twin(true));
        receive(proposal(0, first));
        assertThat(inspect()).isEmpty();
        writes.expectNoMessage(Duration.ZERO);

        supervisor.tell(new HeightSupervisor.Twin(false));
        complete(writes.receiveMessage());
        sent.expectMessage(Prepare.by(validators.key(3), first));
    }

    @Test
    void aRefusedProposalAndACrashAreReported() {
        checksEnd = false;
        evidenceFails = true;
        start(genesis);
        receive(proposal(0, first));
        checks.receiveMessage().completeExceptionally(new IllegalStateException("no state"));
        await().until(() -> hindrances.stream().anyMatch(Hindrance.RefusedProposal.class::isInstance));

        receive(Prepare.by(validators.key(1), rival(50)), Prepare.by(validators.key(1), rival(51)));
        await().until(() -> hindrances.stream().anyMatch(Hindrance.Crashed.class::isInstance));
    }

    @Test
    void workThatArrivesDuringALookIsLookedForAgain() {
        ChainTip onDemand = validators
                .genesis("\"ibft2\": {\"blockperiodmilliseconds\": 0}")
                .tip();
        start(onDemand.after(
                Validators.emptyBlock(onDemand, validators.address(2), 0).header()));
        CompletableFuture<Work> look = looks.receiveMessage();
        supervisor.tell(new HeightSupervisor.WorkArrived());
        assertSilent();

        look.complete(Work.NONE);
        looks.receiveMessage().complete(Work.TRANSACTIONS);

        assertThat(writes.receiveMessage().entries().get(0).message()).isInstanceOf(Proposal.class);
    }

    @Test
    void aValidatorThatIsNotTheProposerLooksForWorkOnlyIfNoProposalComesSoon() {
        ChainTip onDemand = validators
                .genesis("\"ibft2\": {\"blockperiodmilliseconds\": 0}")
                .tip();
        start(onDemand.after(
                Validators.emptyBlock(onDemand, validators.address(0), 0).header()));
        pass(RoundDriver.PROPOSERS_LEAD.minusMillis(1));
        supervisor.tell(new HeightSupervisor.WorkArrived());
        progress();
        looks.expectNoMessage(Duration.ZERO);

        pass(Duration.ofMillis(1));
        looks.receiveMessage().complete(Work.TRANSACTIONS);

        await().until(() -> progress().phase() == Progress.Phase.AWAITING_PROPOSAL);
    }

    @Test
    void roundZeroOutlastsABlockPeriodLongerThanItsTimeout() {
        start(genesis);
        pass(PERIOD.minusMillis(1));
        assertThat(progress().phase()).isEqualTo(Progress.Phase.AWAITING_BLOCK_PERIOD);

        pass(Duration.ofMillis(1));
        pass(TIMEOUT.minusMillis(1));
        assertThat(progress().round()).isZero();

        pass(Duration.ofMillis(1));
        complete(writes.receiveMessage());
        sent.expectMessage(RoundChange.by(validators.key(3), 1, 1, null));
    }

    @Test
    void theProposerBuildsWhenThePeriodEnds() {
        supervisor = spawn(validators.key(0));
        start(genesis);
        assertSilent();

        pass(PERIOD);
        complete(writes.receiveMessage());
        sent.expectMessage(proposal(0, first));
    }

    /** The last Commit, then the timer, then the journal's acknowledgement. */
    @Test
    void nothingMoreIsSignedAtAHeightThatIsFinalised() {
        Append append = finaliseFirstBlock();

        pass(TIMEOUT.multipliedBy(10));
        append.done().complete(true);
        start(afterFirst);
        receive(RoundChange.by(validators.key(0), 1, 1, null), RoundChange.by(validators.key(1), 1, 1, null));

        assertThat(progress().height()).isEqualTo(2);
        assertSilent();
        assertThat(log)
                .extracting(entry -> entry.message().type())
                .containsExactly(MessageType.PREPARE, MessageType.COMMIT);
    }

    @Test
    void aBlockThatTheJournalCouldNotTakeIsOfferedAgain() {
        finaliseFirstBlock().done().completeExceptionally(new IOException("away"));
        // Once for the actor to watch the future, and once for it to hear of the failure.
        progress();
        progress();
        pass(RoundDriver.RETRY);

        assertThat(appends.receiveMessage().block().hash()).isEqualTo(first.hash());
    }

    @Test
    void aFailedWriteSendsNothingAndTheInstanceStartsAgainFromTheLog() {
        start(genesis);
        receive(proposal(0, first));
        Write landedButUnacknowledged = writes.receiveMessage();
        log.addAll(landedButUnacknowledged.entries());
        landedButUnacknowledged.done().completeExceptionally(new IOException("away"));
        assertThat(loads).hasValue(1);
        sent.expectNoMessage(Duration.ZERO);

        await().until(() -> {
            time.timePasses(RoundDriver.RETRY);
            return loads.get() == 2;
        });
        sent.expectMessage(Prepare.by(validators.key(3), first));
        receive(proposal(0, Validators.emptyBlock(genesis, validators.address(0), 0, 99, null)));
        progress();
        writes.expectNoMessage(Duration.ZERO);
    }

    @Test
    void aCheckIsCancelledWhenItsRoundEndsAndWhenItsHeightDoes() {
        checksEnd = false;
        start(genesis);
        pass(PERIOD);
        receive(proposal(0, first));
        CompletableFuture<?> check = checks.receiveMessage();
        assertThat(check).isNotDone();
        pass(TIMEOUT);
        assertThat(check).isCancelled();

        start(afterFirst);
        receive(proposal(1, second));
        CompletableFuture<?> next = checks.receiveMessage();
        start(afterFirst.after(second.header()));
        await().until(next::isCancelled);
    }

    /** The old write's acknowledgement must not release what waits for the new instance's write. */
    @Test
    void answersToAnInstanceThatFailedMeanNothingToTheNext() {
        start(genesis);
        receive(proposal(0, first));
        Write old = writes.receiveMessage();
        evidenceFails = true;
        receive(Prepare.by(validators.key(1), rival(99)), Prepare.by(validators.key(1), rival(98)));
        await().until(() -> {
            time.timePasses(RoundDriver.RETRY);
            return loads.get() == 2;
        });
        progress();
        receive(proposal(0, first));
        Write current = writes.receiveMessage();

        old.done().complete(true);
        assertSilent();

        complete(current);
        sent.expectMessage(Prepare.by(validators.key(3), first));
    }

    @Test
    void messagesForALaterHeightWaitForIt() {
        start(genesis);
        receive(proposal(1, second));
        assertSilent();

        start(afterFirst);
        complete(writes.receiveMessage());
        sent.expectMessage(Prepare.by(validators.key(3), second));
    }

    /** An old backup signs nothing before it has heard its peers. */
    @Test
    void noInstanceStartsUntilTheNodeHasCaughtUp() {
        supervisor.tell(new HeightSupervisor.NewTip(genesis));
        receive(proposal(0, first), proposal(1, second));
        supervisor.tell(new HeightSupervisor.NewTip(afterFirst));
        assertThat(inspect()).isEmpty();

        supervisor.tell(new HeightSupervisor.CaughtUp());
        complete(writes.receiveMessage());
        sent.expectMessage(Prepare.by(validators.key(3), second));
    }

    @Test
    void aJournalThatWentBackDoesNotReopenAHeight() {
        start(afterFirst);
        supervisor.tell(new HeightSupervisor.NewTip(genesis));
        receive(proposal(0, first));

        assertThat(progress().height()).isEqualTo(2);
        assertSilent();
    }

    @Test
    void aStandardNodeStartsValidatingWhenVotedInAndStopsWhenVotedOut() {
        PrivateKey newcomer = Validators.keyOf("newcomer");
        supervisor = spawn(newcomer);
        supervisor.tell(new HeightSupervisor.CaughtUp());
        ChainTip tip = vote(genesis, new Vote(newcomer.address(), true), 0, 1);
        assertThat(inspect()).isEmpty();

        tip = vote(tip, new Vote(newcomer.address(), true), 2);
        assertThat(progress().height()).isEqualTo(4);

        vote(tip, new Vote(newcomer.address(), false), 0, 1, 2);
        assertThat(inspect()).isEmpty();
    }

    @Test
    void equivocationIsReportedOnce() {
        start(genesis);
        Message honest = Prepare.by(validators.key(1), first);
        Message other =
                Prepare.by(validators.key(1), Validators.emptyBlock(genesis, validators.address(0), 0, 99, null));
        receive(honest, other, other);

        evidence.expectMessage(new Effect.Equivocation(honest.signed(), other.signed()));
        progress();
        evidence.expectNoMessage(Duration.ZERO);
    }

    private Append finaliseFirstBlock() {
        start(genesis);
        pass(PERIOD);
        receive(proposal(0, first));
        complete(writes.receiveMessage());
        receive(Prepare.by(validators.key(1), first));
        complete(writes.receiveMessage());
        sent.receiveSeveralMessages(2);
        receive(Commit.by(validators.key(0), first), Commit.by(validators.key(1), first));
        return appends.receiveMessage();
    }

    private ChainTip vote(ChainTip from, Vote vote, int... voters) {
        ChainTip tip = from;
        for (int voter : voters) {
            tip = tip.after(Validators.emptyBlock(tip, validators.address(voter), 0, tip.nextTimestamp(0), vote)
                    .header());
            supervisor.tell(new HeightSupervisor.NewTip(tip));
        }
        return tip;
    }

    private IbftBlock rival(long timestamp) {
        return Validators.emptyBlock(genesis, validators.address(0), 0, timestamp, null);
    }

    private void keep(Effect.Equivocation proof) {
        if (evidenceFails) {
            throw new IllegalStateException("no room for evidence");
        }
        evidence.ref().tell(proof);
    }

    private Proposal proposal(int proposer, IbftBlock block) {
        return Proposal.by(validators.key(proposer), block, null);
    }

    private void start(ChainTip tip) {
        supervisor.tell(new HeightSupervisor.NewTip(tip));
        supervisor.tell(new HeightSupervisor.CaughtUp());
        progress();
    }

    private void receive(Message... messages) {
        Stream.of(messages).forEach(message -> supervisor.tell(new HeightSupervisor.Received(message)));
    }

    private void complete(Write write) {
        log.addAll(write.entries());
        write.done().complete(true);
    }

    private void pass(Duration duration) {
        time.timePasses(duration);
        progress();
    }

    /** The answer queues behind all that the round actor has been sent, so it also shows that it has dealt with it. */
    private Progress progress() {
        return await().pollDelay(Duration.ZERO)
                .until(this::inspect, Optional::isPresent)
                .orElseThrow();
    }

    private Optional<Progress> inspect() {
        TestProbe<Optional<Progress>> answer = kit.createTestProbe();
        supervisor.tell(new HeightSupervisor.Inspect(answer.ref()));
        return answer.receiveMessage();
    }

    private void assertSilent() {
        progress();
        Stream.of(sent, writes, appends).forEach(probe -> probe.expectNoMessage(Duration.ZERO));
    }

    private ActorRef<HeightSupervisor.Command> spawn(PrivateKey key) {
        return kit.spawn(HeightSupervisor.create(new Validator(
                key,
                new ProbedLog(),
                new ProbedLedger(key.address()),
                new ProbedNetwork(sent.ref()),
                this::keep,
                new Hindrances(hindrances),
                Runnable::run,
                InstantSource.fixed(Instant.EPOCH))));
    }

    private final class ProbedLog implements SigningLog {
        @Override
        public CompletionStage<SignedBefore> load(Committee committee) {
            loads.incrementAndGet();
            List<LogEntry> entries = log.stream()
                    .filter(entry -> entry.message().height() == committee.height())
                    .toList();
            return CompletableFuture.completedFuture(new SignedBefore(entries, List.of(), 0));
        }

        @Override
        public CompletionStage<?> store(Committee committee, List<LogEntry> entries) {
            Write write = new Write(entries, new CompletableFuture<>());
            writes.ref().tell(write);
            return write.done();
        }
    }

    private final class ProbedLedger implements Ledger {
        private final Address self;

        ProbedLedger(Address self) {
            this.self = self;
        }

        @Override
        public CompletableFuture<Work> findWork(ChainTip parent) {
            CompletableFuture<Work> look = new CompletableFuture<>();
            looks.ref().tell(look);
            return look;
        }

        @Override
        public CompletableFuture<IbftBlock> build(ChainTip parent, int round) {
            return CompletableFuture.completedFuture(Validators.emptyBlock(parent, self, round));
        }

        @Override
        public CompletableFuture<Optional<String>> check(ChainTip parent, IbftBlock block, boolean repeated) {
            CompletableFuture<Optional<String>> check = new CompletableFuture<>();
            checks.ref().tell(check);
            return checksEnd ? CompletableFuture.completedFuture(Optional.empty()) : check;
        }

        @Override
        public CompletionStage<?> append(IbftBlock finalised) {
            CompletableFuture<Object> done = new CompletableFuture<>();
            appends.ref().tell(new Append(finalised, done));
            return done;
        }
    }
}
