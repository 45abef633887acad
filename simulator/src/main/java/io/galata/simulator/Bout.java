package io.galata.simulator;

import io.galata.ethereum.bytes.Hash;
import io.galata.ethereum.crypto.Signer;
import io.galata.ethereum.lang.ForgottenCase;
import io.galata.protocol.chain.ChainTip;
import io.galata.protocol.header.IbftBlock;
import io.galata.protocol.instance.Effect;
import io.galata.protocol.instance.Input;
import io.galata.protocol.instance.Instance;
import io.galata.protocol.instance.LogEntry;
import io.galata.protocol.instance.RoundTimeouts;
import io.galata.protocol.message.Message;
import io.galata.protocol.message.Message.Fetch;
import io.galata.protocol.message.Message.Proposal;
import io.galata.protocol.message.Payload.FetchPayload;
import io.galata.protocol.message.PreparedBlock;
import io.galata.protocol.message.Signed;
import io.galata.simulator.Violation.Property;
import java.time.Duration;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.function.Function;

/**
 * One instance, alone against all the other validators, who sign whatever is valid and contradict themselves freely. It
 * is restarted often, and its blocks and timers come late. Agreement cannot hold then, but the instance must still keep
 * every rule, and a few dozen moves reach states for which a network needs thousands of seeds.
 */
final class Bout {
    private static final int MOVES = 24;

    private final Dice dice;
    private final ChainTip parent;
    private final Rulebook rules;
    private final Drafts drafts;
    private final Trace trace;
    private final Signer self;
    private final int restartPercent;
    private final int pausePercent;
    private final Clock clock = new Clock();
    private final Causes causes = new Causes(clock);
    private final List<LogEntry> log = new ArrayList<>();

    /** The blocks that have been proposed in each round. */
    private final Map<Integer, List<IbftBlock>> proposed = new HashMap<>();

    private final Map<Class<?>, Integer> timersSet = new HashMap<>();
    private final List<Hash> passedItsCheck = new ArrayList<>();

    private Instance instance;
    private Duties duties;
    private Restraint restraint;
    private Optional<IbftBlock> overdue = Optional.empty();
    private Optional<Input> overdueCheck = Optional.empty();
    private boolean finalised;
    private int moves;

    Bout(Dice dice, ChainTip parent, Rulebook rules, Drafts drafts, Trace trace) {
        this.dice = dice;
        this.parent = parent;
        this.rules = rules;
        this.drafts = drafts;
        this.trace = trace;
        this.self = dice.chance(40) ? drafts.proposer(dice.between(0, 2)) : dice.oneOf(drafts.validators);
        this.restartPercent = dice.oneOf(List.of(3, 15, 20));
        this.pausePercent = dice.oneOf(List.of(0, 12, 35));
        this.instance = recalled();
        this.duties = new Duties(rules, self.address());
        this.restraint = new Restraint(rules, self.address());
    }

    void run() {
        note("is " + Keys.nameOf(self.address()) + ", alone against the others at h" + rules.committee.height());
        start();
        clock.after(0, this::move);
        clock.runUntil(() -> moves == MOVES);
    }

    private void move() {
        int now = instance.progress().round();
        int round = Math.max(0, now + dice.oneOf(List.of(0, 0, 0, 0, 0, 0, 0, 1, 1, 2, -1)));
        int way = dice.between(1, 100);
        if (finalised || way <= restartPercent) {
            restart();
        } else if (overdue.isPresent() && dice.chance(30)) {
            changeRound(overdue.get().round() + rules.committee.proposers().size());
        } else if (way <= 40 && round > 0 && drafts.proposer(round).equals(self)) {
            Optional<Proposal> own = log.stream()
                    .map(LogEntry::message)
                    .filter(message -> message instanceof Proposal && message.round() == now && now > 0)
                    .map(Proposal.class::cast)
                    .findFirst();
            own.filter(proposal -> !rules.classic).ifPresentOrElse(this::fetchFor, () -> changeRound(round));
        } else if (way <= 40) {
            propose(round);
        } else if (way <= 67) {
            IbftBlock block = blockOf(round);
            hearFromSome(drafts.allButTheProposer(round), key -> drafts.dialect.prepare(key, block));
        } else if (way <= 80) {
            IbftBlock block = blockOf(round);
            hearFromSome(drafts.validators, key -> drafts.dialect.commit(key, block));
        } else {
            changeRound(Math.max(1, round));
        }
        moves++;
        clock.after(dice.chance(pausePercent) ? pause() : 20, this::move);
    }

