package io.galata.simulator;

import io.galata.protocol.chain.ChainTip;
import io.galata.protocol.config.ChainConfig;
import io.galata.protocol.config.ConfigEdit;
import io.galata.protocol.message.MessageType;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.function.Supplier;

/** What goes wrong before GST through nobody's malice. All of it is over by then, except that nodes may be down. */
final class Mishaps {
    private static final int MOST_MISHAPS = 7;
    private static final long MOST_SKEW = 30_000;

    /** Well within the drift that a proposed timestamp is allowed. */
    private static final int LASTING_SKEW = 200;

    private final World world;
    private final Dice dice;
    private final long gst;

    Mishaps(World world, long gst) {
        this.world = world;
        this.dice = world.dice;
        this.gst = gst;
    }

    void schedule() {
        List<Runnable> kinds = List.of(
                this::weather,
                this::partition,
                this::partition,
                this::oneWayPartition,
                this::lostStep,
                this::stormyRounds,
                this::crash,
                this::crashBeforeSending,
                this::databaseAway,
                this::slowDisk,
                this::genesisEdit,
                this::skew);
        for (int left = dice.between(1, MOST_MISHAPS); left > 0; left--) {
            Runnable mishap = dice.oneOf(kinds);
            world.clock.at(dice.between(0, gst - 1), mishap);
        }
        world.clock.at(gst, this::setClocksRight);
    }

    private void weather() {
        Network.Weather weather =
                new Network.Weather(dice.between(0, 60), dice.between(0, 30), dice.between(0, 5_000), gst);
        world.network.weather = weather;
        during(
                () -> "%s%% loss, %s%% duplication and delays of up to %s ms"
                        .formatted(weather.lossPercent(), weather.duplicatePercent(), weather.mostDelay()),
                () -> world.network.weather = Network.Weather.CALM);
    }

    private void partition() {
        List<Node> side = dice.chance(50) ? dice.some(world.nodes.size() / 2, world.nodes) : someNodes();
        cut(() -> side + " cut off from the rest", Network.partition(side));
    }

    private void oneWayPartition() {
        List<Node> senders = someNodes();
        List<Node> receivers = someNodes();
        cut(
                () -> "nothing gets from " + senders + " to " + receivers,
                (from, to, message) -> senders.contains(from) && receivers.contains(to));
    }

    /** Leaves rounds half done, which random loss seldom does: some prepared or finalised, and the others not. */
    private void lostStep() {
        MessageType type = dice.oneOf(List.of(MessageType.values()));
        List<Node> deaf = dice.some(world.nodes.size() - dice.between(0, world.nodes.size() / 2), world.nodes);
        cut(
                () -> "no " + type + " gets to " + deaf,
                (from, to, message) -> message != null && message.type() == type && deaf.contains(to));
    }

    /** Every round fails in a way of its own, so that validators come to hold certificates for different blocks. */
    private void stormyRounds() {
        List<Node> minority = dice.some(world.nodes.size() / 3, world.nodes);
        Map<List<Long>, Network.Cut> fates = new HashMap<>();
        Network.Cut storm = (from, to, message) -> message != null
                && fates.computeIfAbsent(
                                List.of(message.height(), (long) message.round()), round -> fateOfRound(minority))
                        .drops(from, to, message);
        world.trace.note(
                "world", () -> "until GST: each round loses Prepares, Commits or the Round-Changes of " + minority);
        world.network.cut(storm);
        world.clock.at(gst - 1, () -> world.network.mend(storm));
    }

    private Network.Cut fateOfRound(List<Node> minority) {
        List<Node> majority =
                world.nodes.stream().filter(node -> !minority.contains(node)).toList();
        List<Node> preparing = dice.oneOf(List.of(minority, majority));
        List<Node> finalising = dice.some(dice.chance(15) ? 1 : 0, world.nodes);
        List<Node> unheard = dice.oneOf(List.of(minority, List.of()));
        return (from, to, message) -> message != null
                && switch (message.type()) {
                    case PREPARE -> !preparing.contains(to);
                    case COMMIT -> !finalising.contains(to);
                    case ROUND_CHANGE -> unheard.contains(from);
                    case PROPOSAL, FETCH, SUPPLY, DEMAND -> false;
                };
    }

