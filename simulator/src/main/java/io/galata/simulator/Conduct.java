package io.galata.simulator;

import io.galata.protocol.header.IbftBlock;
import io.galata.protocol.instance.Effect;
import io.galata.protocol.sync.SyncDriver;
import java.util.List;
import java.util.Optional;
import java.util.function.Consumer;

/** What a node lets its peers see of what its protocol code does. The defaults are honest. */
interface Conduct {
    Conduct HONEST = new Conduct() {};

    /** As many as one real answer holds. */
    int BLOCKS_PER_ANSWER = 512;

    default void multicast(Network network, Node node, Effect.Send send) {
        network.multicast(node, send.message());
    }

    default void send(Network network, Node node, Effect.SendTo send) {
        network.sendTo(node, send.validator(), send.message());
    }

    default long claimedHead(Node node) {
        return node.disk.head();
    }

    /** What it answers to a status. It may say nothing, or speak under several keys. */
    default List<SyncDriver.Peer<Node>> statuses(Node node) {
        return List.of(new SyncDriver.Peer<>(node.address(), node, claimedHead(node)));
    }

    /** It may reply later, or never. */
    default void serve(Node node, long first, Consumer<List<IbftBlock>> reply) {
        serve(node, first).ifPresent(reply);
    }

    /** Empty to leave the request unanswered. */
    default Optional<List<IbftBlock>> serve(Node node, long first) {
        return Optional.of(node.disk.blocksFrom(first, BLOCKS_PER_ANSWER));
    }
}