    /** How long it lasts. One validator may leave the round first, and the others may keep speaking in it. */
    private long pause() {
        int round = instance.progress().round();
        long length = dice.between(0, timeout() << Math.min(round, 2));
        if (round > 0 && dice.chance(60)) {
            Signer leaver = dice.chance(30) ? drafts.proposer(round) : dice.oneOf(drafts.validators);
            hear(drafts.dialect.roundChange(leaver, round + 1, null, null));
            for (long time = 0; time < length; time += timeout()) {
                clock.after(
                        time,
                        () -> hearFromSome(
                                drafts.validators, key -> drafts.dialect.roundChange(key, round, null, null)));
            }
        }
        return length;
    }

    private void propose(int round) {
        Proposal proposal = drafts.proposal(round);
        if (round == 0 && dice.chance(50)) {
            proposal = drafts.dialect.proposal(drafts.proposer(0), twinOf(proposal.block()), null);
        }
        if (!proposal.sender().equals(self.address()) || dice.chance(15)) {
            noteProposed(proposal);
            Examiner.asSent(proposal).forEach(this::hear);
        }
    }

    /** Twice, as only the first may be answered. */
    private void fetchFor(Proposal own) {
        Signer asker = dice.oneOf(drafts.allButTheProposer(own.round()));
        List<Hash> names = dice.some(2, own.signed().payload().roundChanges());
        for (int round : List.of(own.round() + dice.between(0, 1), own.round())) {
            hear(new Fetch(Signed.by(asker, new FetchPayload(rules.wire, own.height(), round, names))));
        }
    }

    private void changeRound(int round) {
        List<PreparedBlock> locks = new ArrayList<>();
        for (int left = dice.between(0, 2); left > 0; left--) {
            locks.add(drafts.prepared(blockOf(dice.between(0, round - 1))));
        }
        List<IbftBlock> accepted = List.of(blockOf(0), drafts.inRound(drafts.real, 0));
        int reportPercent = dice.oneOf(List.of(0, 40, 80));
        hearFromSome(
                drafts.validators,
                key -> drafts.dialect.roundChange(
                        key,
                        round,
                        !locks.isEmpty() && dice.chance(reportPercent) ? dice.oneOf(locks) : null,
                        dice.chance(reportPercent) ? dice.oneOf(accepted) : null));
    }

    /** At times its own key is among them, as if it had a twin. */
    private void hearFromSome(List<Signer> senders, Function<Signer, Message> message) {
        for (Signer sender : dice.some(dice.chance(50) ? senders.size() : dice.between(1, rules.quorum), senders)) {
            if (!sender.equals(self) || dice.chance(15)) {
                hear(message.apply(sender));
            }
        }
    }

    private void hear(Message message) {
        trace.note("bout", () -> "hears " + Trace.describe(message) + " from " + Keys.nameOf(message.sender()));
        causes.overhear(message);
        causes.arrived(this, message);
        duties.heard(message);
        feed(new Input.Received(message));
    }

    private void restart() {
        note("restarts");
        instance = recalled();
        duties = new Duties(rules, self.address());
        restraint = new Restraint(rules, self.address());
        overdue = Optional.empty();
        overdueCheck = Optional.empty();
        finalised = false;
        start();
    }

