package io.galata.simulator;

import io.galata.ethereum.lang.ForgottenCase;
import io.galata.protocol.chain.BlockTemplate;
import io.galata.protocol.chain.ChainTip;
import io.galata.protocol.driver.RoundAction;
import io.galata.protocol.driver.RoundDriver;
import io.galata.protocol.driver.RoundEvent;
import io.galata.protocol.header.IbftBlock;
import io.galata.protocol.header.Vote;
import io.galata.protocol.instance.Effect;
import io.galata.protocol.instance.Input;
import io.galata.protocol.instance.LogEntry;
import io.galata.protocol.instance.Work;
import io.galata.protocol.message.Aggregates;
import io.galata.protocol.message.Message;
import io.galata.protocol.message.Message.RoundChange;
import io.galata.protocol.validators.Committee;
import io.galata.simulator.Violation.Property;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.function.Supplier;

/** Carries out the actions of one {@link RoundDriver} on the simulated disk, network and clock. */
final class InstanceRunner {
    private static final int SLOWEST_JOB = 10;

    /** Recovering signatures is slow, so only this share of honest messages and proofs is read back from bytes. */
    private static final int READ_BACK_PERCENT = 2;

    private final World world;
    private final Node node;
    private final NodeProcess process;
    private final ChainTip parent;
    private final RoundDriver driver;
    private final Committee committee;
    private final Map<Class<?>, Long> latestTimers = new HashMap<>();

    private List<LogEntry> beingWritten = List.of();
    private int jobsCancelled;
    private int roundsGivenUp;
    private boolean stopped;

    InstanceRunner(World world, Node node, NodeProcess process, ChainTip parent) {
        this.world = world;
        this.node = node;
        this.process = process;
        this.parent = parent;
        this.driver = new RoundDriver(
                parent, node.key, (input, effects) -> effects.forEach(effect -> witness(effect, input)));
        this.committee = driver.committee();
        driver.start().forEach(this::perform);
    }

    long height() {
        return committee.height();
    }

    boolean hasInstance() {
        return driver.progress().isPresent();
    }

    int round() {
        return driver.progress().orElseThrow().round();
    }

    /** How many rounds this instance has left as deserted. */
    int roundsGivenUp() {
        return roundsGivenUp;
    }

    /** Of a write that is under way, any first part may have become durable. */
    void stop() {
        stopped = true;
        cancelJob();
        if (!beingWritten.isEmpty()) {
            beingWritten
                    .subList(0, world.dice.between(0, beingWritten.size()))
                    .forEach(entry -> node.disk.store(committee, entry));
        }
    }

    void deliver(Message message) {
        drive(new RoundEvent.Delivered(message));
    }

    void lookForWork() {
        drive(new RoundEvent.WorkArrived());
    }

    private void drive(RoundEvent event) {
        driver.on(event).forEach(this::perform);
    }

    private void perform(RoundAction action) {
        if (action instanceof RoundAction.Send send) {
            checkSent(send.message(), send.again());
            node.conduct.multicast(world.network, node, new Effect.Send(send.message(), send.again()));
        } else if (action instanceof RoundAction.SendTo send) {
            checkSent(send.message(), send.again());
            node.conduct.send(world.network, node, new Effect.SendTo(send.validator(), send.message(), send.again()));
        } else if (action instanceof RoundAction.SetTimer timer) {
            setTimer(timer);
        } else if (action instanceof RoundAction.LoadLog) {
            after(world.dice.between(0, node.disk.slowestWrite / 10), this::load);
        } else if (action instanceof RoundAction.Write write) {
            beingWritten = write.entries();
            afterWrite(this::written);
        } else if (action instanceof RoundAction.Append append) {
            finalise(append.block());
        } else if (action instanceof RoundAction.Verify verify) {
            after(0, () -> verify(verify.message()));
        } else if (action instanceof RoundAction.FindWork) {
            runJob(0, () -> new RoundEvent.Looked(findWork()));
        } else if (action instanceof RoundAction.Build build) {
            runJob(0, () -> new RoundEvent.Built(build(build.round())));
        } else if (action instanceof RoundAction.Check check) {
            runJob(Bodies.cost(check.block()), () -> new RoundEvent.Checked(check.block(), check(check)));
        } else if (action instanceof RoundAction.CancelJob) {
            cancelJob();
        } else if (action instanceof RoundAction.Warn warn) {
            world.trace.note(node, () -> "warns: " + warn.problem());
        } else if (action instanceof RoundAction.KeepEvidence evidence) {
            world.trace.note(
                    node,
                    () -> "has proof that "
                            + Keys.nameOf(evidence.proof().first().signer()) + " equivocated");
        } else {
            throw new ForgottenCase(action);
        }
    }