    private void crash() {
        for (Node node : someNodes()) {
            world.clock.at(Math.min(world.clock.now() + dice.between(0, 50), gst - 1), () -> {
                node.crash();
                restartLater(node);
            });
        }
    }

    private void crashBeforeSending() {
        List<Node> nodes = someNodes();
        for (Node node : nodes) {
            node.crashesAfterWriting = entries -> {
                boolean crashes = dice.chance(30);
                if (crashes) {
                    restartLater(node);
                }
                return crashes;
            };
        }
        during(
                () -> nodes + " may crash between record and send",
                () -> nodes.forEach(node -> node.crashesAfterWriting = entries -> false));
    }

    private void databaseAway() {
        List<Node> nodes = someNodes();
        nodes.forEach(node -> node.disk.away = true);
        during(() -> "the databases of " + nodes + " are away", () -> nodes.forEach(node -> node.disk.away = false));
    }

    private void slowDisk() {
        List<Node> nodes = someNodes();
        nodes.forEach(node -> node.disk.slowestWrite = Disk.SLOW_WRITE);
        during(
                () -> "the disks of " + nodes + " are slow",
                () -> nodes.forEach(node -> node.disk.slowestWrite = Disk.USUAL_WRITE));
    }

    /** The operators stop every node to change the wire at the next block, or the one after. All take the edit, or none. */
    private void genesisEdit() {
        long block =
                world.nodes.stream().mapToLong(node -> node.disk.head()).max().orElseThrow() + dice.between(1, 2);
        ChainConfig before = world.genesis.config();
        if (block == 1 || !world.setup.isVaried() || !before.transitions().isEmpty()) {
            return;
        }
        ChainTip edited =
                world.setup.withOtherWireFrom(block, before.consensus()).genesis();
        world.nodes.forEach(Node::crash);
        Optional<String> refusal = world.nodes.stream()
                .flatMap(node -> ConfigEdit.refuse(
                        before, edited.config(), node.disk.tip().header().fields())
                        .stream())
                .findFirst();
        world.trace.note(
                "world",
                () -> "an edit to the wire from block " + block
                        + refusal.map(reason -> " is refused: " + reason).orElse(" is taken"));
        if (refusal.isEmpty()) {
            world.genesis = edited;
            world.nodes.forEach(node -> node.disk.reopen(edited, node.disk.head()));
        }
        world.nodes.forEach(this::restartLater);
    }

    private void skew() {
        for (Node node : someNodes()) {
            node.skew = dice.between(-MOST_SKEW, MOST_SKEW);
            world.trace.note(node, () -> "has its clock set " + node.skew + " ms off");
        }
    }

    /** All step up to the fastest that any can have been: no chain can go on while its head is in the future. */
    private void setClocksRight() {
        world.nodes.forEach(node -> node.skew = MOST_SKEW + dice.between(0, LASTING_SKEW));
    }

    private void restartLater(Node node) {
        long restart = world.clock.now() + dice.between(1, dice.chance(60) ? 500 : 10_000);
        if (restart < gst) {
            world.clock.at(restart, node::start);
        }
    }

    private void cut(Supplier<String> what, Network.Cut cut) {
        world.network.cut(cut);
        during(what, () -> world.network.mend(cut));
    }

    private void during(Supplier<String> what, Runnable end) {
        long until = Math.min(gst - 1, world.clock.now() + dice.between(100, 15_000));
        world.trace.note("world", () -> "until " + until + " ms: " + what.get());
        world.clock.at(until, end);
    }

    private List<Node> someNodes() {
        return dice.some(dice.between(1, world.nodes.size()), world.nodes);
    }
}
