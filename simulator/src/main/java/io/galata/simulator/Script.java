package io.galata.simulator;

import io.galata.protocol.header.Vote;
import io.galata.protocol.validators.ValidatorSet;
import io.galata.simulator.Saboteur.Ploy;
import java.util.ArrayList;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Set;
import java.util.stream.IntStream;

/** Draws a run's cast and plot from its dice: who votes for what, who is Byzantine, who stays dead, and when GST is. */
final class Script {
    private static final int USUAL_LATEST_GST = 16_000;
    private static final int LATEST_GST = 60_000;
    private static final int RESTORE_PERCENT = 8;
    private static final int CALM_SABOTAGE_PERCENT = 10;
    private static final int SABOTAGE_PERCENT = 8;
    private static final int CALM_BLOCKS = 5;

    private final World world;
    private final Dice dice;
    private final int size;

    Script(World world) {
        this.world = world;
        this.dice = world.dice;
        this.size = world.setup.validators();
    }

    /** Puts everything on the clock, and returns the judge of the run's end. */
    Liveness stage() {
        List<Node> validators =
                IntStream.range(0, size).mapToObj(world::addNode).toList();
        if (world.setup.isTimely() && dice.chance(RESTORE_PERCENT)) {
            return new Restore(world).stage(validators);
        }
        int faults = Keys.validators(size).faultsTolerated();
        if (world.setup.isTimely() && faults > 0 && dice.chance(CALM_SABOTAGE_PERCENT)) {
            return stageCalmSabotage(validators, mostly(faults));
        }
        return stageMishaps(validators);
    }

    /** GST is now: the network is calm, and every node has work. */
    static void reachGst(World world, Liveness liveness) {
        world.trace.note("world", () -> "GST");
        world.busy = true;
        world.nodes.forEach(Node::receiveTransaction);
        liveness.begin();
    }

    /** With nothing else wrong, the run is held to tighter bounds. One saboteur has an early turn. */
    private Liveness stageCalmSabotage(List<Node> validators, int count) {
        Set<Node> traitors = new LinkedHashSet<>(List.of(validators.get(dice.between(0, 2))));
        traitors.addAll(dice.some(count - 1, validators));
        Ploy ploy = dice.oneOf(List.of(Ploy.values()));
        new Saboteur(world, List.copyOf(traitors), ploy).takeOver();
        int spare = size - Keys.validators(size).quorum() - traitors.size();
        List<Node> dead = validators.stream()
                .filter(Node::isHonest)
                .limit(ploy == Ploy.VANISH ? spare : 0)
                .toList();
        List<Node> alive =
                validators.stream().filter(node -> !dead.contains(node)).toList();
        world.inspector.expectsPromptBlocks = dead.isEmpty();
        alive.forEach(Node::start);
        Liveness liveness =
                new Liveness(world, alive.stream().filter(Node::isHonest).toList(), CALM_BLOCKS);
        world.clock.at(0, () -> reachGst(world, liveness));
        return liveness;
    }

    private Liveness stageMishaps(List<Node> validators) {
        List<Vote> votes = drawVotes(validators);

        // The paper's assumptions must hold in every set that the votes can lead to.
        int fewest = size - (int) votes.stream().filter(vote -> !vote.add()).count();
        ValidatorSet smallest = Keys.validators(fewest);
        List<Node> faulty = dice.some(mostly(fewest - smallest.quorum()), validators);
        int traitors = dice.chance(70) ? mostly(Math.min(faulty.size(), smallest.faultsTolerated())) : 0;
        List<Node> dead = faulty.subList(traitors, faulty.size());
        List<Node> correct =
                world.nodes.stream().filter(node -> !faulty.contains(node)).toList();
        if (traitors > 0 && dice.chance(SABOTAGE_PERCENT)) {
            Ploy ploy = dice.oneOf(List.of(
                    Ploy.FLIP_A_BIT, Ploy.PROPOSE_COSTLY_BLOCKS, Ploy.DRAG_THE_GAS_LIMIT, Ploy.STARVE, Ploy.BORROW));
            new Saboteur(world, faulty.subList(0, traitors), ploy).takeOver();
        } else if (traitors > 0) {
            new Adversary(world, faulty.subList(0, traitors)).takeOver();
        }
        world.nodes.forEach(node -> node.wishes = votes);

        long gst = dice.between(1_000, dice.chance(90) ? USUAL_LATEST_GST : LATEST_GST);
        world.trace.note("setup", () -> "GST at " + gst + " ms; dead from then on: " + dead);
        Liveness liveness = new Liveness(world, correct, votes.isEmpty() ? 0 : size / 2 + 3);
        new Mishaps(world, gst).schedule();
        if (world.setup.isVaried()) {
            scheduleTransactions(gst);
        }
        world.nodes.forEach(node -> world.clock.at(dice.between(0, 200), node::start));
        dead.forEach(node -> world.clock.at(dice.between(0, gst), node::crash));
        world.clock.at(gst, () -> {
            world.nodes.stream().filter(node -> !dead.contains(node)).forEach(Node::start);
            dead.forEach(Node::crash);
            reachGst(world, liveness);
        });
        return liveness;
    }

    /** Each reaches one node, or some. */
    private void scheduleTransactions(long gst) {
        for (int left = dice.between(0, 8); left > 0; left--) {
            List<Node> reached = dice.some(dice.chance(30) ? 1 : dice.between(1, world.nodes.size()), world.nodes);
            world.clock.at(dice.between(0, gst), () -> reached.forEach(Node::receiveTransaction));
        }
    }

    private List<Vote> drawVotes(List<Node> validators) {
        List<Vote> votes = new ArrayList<>();
        if (dice.chance(12)) {
            votes.add(new Vote(world.addNode(size).address(), true));
        }
        if (size > 1 && dice.chance(12)) {
            votes.add(new Vote(dice.oneOf(validators).address(), false));
        }
        return votes;
    }

    /** The limit is where the faults are. */
    private int mostly(int limit) {
        return dice.chance(65) ? limit : dice.between(0, limit);
    }
}