    private Instance recalled() {
        RoundTimeouts timeouts = new RoundTimeouts(parent.config().requestTimeout());
        return new Instance(rules.committee, timeouts, self, dice.some(log.size(), log));
    }

    private void start() {
        log.forEach(entry -> duties.signed(entry.message()));
        feed(new Input.Started(Duration.ofMillis(dice.between(0, 50)), Optional.empty()));
    }

    private void feed(Input input) {
        if (input instanceof Input.BlockChecked checked && checked.refusal().isEmpty()) {
            passedItsCheck.add(checked.digest());
        }
        int round = instance.progress().round();
        restraint.before(input, round);
        List<Effect> effects = instance.on(input);
        if (input instanceof Input.Received received && received.message().round() == round && !finalised) {
            duties.unanswered(received.message(), effects).ifPresent(this::neglect);
        }
        for (Effect effect : effects) {
            restraint.excess(effect, input).ifPresent(excess -> {
                throw violation(Property.CAUSE, "asked to " + effect.getClass().getSimpleName(), excess);
            });
            duties.did(effect);
            if (effect instanceof Effect.Refused refused && !(input instanceof Input.BlockChecked)) {
                throw violation(
                        Property.SCRUTINY, "refused the valid " + Trace.describe(refused.message()), refused.reason());
            }
            perform(effect);
        }
        duties.neglected(instance.progress()).ifPresent(this::neglect);
    }

    private void neglect(String duty) {
        throw violation(Property.LIVENESS, "did nothing", duty);
    }

    private void perform(Effect effect) {
        if (effect instanceof Effect.Store store) {
            sign(store.entry());
        } else if (effect instanceof Effect.Send send) {
            if (Causes.isStep(send.message())
                    && log.stream().noneMatch(entry -> entry.message().equals(send.message()))) {
                throw violation(Property.HONESTY, "sent " + Trace.describe(send.message()), "it is not in its log");
            }
        } else if (effect instanceof Effect.SendTo send) {
            if (Causes.isStep(send.message())) {
                throw violation(
                        Property.HONESTY, "sent " + Trace.describe(send.message()) + " to one", "a step is for all");
            }
        } else if (effect instanceof Effect.Finalise finalise) {
            finalised = true;
            rules.faultOfFinalised(parent.header(), finalise.block()).ifPresent(fault -> {
                throw violation(Property.PERSISTENCE, "finalised " + Trace.describe(finalise.block()), fault);
            });
        } else if (effect instanceof Effect.SetTimer timer) {
            setTimer(timer);
        } else if (effect instanceof Effect.Build build) {
            build(build.round());
        } else if (effect instanceof Effect.Check check) {
            check(check.block());
        } else if (effect instanceof Effect.Refused || effect instanceof Effect.Equivocation) {
            // These are judged with the input that caused them.
        } else {
            throw new ForgottenCase(effect);
        }
    }

    /** A build may take until the next is asked for. */
    private void build(int round) {
        overdue.ifPresent(block -> inThisLife(0, () -> feed(new Input.BlockBuilt(block))));
        IbftBlock block = twinOf(drafts.builtBy(self.address())).inRound(round);
        overdue = Optional.of(block).filter(slow -> dice.chance(30));
        if (overdue.isEmpty()) {
            answer(new Input.BlockBuilt(block), "has built " + Trace.describe(block) + " for r" + round);
        }
    }

    /** So may a check. */
    private void check(IbftBlock block) {
        overdueCheck.ifPresent(verdict -> inThisLife(0, () -> feed(verdict)));
        Optional<String> refusal = dice.chance(10) ? Optional.of("it is bad") : Optional.empty();
        Input verdict = new Input.BlockChecked(block.digest(), refusal);
        overdueCheck = Optional.of(verdict).filter(slow -> dice.chance(15));
        if (overdueCheck.isEmpty()) {
            answer(verdict, "finds " + Trace.describe(block) + (refusal.isEmpty() ? " good" : " bad"));
        }
    }

