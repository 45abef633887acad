package io.galata.simulator;

import io.galata.protocol.header.IbftBlock;
import io.galata.protocol.sync.SyncDriver;
import io.galata.simulator.Saboteur.Ploy;
import io.galata.simulator.Violation.Property;
import java.time.Duration;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.function.BooleanSupplier;

/**
 * The plot in which validators come back with databases that have gone back. Only the catch-up gate keeps them from
 * signing old heights again, so the survivors are as slow and as hard to reach as the gate claims to bear.
 */
final class Restore {
    private static final long POLL = 100;
    private static final long DEADLINE = Duration.ofMinutes(10).toMillis();
    private static final long PATIENCE_WITH_A_CHAIN = 2_000;

    /** For a status to be asked for and answered. */
    private static final long STATUS_MARGIN = 1_000;

    private static final long LOST = 2 * SyncDriver.REQUEST_TIMEOUT.toMillis();
    private static final long SLOW_ANSWER = SyncDriver.REQUEST_TIMEOUT.toMillis() - 200;

    /** After two lost requests, it still comes while a stranger's claim is believed. */
    private static final long STRANGERS_SLOW_ANSWER = 8_000;

    /** Longer than a stranger's claim is believed without a new block. */
    private static final long LONG_TROUBLE = 35_000;

    /** More lost answers than the gate bears from one peer. */
    private static final int MANY = 4;

    private static final long MOST_SKEW = 30_000;

    private final World world;
    private final Dice dice;
    private final List<Node> victims = new ArrayList<>();
    private final List<Node> survivors = new ArrayList<>();

    private boolean onlyAStrangerSurvives;
    private long cutUntil;

    Restore(World world) {
        this.world = world;
        this.dice = world.dice;
    }

    Liveness stage(List<Node> validators) {
        int faults = Keys.validators(validators.size()).faultsTolerated();
        onlyAStrangerSurvives = validators.size() == 1 || dice.chance(40);
        boolean drips =
                faults > 0 && !onlyAStrangerSurvives && !world.setup.variant().mayBeOnDemand() && dice.chance(25);
        if (drips) {
            new Saboteur(world, dice.some(1, validators), Ploy.DRIP).takeOver();
        }
        List<Node> honest = validators.stream().filter(Node::isHonest).toList();
        if (onlyAStrangerSurvives) {
            victims.addAll(honest);
            survivors.add(world.addNode(validators.size()));
        } else {
            victims.addAll(dice.some(drips ? 1 : dice.between(honest.size() / 2, honest.size() - 1), honest));
            honest.stream().filter(node -> !victims.contains(node)).forEach(survivors::add);
        }
        long height = dice.between(2, 4);
        victims.forEach(node -> node.stopsAt = height);
        world.busy = true;
        world.nodes.forEach(Node::start);
        if (!drips) {
            world.clock.at(SyncRunner.PATIENCE_WHEN_EMPTY.toMillis() - STATUS_MARGIN, this::checkStarted);
        }

        Liveness liveness =
                new Liveness(world, world.nodes.stream().filter(Node::isHonest).toList(), 0);
        once(() -> victims.stream().allMatch(node -> node.process == null), () -> {
            world.busy = false;
            restore(height, drips);
            once(
                    () -> world.clock.now() > cutUntil
                            && victims.stream().allMatch(node -> node.disk.head() >= height && !node.disk.away),
                    () -> endTrouble(liveness));
        });
        return liveness;
    }

    /** Patience is for peers that do not answer. */
    private void checkStarted() {
        if (world.referee.height() == 0) {
            throw new Violation(Property.RECOVERY, "there is no block yet, though every node answered from the start");
        }
    }

