package io.galata.protocol.driver;

import io.galata.ethereum.bytes.Address;
import io.galata.ethereum.crypto.Signer;
import io.galata.ethereum.lang.ForgottenCase;
import io.galata.protocol.chain.ChainTip;
import io.galata.protocol.instance.Backlog;
import io.galata.protocol.instance.Effect;
import io.galata.protocol.instance.Input;
import io.galata.protocol.instance.Instance;
import io.galata.protocol.instance.LogEntry;
import io.galata.protocol.instance.Outbox;
import io.galata.protocol.instance.Progress;
import io.galata.protocol.instance.RoundTimeouts;
import io.galata.protocol.message.Aggregates;
import io.galata.protocol.message.Message;
import io.galata.protocol.validators.Committee;
import java.time.Duration;
import java.time.Instant;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/**
 * All that a round actor decides: it starts an {@link Instance} from the signing log, feeds it, and turns its effects
 * into actions. Nothing leaves before it is recorded, and no job outlasts its round.
 */
public final class RoundDriver {
    /** Sees each input of the instance with its effects, for metrics and for the simulator's checks. */
    public interface Witness {
        void saw(Input input, List<Effect> effects);
    }

    /** The pause before anything that failed is tried again. */
    public static final Duration RETRY = Duration.ofMillis(500);

    /**
     * How long a validator that is not the proposer waits before it looks for work. It looks only in order to start its
     * round timer, and a Proposal that comes first spares it the search.
     */
    public static final Duration PROPOSERS_LEAD = Duration.ofMillis(50);

    /**
     * How many of one sender's messages may wait for a BLS check, so that no sender can occupy the verifier. Further
     * ones are dropped, and come again with a resend.
     */
    private static final int MAX_VERIFYING = 4;

    private final ChainTip parent;
    private final Committee committee;
    private final Signer signer;
    private final Witness witness;
    private final Aggregates aggregates;
    private final Jobs jobs;

    private final List<RoundAction> actions = new ArrayList<>();
    private final Map<Address, Integer> verifying = new HashMap<>();
    private final Set<Address> equivocators = new HashSet<>();
    private final Backlog beforeLoaded = new Backlog();
    private final Outbox outbox = new Outbox();
    private final Warnings warnings = new Warnings();

    /** Null until the signing log has been read, and for good if this validator sits the height out. */
    private @Nullable Instance instance;

    private Optional<String> whySittingOut = Optional.empty();
    private boolean loaded;
    private boolean lookScheduled;

    public RoundDriver(ChainTip parent, Signer signer, Witness witness) {
        this.parent = parent;
        this.committee = parent.committee();
        this.signer = signer;
        this.witness = witness;
        this.aggregates = new Aggregates(committee);
        this.jobs = new Jobs(parent.untilHeartbeat().isPresent(), actions::add);
    }

    public List<RoundAction> start() {
        return List.of(new RoundAction.LoadLog());
    }

    public List<RoundAction> on(RoundEvent event) {
        if (event instanceof RoundEvent.Delivered delivered) {
            onDelivered(delivered.message());
        } else if (event instanceof RoundEvent.Verified verified) {
            onVerified(verified.message(), verified.refusal());
        } else if (event instanceof RoundEvent.TimedOut timedOut) {
            feed(timedOut.timeout());
        } else if (event instanceof RoundEvent.Loaded log) {
            onLoaded(log.log(), log.now());
        } else if (event instanceof RoundEvent.Written) {
            outbox.written();
        } else if (event instanceof RoundEvent.WorkArrived) {
            lookForWorkSoon();
        } else if (event instanceof RoundEvent.LookDue) {
            lookScheduled = false;
            jobs.look();
        } else if (event instanceof RoundEvent.Looked looked) {
            jobs.looked(looked.work());
            feed(new Input.WorkFound(looked.work()));
        } else if (event instanceof RoundEvent.Built built) {
            jobs.ended();
            feed(new Input.BlockBuilt(built.block()));
        } else if (event instanceof RoundEvent.Checked checked) {
            jobs.ended();
            feed(new Input.BlockChecked(checked.block().digest(), checked.refusal()));
        } else if (event instanceof RoundEvent.JobFailed failed) {
            jobs.ended();
            onJobFailed(failed.job(), failed.cause());
        } else if (event instanceof RoundEvent.AppendFailed failed) {
            actions.add(new RoundAction.SetTimer(RETRY, new RoundEvent.AppendDue(failed.block())));
        } else if (event instanceof RoundEvent.AppendDue due) {
            actions.add(new RoundAction.Append(due.block()));
        } else {
            throw new ForgottenCase(event);
        }
        flush();
        List<RoundAction> result = List.copyOf(actions);
        actions.clear();
        return result;
    }

    public Committee committee() {
        return committee;
    }

    /** Empty while no instance runs. */
    public Optional<Progress> progress() {
        return Optional.ofNullable(instance).map(Instance::progress);
    }

    /** Why this validator signs nothing at this height, if its signing log forbids it. */
    public Optional<String> whySittingOut() {
        return whySittingOut;
    }