    private void sign(LogEntry entry) {
        Message message = entry.message();
        trace.note("bout", () -> "signs " + Trace.describe(message));
        if (log.stream()
                .map(LogEntry::message)
                .anyMatch(earlier -> earlier.type() == message.type() && earlier.round() == message.round())) {
            throw violation(Property.SINGLE_SIGNING, "signed " + Trace.describe(message), "it had taken that step");
        }
        if (message instanceof Proposal proposal) {
            noteProposed(proposal);
        }
        rules.trustBlsOf(message);
        rules.fault(message)
                .or(() -> faultOfEntry(entry))
                .or(() -> causes.lackedFor(this, parent, rules, message))
                .ifPresent(lack -> {
                    throw violation(Property.CAUSE, "signed " + Trace.describe(message), lack);
                });
        causes.overhear(message);
        duties.signed(message);
        log.add(entry);
    }

    private Optional<String> faultOfEntry(LogEntry entry) {
        Message message = entry.message();
        if (message instanceof Message.Prepare prepare) {
            Hash digest = prepare.signed().payload().digest();
            return proposed.getOrDefault(message.round(), List.of()).stream()
                            .anyMatch(block ->
                                    rules.digest(block).equals(digest) && passedItsCheck.contains(block.digest()))
                    ? Optional.empty()
                    : Optional.of("its block had not passed its check");
        }
        PreparedBlock prepared = entry.prepared();
        if (message instanceof Message.Commit) {
            return prepared == null
                    ? Optional.of("it logs no certificate")
                    : rules.fault(drafts.dialect.roundChange(self, message.round() + 1, prepared, null))
                            .map(fault -> "as it is logged, " + fault);
        }
        return Optional.empty();
    }

    /** A round's timer may fire although another has replaced it. */
    private void setTimer(Effect.SetTimer timer) {
        Class<?> kind = timer.timeout().getClass();
        boolean lingers = timer.timeout() instanceof Input.RoundExpired && dice.chance(50);
        Integer serial = timersSet.merge(kind, 1, Integer::sum);
        inThisLife(timer.delay().toMillis(), () -> {
            if (lingers || serial.equals(timersSet.get(kind))) {
                trace.note("bout", () -> "has " + timer.timeout());
                feed(timer.timeout());
            }
        });
    }

    private void answer(Input input, String what) {
        inThisLife(dice.chance(70) ? 1 : dice.between(20, 200), () -> {
            note(what);
            feed(input);
        });
    }

    private void inThisLife(long delay, Runnable action) {
        Instance asker = instance;
        clock.after(delay, () -> {
            if (asker.equals(instance)) {
                action.run();
            }
        });
    }

    private void noteProposed(Proposal proposal) {
        proposed.computeIfAbsent(proposal.round(), absent -> new ArrayList<>()).add(proposal.block());
    }

    /** Mostly one that was proposed in the round. */
    private IbftBlock blockOf(int round) {
        List<IbftBlock> blocks = proposed.getOrDefault(round, List.of());
        return blocks.isEmpty() || dice.chance(10)
                ? drafts.inRound(drafts.builtBy(rules.proposer(round)), round)
                : dice.oneOf(blocks);
    }

    /** Another block of the same builder's. */
    private IbftBlock twinOf(IbftBlock block) {
        Part timestamp = Part.whole(block).field("header").field("fields").field("timestamp");
        return (IbftBlock) timestamp.replacedBy(block.header().fields().timestamp() + dice.between(1, 3));
    }

    private long timeout() {
        return parent.config().requestTimeout().toMillis();
    }

    private void note(String what) {
        trace.note("bout", () -> what);
    }

    private Violation violation(Property property, String deed, String fault) {
        return new Violation(property, "in the bout, " + Keys.nameOf(self.address()) + " " + deed + ", but " + fault);
    }
}
