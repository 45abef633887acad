package io.galata.simulator;

import io.galata.protocol.chain.ChainTip;
import io.galata.protocol.header.IbftBlock;
import io.galata.protocol.header.Vote;
import io.galata.protocol.instance.Effect;
import io.galata.protocol.instance.Input;
import io.galata.protocol.instance.Instance;
import io.galata.protocol.instance.LogEntry;
import io.galata.protocol.instance.Outbox;
import io.galata.protocol.instance.RoundTimeouts;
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

/** Plays the round actor's part: feeds one instance of Algorithm 2, and carries out its effects. */
final class InstanceRunner {
    private static final int SLOWEST_EXECUTION = 10;

    /** Recovering signatures is slow, so only this share of honest messages and proofs is read back from bytes. */
    private static final int READ_BACK_PERCENT = 2;

    private final World world;
    private final Node node;
    private final NodeProcess process;
    private final ChainTip parent;
    private final Committee committee;
    private final Instance instance;
    private final Outbox outbox = new Outbox();
    private final Map<Class<?>, Long> latestTimers = new HashMap<>();

    private List<LogEntry> beingWritten = List.of();
    private int roundsGivenUp;
    private boolean stopped;

    InstanceRunner(World world, Node node, NodeProcess process) {
        this.world = world;
        this.node = node;
        this.process = process;
        this.parent = node.disk.tip();
        this.committee = parent.committee();
        this.instance = new Instance(
                committee, new RoundTimeouts(parent.config().requestTimeout()), node.key, node.disk.load(height()));
    }

    long height() {
        return parent.number() + 1;
    }

    int round() {
        return instance.progress().round();
    }

    /** How many rounds this instance has left as deserted. */
    int roundsGivenUp() {
        return roundsGivenUp;
    }

    /** Of a write that is under way, any first part may have become durable. */
    void stop() {
        stopped = true;
        if (!beingWritten.isEmpty()) {
            beingWritten.subList(0, world.dice.between(0, beingWritten.size())).forEach(node.disk::store);
        }
    }

    void deliver(Message message) {
        Aggregates aggregates = new Aggregates(committee);
        Optional<String> refusal = aggregates.concern(message)
                ? world.blsVerdicts.computeIfAbsent(message, aggregates::refuse)
                : Optional.empty();
        Input received = new Input.Received(message);
        refusal.ifPresentOrElse(reason -> perform(new Effect.Refused(message, reason), received), () -> feed(received));
    }

    void lookForWork() {
        if (parent.untilHeartbeat().isPresent()) {
            Work transactions = node.hasTransaction || world.busy ? Work.TRANSACTIONS : Work.NONE;
            Work work = vote().isPresent() ? Work.VOTE : transactions;
            execute(() -> new Input.WorkFound(work));
        }
    }

    void feed(Input input) {
        List<Effect> effects = instance.on(input);
        if (!effects.isEmpty()) {
            effects.forEach(effect -> perform(effect, input));
            flush();
        }
    }

    private void perform(Effect effect, Input cause) {
        if (effect instanceof Effect.Store store) {
            noteSigning(store.entry().message(), cause);
            outbox.store(store.entry());
        } else if (effect instanceof Effect.Send || effect instanceof Effect.Finalise) {
            outbox.add(effect);
        } else if (effect instanceof Effect.SetTimer timer) {
            setTimer(timer);
        } else if (effect instanceof Effect.Build build) {
            execute(() -> new Input.BlockBuilt(build(build.round())));
        } else if (effect instanceof Effect.Check check) {
            IbftBlock block = check.block();
            execute(() ->
                    new Input.BlockChecked(block.digest(), Blocks.refuseProposed(parent, block, node.wallClock())));
        } else if (effect instanceof Effect.Refused refused) {
            Message message = refused.message();
            world.trace.note(
                    node,
                    () -> "refuses %s from %s: %s"
                            .formatted(Trace.describe(message), Keys.nameOf(message.sender()), refused.reason()));
            // An honest block can fail its check, by a wrong clock.
            if (!(cause instanceof Input.BlockChecked)) {
                world.referee.refused(node, refused);
            }
        } else if (effect instanceof Effect.Equivocation proof) {
            world.trace.note(
                    node, () -> "has proof that " + Keys.nameOf(proof.first().signer()) + " equivocated");
            world.referee.accused(node, proof);
        }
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

    private void setTimer(Effect.SetTimer timer) {
        Class<?> kind = timer.timeout().getClass();
        Long serial = latestTimers.merge(kind, 1L, Long::sum);
        after(timer.delay().toMillis(), () -> {
            if (serial.equals(latestTimers.get(kind))) {
                feed(timer.timeout());
            }
        });
    }

    private void execute(Supplier<Input> work) {
        after(world.dice.between(1, SLOWEST_EXECUTION), () -> feed(work.get()));
    }

    private IbftBlock build(int round) {
        IbftBlock block = world.blocks.build(parent, node.address(), round, vote().orElse(null), node.wallClock());
        if (node.hasTransaction) {
            world.blocks.noteTransactions(block);
        }
        return block;
    }

    private Optional<Vote> vote() {
        return node.wishes.stream()
                .filter(wish -> parent.tally().isWorthCasting(node.address(), wish))
                .findFirst();
    }

    private void flush() {
        for (Effect effect : outbox.release()) {
            if (effect instanceof Effect.Send send) {
                send(send);
            } else if (effect instanceof Effect.Finalise finalise) {
                finalise(finalise.block());
            }
        }
        List<LogEntry> entries = outbox.startWrite();
        if (!entries.isEmpty()) {
            beingWritten = entries;
            afterWrite(() -> written(entries));
        }
    }

    private void written(List<LogEntry> entries) {
        if (node.disk.away) {
            process.instanceFailed();
            return;
        }
        entries.forEach(node.disk::store);
        beingWritten = List.of();
        if (node.crashesAfterWriting.test(entries)) {
            node.crash();
        } else {
            outbox.written();
            flush();
        }
    }

    private void send(Effect.Send send) {
        world.referee.sent(node, committee, send.message());
        if (!send.again() && world.dice.chance(READ_BACK_PERCENT)) {
            Referee.checkReadsBack(node, committee, send.message());
        }
        node.conduct.multicast(world.network, node, send);
    }

    private void finalise(IbftBlock block) {
        if (world.dice.chance(READ_BACK_PERCENT)) {
            world.blocks.refuseFinalised(parent, block).ifPresent(reason -> {
                throw new Violation(Property.HONESTY, node + " finalised " + Trace.describe(block) + ", but " + reason);
            });
        }
        afterWrite(() -> {
            if (node.disk.away) {
                after(NodeProcess.RETRY, () -> finalise(block));
            } else {
                process.append(block, "finalises");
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