    /** Starts the instance from the log, once only: a second instance would not know what the first has signed. */
    private void onLoaded(SignedBefore log, Instant now) {
        if (loaded) {
            return;
        }
        loaded = true;
        List<Message> early = beforeLoaded.release(committee.height());
        Optional<String> reason = log.whySitOut(parent);
        whySittingOut = reason;
        if (reason.isPresent()) {
            actions.add(new RoundAction.Warn("this validator signs nothing at this height: " + reason.get()));
            return;
        }
        instance = new Instance(committee, new RoundTimeouts(parent.config().requestTimeout()), signer, log.entries());
        feed(Input.Started.after(parent, now));
        lookForWorkSoon();
        early.forEach(this::receive);
    }

    private void onDelivered(Message message) {
        if (!aggregates.concern(message)) {
            receive(message);
        } else if (verifying.getOrDefault(message.sender(), 0) < MAX_VERIFYING) {
            verifying.merge(message.sender(), 1, Integer::sum);
            actions.add(new RoundAction.Verify(message));
        }
    }

    private void onVerified(Message message, Optional<String> refusal) {
        verifying.merge(message.sender(), -1, Integer::sum);
        refusal.ifPresentOrElse(reason -> warnOfRefusal(message, reason), () -> receive(message));
    }

    private void receive(Message message) {
        if (loaded) {
            feed(new Input.Received(message));
        } else {
            beforeLoaded.hold(message);
        }
    }

    private void onJobFailed(RoundAction.Job job, String cause) {
        if (job instanceof RoundAction.Check check) {
            feed(new Input.BlockChecked(check.block().digest(), Optional.of("it could not be checked: " + cause)));
        } else if (job instanceof RoundAction.Build) {
            warn(signer.address(), "could not build a block: " + cause);
        } else if (job instanceof RoundAction.FindWork) {
            warn(signer.address(), "could not look for transactions: " + cause);
            scheduleLook(RETRY);
        } else {
            throw new ForgottenCase(job);
        }
    }

    private void lookForWorkSoon() {
        if (instance == null || !jobs.isSearching()) {
            return;
        }
        if (committee.proposer(0).equals(signer.address())) {
            jobs.look();
        } else if (!lookScheduled) {
            scheduleLook(PROPOSERS_LEAD);
        }
    }

    private void scheduleLook(Duration delay) {
        lookScheduled = true;
        actions.add(new RoundAction.SetTimer(delay, new RoundEvent.LookDue()));
    }

    private void feed(Input input) {
        if (instance != null) {
            List<Effect> effects = instance.on(input);
            witness.saw(input, effects);
            jobs.abandonBefore(instance.round()).ifPresent(this::warnOfAbandoned);
            effects.forEach(this::perform);
        }
    }

    private void perform(Effect effect) {
        if (effect instanceof Effect.Store store) {
            outbox.store(store.entry());
        } else if (effect instanceof Effect.Outward outward) {
            outbox.add(outward);
        } else if (effect instanceof Effect.SetTimer timer) {
            actions.add(new RoundAction.SetTimer(timer.delay(), new RoundEvent.TimedOut(timer.timeout())));
        } else if (effect instanceof Effect.Build build) {
            jobs.start(new RoundAction.Build(build.round()));
        } else if (effect instanceof Effect.Check check) {
            jobs.start(new RoundAction.Check(check.block(), check.repeated()));
        } else if (effect instanceof Effect.Refused refused) {
            warnOfRefusal(refused.message(), refused.reason());
        } else if (effect instanceof Effect.Equivocation proof) {
            if (equivocators.add(proof.first().signer())) {
                actions.add(new RoundAction.KeepEvidence(proof));
            }
        } else {
            throw new ForgottenCase(effect);
        }
    }

    private void flush() {
        for (Effect.Outward effect : outbox.release()) {
            if (effect instanceof Effect.Send send) {
                actions.add(new RoundAction.Send(send.message(), send.again()));
            } else if (effect instanceof Effect.SendTo send) {
                actions.add(new RoundAction.SendTo(send.validator(), send.message(), send.again()));
            } else if (effect instanceof Effect.Finalise finalise) {
                actions.add(new RoundAction.Append(finalise.block()));
            } else {
                throw new ForgottenCase(effect);
            }
        }
        List<LogEntry> entries = outbox.startWrite();
        if (!entries.isEmpty()) {
            actions.add(new RoundAction.Write(entries));
        }
    }

    private void warnOfAbandoned(RoundAction.Job job) {
        if (job instanceof RoundAction.Check check) {
            int round = check.block().round();
            Address proposer = committee.proposer(round);
            warn(proposer, "round %d ended before the block from %s was checked".formatted(round, proposer));
        } else {
            warn(signer.address(), "its round ended before this validator's block was built");
        }
    }

    private void warnOfRefusal(Message message, String reason) {
        warn(
                message.sender(),
                "refused a %s for round %d from %s: %s"
                        .formatted(message.type(), message.round(), message.sender(), reason));
    }

    private void warn(Address about, String problem) {
        if (warnings.mayWarnOf(about)) {
            actions.add(new RoundAction.Warn(problem));
        }
    }
}
