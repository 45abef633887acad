package io.galata.simulator;

import io.galata.protocol.header.IbftBlock;
import io.galata.protocol.message.Message;
import java.time.Duration;
import java.util.List;
import java.util.function.BooleanSupplier;
import java.util.function.Consumer;
import java.util.stream.IntStream;

/**
 * A planning question: what does a network of this shape do, and what does it cost?
 *
 * @param down how many of the validators never start; they are spread evenly through the proposer order
 * @param latency one way, between any two nodes
 */
public record Plan(
        Profile profile,
        int validators,
        int down,
        Duration latency,
        int blockPeriodSeconds,
        int requestTimeoutSeconds,
        int blocks) {
    private static final Duration HORIZON = Duration.ofHours(1);

    /**
     * Blocks are empty, and a multicast counts once for each validator that receives it.
     *
     * @param blocks fewer than were asked for if an hour did not bring them
     * @param first when the first block was final; it is due at once
     * @param rounds over all blocks, counting the one that finalised each
     */
    public record Forecast(long blocks, Duration first, Duration last, long rounds, long messages, long bytes) {}

    public Plan {
        Setup.checkValidators(validators);
        require(profile != Profile.MIXED, "a plan is for one profile");
        int spare = validators - Keys.validators(validators).quorum();
        require(down >= 0 && down <= spare, "of " + validators + " validators, 0 to " + spare + " may be down");
        require(!latency.isNegative() && latency.toMillis() <= 10_000, "the latency must be 0 to 10000 ms");
        require(blockPeriodSeconds >= 1 && blockPeriodSeconds <= 600, "the block period must be 1 to 600 s");
        require(requestTimeoutSeconds >= 1 && requestTimeoutSeconds <= 600, "the request timeout must be 1 to 600 s");
        require(blocks >= 1 && blocks <= 1000, "the number of blocks must be 1 to 1000");
    }

    /** @param cancelled ends the run early, as a large one can take minutes */
    public Forecast forecast(BooleanSupplier cancelled) {
        long delay = latency.toMillis();
        Setup setup = new Setup(
                profile, validators, blockPeriodSeconds, requestTimeoutSeconds, Setup.USUAL_EPOCH, delay, delay);
        World world = new World(setup, new Dice(0), false);
        List<Node> live = IntStream.range(0, validators)
                .filter(index -> (index + 1) * down / validators == index * down / validators)
                .mapToObj(world::addNode)
                .toList();
        Traffic traffic = new Traffic(live.size() - 1);
        world.network.tap(traffic);
        live.forEach(Node::start);
        Disk witness = live.get(0).disk;
        BooleanSupplier over = () -> world.clock.now() >= HORIZON.toMillis() || cancelled.getAsBoolean();
        world.clock.runUntil(() -> witness.head() >= 1 || over.getAsBoolean());
        Duration first = Duration.ofMillis(world.clock.now());
        world.clock.runUntil(() -> witness.head() >= blocks || over.getAsBoolean());
        List<IbftBlock> chain = witness.blocksFrom(1, blocks);
        long rounds = chain.stream().mapToLong(block -> block.round() + 1L).sum();
        return new Forecast(
                chain.size(), first, Duration.ofMillis(world.clock.now()), rounds, traffic.messages, traffic.bytes);
    }

    private static void require(boolean condition, String otherwise) {
        if (!condition) {
            throw new IllegalArgumentException(otherwise);
        }
    }

    private static final class Traffic implements Consumer<Message> {
        private final long receivers;
        long messages;
        long bytes;

        Traffic(long receivers) {
            this.receivers = receivers;
        }

        @Override
        public void accept(Message message) {
            messages += receivers;
            bytes += receivers * message.encode().length;
        }
    }
}
