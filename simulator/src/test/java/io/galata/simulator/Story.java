package io.galata.simulator;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.List;
import java.util.function.BooleanSupplier;
import java.util.stream.IntStream;

/** A world whose validators all run, for a test to tell a story in. */
record Story(World world, List<Node> nodes) {
    static Story of(Setup setup) {
        World world = new World(setup, new Dice(1), true);
        List<Node> nodes =
                IntStream.range(0, setup.validators()).mapToObj(world::addNode).toList();
        nodes.forEach(Node::start);
        return new Story(world, nodes);
    }

    /** How long it takes every running node to have the block. */
    long runToHeight(long height) {
        return runUntil(() -> nodes.stream().allMatch(node -> node.process == null || node.disk.head() >= height));
    }

    long runUntil(BooleanSupplier condition) {
        long start = world.clock.now();
        world.clock.runUntil(() -> condition.getAsBoolean() || world.clock.now() - start > 300_000);
        assertThat(condition.getAsBoolean())
                .as(() -> String.join("\n", world.trace.lines()))
                .isTrue();
        return world.clock.now() - start;
    }

    void runFor(long millis) {
        long end = world.clock.now() + millis;
        world.clock.at(end, () -> {});
        world.clock.runUntil(() -> world.clock.now() >= end);
    }
}