    private void restore(long height, boolean drips) {
        for (Node victim : victims) {
            survivors.forEach(survivor -> bringLevel(survivor, victim));
        }
        boolean keepsLog = !drips && dice.chance(15);
        boolean empty = dice.chance(50);
        // A clock from before the genesis makes every block look new, and the gate bears it only if the first answer is
        // whole.
        boolean clockReset = empty && !drips && dice.chance(30);
        world.blocksPerAnswer = clockReset ? world.blocksPerAnswer : dice.oneOf(List.of(1, 2, world.blocksPerAnswer));
        for (Node victim : victims) {
            victim.stopsAt = Long.MAX_VALUE;
            victim.forgotten = keepsLog ? 0 : victim.disk.head();
            victim.disk.reopen(world.genesis, empty ? 0 : dice.between(1, height - 1));
            if (!keepsLog) {
                victim.disk.loseLog();
            }
            victim.skew = clockReset ? -Duration.ofDays(1).toMillis() : -dice.between(0, MOST_SKEW);
            world.trace.note(
                    victim,
                    () -> "has its " + (keepsLog ? "journal" : "database") + " put back to block "
                            + victim.disk.head());
        }
        if (!drips) {
            long patience = empty ? SyncRunner.PATIENCE_WHEN_EMPTY.toMillis() : PATIENCE_WITH_A_CHAIN;
            long longest = patience - STATUS_MARGIN;
            cutOffSurvivors(keepsLog ? 3 * patience : dice.chance(60) ? longest : dice.between(0, longest));
            hinderDownloads(empty);
        }
        victims.forEach(Node::start);
    }

    /** The gate can protect only what some survivor has. */
    private static void bringLevel(Node survivor, Node victim) {
        List<IbftBlock> missing = victim.disk.blocksFrom(survivor.disk.head() + 1, Conduct.BLOCKS_PER_ANSWER);
        if (survivor.process != null && !missing.isEmpty()) {
            NodeProcess process = survivor.process;
            missing.forEach(block -> process.journal(block, "is handed"));
            process.announce();
        }
    }

    private void cutOffSurvivors(long millis) {
        Network.Cut cut = Network.partition(survivors);
        world.trace.note("world", () -> "for " + millis + " ms: " + survivors + " cut off from the rest");
        world.network.cut(cut);
        cutUntil = world.clock.now() + millis;
        world.clock.at(cutUntil, () -> world.network.mend(cut));
    }

    private void hinderDownloads(boolean empty) {
        int borne = empty && dice.chance(70) ? 2 : 0;
        long delay =
                dice.chance(60) ? (onlyAStrangerSurvives ? STRANGERS_SLOW_ANSWER : SLOW_ANSWER) : dice.between(0, 500);
        int witnesses = onlyAStrangerSurvives ? 0 : survivors.size();
        boolean isBeyondDoubt = witnesses > world.genesis.tally().validators().faultsTolerated();
        int lost = isBeyondDoubt && delay != SLOW_ANSWER ? MANY : borne;
        int ownTrouble = onlyAStrangerSurvives ? dice.between(0, 3) : -1;
        for (Node victim : victims) {
            Map<Node, Integer> answers = new HashMap<>();
            victim.downloadDelay =
                    peer -> !survivors.contains(peer) ? 0 : answers.merge(peer, 1, Integer::sum) <= lost ? LOST : delay;
            if (ownTrouble == 0) {
                victim.disk.stall(LONG_TROUBLE);
            } else if (ownTrouble == 1) {
                victim.disk.away = true;
                world.clock.after(LONG_TROUBLE, () -> victim.disk.away = false);
            }
        }
    }

    private void endTrouble(Liveness liveness) {
        for (Node victim : victims) {
            victim.skew = 0;
            victim.downloadDelay = peer -> 0;
        }
        world.blocksPerAnswer = Conduct.BLOCKS_PER_ANSWER;
        Script.reachGst(world, liveness);
    }

    private void once(BooleanSupplier condition, Runnable action) {
        if (condition.getAsBoolean()) {
            action.run();
        } else if (world.clock.now() > DEADLINE) {
            throw new Violation(Property.LIVENESS, victims + " have not reached the others' height in ten minutes");
        } else {
            world.clock.after(POLL, () -> once(condition, action));
        }
    }
}