    private void witness(Effect effect, Input cause) {
        if (effect instanceof Effect.Store store) {
            noteSigning(store.entry().message(), cause);
        } else if (effect instanceof Effect.Refused refused) {
            if (!(cause instanceof Input.BlockChecked)) {
                noteRefusal(refused);
            }
        } else if (effect instanceof Effect.Equivocation proof) {
            world.referee.accused(node, proof);
        } else if (effect instanceof Effect.Outward
                || effect instanceof Effect.SetTimer
                || effect instanceof Effect.Build
                || effect instanceof Effect.Check) {
            // These come again as the driver's actions.
        } else {
            throw new ForgottenCase(effect);
        }
    }

    private void noteRefusal(Effect.Refused refused) {
        Message message = refused.message();
        world.trace.note(
                node,
                () -> "refuses %s from %s: %s"
                        .formatted(Trace.describe(message), Keys.nameOf(message.sender()), refused.reason()));
        world.referee.refused(node, refused);
    }

    private void noteSigning(Message message, Input cause) {
        boolean givesUp = message instanceof RoundChange && cause instanceof Input.ResendDue;
        boolean timesOut = message instanceof RoundChange && cause instanceof Input.RoundExpired;
        if (givesUp) {
            roundsGivenUp++;
        }
        String why = givesUp ? "finds its round deserted and " : timesOut ? "times out and " : "";
        world.trace.note(node, () -> why + "signs " + Trace.describe(message));
    }

    private void setTimer(RoundAction.SetTimer timer) {
        Class<?> kind = timer.alarm().kind();
        Long serial = latestTimers.merge(kind, 1L, Long::sum);
        after(timer.delay().toMillis(), () -> {
            if (serial.equals(latestTimers.get(kind))) {
                drive(timer.alarm());
            }
        });
    }

    private void verify(Message message) {
        Optional<String> refusal = world.blsVerdicts.computeIfAbsent(message, new Aggregates(committee)::refuse);
        refusal.ifPresent(reason -> noteRefusal(new Effect.Refused(message, reason)));
        drive(new RoundEvent.Verified(message, refusal));
    }

    /** A node has one thread for blocks, so a job that is not cancelled holds up the next. */
    private void runJob(long cost, Supplier<RoundEvent> job) {
        long now = world.clock.now();
        int cancelledBefore = jobsCancelled;
        process.blockThreadFreeAt =
                Math.max(now, process.blockThreadFreeAt) + cost + world.dice.between(1, SLOWEST_JOB);
        after(process.blockThreadFreeAt - now, () -> {
            if (jobsCancelled == cancelledBefore) {
                drive(job.get());
            }
        });
    }

    private void cancelJob() {
        jobsCancelled++;
        process.blockThreadFreeAt = 0;
    }

    private Work findWork() {
        Work transactions = node.hasTransaction || world.busy ? Work.TRANSACTIONS : Work.NONE;
        return vote().isPresent() ? Work.VOTE : transactions;
    }

    private IbftBlock build(int round) {
        BlockTemplate template =
                new BlockTemplate(parent, parent.nextTimestamp(node.wallClock().getEpochSecond()), node.targetGasLimit);
        return world.blocks.build(
                template, node.address(), round, vote().orElse(null), node.hasTransaction ? Bodies.PAYMENT : List.of());
    }

    private Optional<Vote> vote() {
        return node.wishes.stream()
                .filter(wish -> parent.tally().isWorthCasting(node.address(), wish))
                .findFirst();
    }

    private Optional<String> check(RoundAction.Check check) {
        Optional<String> refusal = Blocks.refuseProposed(parent, check.block(), check.repeated(), node.wallClock());
        if (refusal.isPresent()) {
            world.inspector.refused(node, parent, check);
        }
        return refusal;
    }

    private void load() {
        if (node.disk.away) {
            process.logFailed(parent);
        } else {
            drive(new RoundEvent.Loaded(node.disk.load(committee), node.wallClock()));
            world.onProgress.run();
        }
    }

    private void written() {
        if (node.disk.away) {
            process.logFailed(parent);
            return;
        }
        List<LogEntry> entries = beingWritten;
        entries.forEach(entry -> node.disk.store(committee, entry));
        beingWritten = List.of();
        if (node.crashesAfterWriting.test(entries)) {
            node.crash();
        } else {
            drive(new RoundEvent.Written());
        }
    }

    private void checkSent(Message message, boolean again) {
        world.referee.sent(node, committee, message);
        if (!again && world.dice.chance(READ_BACK_PERCENT)) {
            Referee.checkReadsBack(node, committee, message);
        }
    }

    private void finalise(IbftBlock block) {
        if (world.dice.chance(READ_BACK_PERCENT)) {
            world.blocks.refuseFinalised(parent, block).ifPresent(reason -> {
                throw new Violation(Property.HONESTY, node + " finalised " + Trace.describe(block) + ", but " + reason);
            });
        }
        afterWrite(() -> {
            if (node.disk.away) {
                drive(new RoundEvent.AppendFailed(block));
            } else {
                process.journal(block, "finalises");
                process.announce();
            }
        });
    }

    private void afterWrite(Runnable action) {
        after(world.dice.between(1, node.disk.slowestWrite), action);
    }

    private void after(long delay, Runnable action) {
        world.clock.after(delay, () -> {
            if (!stopped) {
                action.run();
            }
        });
    }
}
