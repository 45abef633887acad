package io.galata.simulator;

import io.galata.ethereum.bytes.Address;
import io.galata.protocol.header.IbftBlock;
import io.galata.protocol.message.Message;
import java.util.ArrayList;
import java.util.List;
import java.util.function.BiConsumer;
import java.util.function.Consumer;
import java.util.function.Predicate;
import org.jspecify.annotations.Nullable;

/** Carries things between nodes. Without faults it delivers each once, within the setup's latency. */
final class Network {
    /** The largest message that every release carries. */
    static final int FRAME_BYTES = 12 << 20;

    /** Says what is lost. The message is null for heads, statuses and block downloads. */
    interface Cut {
        boolean drops(Node from, Node to, @Nullable Message message);
    }

    /** Trouble on every link at once. Nothing is delayed beyond {@code until}. */
    record Weather(int lossPercent, int duplicatePercent, long mostDelay, long until) {
        static final Weather CALM = new Weather(0, 0, 0, 0);
    }

    private final Setup setup;
    private final Dice dice;
    private final Clock clock;
    private final List<Node> nodes;
    private final List<Cut> cuts = new ArrayList<>();
    private final List<Consumer<Message>> taps = new ArrayList<>();

    Weather weather = Weather.CALM;

    /** Told of each consensus message just before a node's process gets it. */
    BiConsumer<Node, Message> onArrival = (node, message) -> {};

    Network(Setup setup, Dice dice, Clock clock, List<Node> nodes) {
        this.setup = setup;
        this.dice = dice;
        this.clock = clock;
        this.nodes = nodes;
    }

    static Cut partition(List<Node> side) {
        return (from, to, message) -> side.contains(from) != side.contains(to);
    }

    void cut(Cut cut) {
        cuts.add(cut);
    }

    void mend(Cut cut) {
        cuts.remove(cut);
    }

    /** The tap hears every consensus message that is sent, whether or not it arrives. */
    void tap(Consumer<Message> tap) {
        taps.add(tap);
    }

    void multicast(Node from, Message message) {
        send(from, nodes, message);
    }

    /** Only the validator's nodes get it. Dice are drawn for every link, as for a multicast, so later draws do not shift. */
    void sendTo(Node from, Address validator, Message message) {
        send(from, nodes, to -> to.address().equals(validator), message);
    }

    void send(Node from, List<Node> audience, Message message) {
        send(from, audience, to -> true, message);
    }

    private void send(Node from, List<Node> audience, Predicate<Node> isAddressee, Message message) {
        taps.forEach(tap -> tap.accept(message));
        if (!fitsInAFrame(message)) {
            return;
        }
        for (Node to : audience) {
            carry(from, to, message, process -> {
                if (isAddressee.test(to)) {
                    onArrival.accept(to, message);
                    process.receive(message);
                }
            });
        }
    }

    /** Hands the arrival to whichever process runs on the node by then. */
    void carry(Node from, Node to, @Nullable Message message, Consumer<NodeProcess> arrival) {
        if (!passes(from, to, message)) {
            return;
        }
        Runnable deliver = () -> {
            if (to.process != null) {
                arrival.accept(to.process);
            }
        };
        clock.after(delay(), deliver);
        if (dice.chance(weather.duplicatePercent())) {
            clock.after(delay(), deliver);
        }
    }

    /** Encoding is slow, and only a block's transactions can make a message that large. */
    private static boolean fitsInAFrame(Message message) {
        IbftBlock block = message.block();
        boolean isLarge = block != null
                && block.transactions().stream()
                        .anyMatch(transaction -> transaction.encoded().length > FRAME_BYTES / 2);
        return !isLarge || message.encode().length <= FRAME_BYTES;
    }

    boolean passes(Node from, Node to, @Nullable Message message) {
        if (from.address().equals(to.address())) {
            return false;
        }
        for (Cut cut : cuts) {
            if (cut.drops(from, to, message)) {
                return false;
            }
        }
        return !dice.chance(weather.lossPercent());
    }

    long delay() {
        long latency = dice.between(setup.leastLatency(), setup.mostLatency());
        long most = Math.min(weather.mostDelay(), weather.until() - clock.now());
        return most > 0 && dice.chance(50) ? latency + dice.between(0, most) : latency;
    }
}
