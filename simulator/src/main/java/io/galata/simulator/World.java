package io.galata.simulator;

import io.galata.ethereum.crypto.Signer;
import io.galata.protocol.chain.ChainTip;
import io.galata.protocol.message.Message;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;

/** All that one run consists of. */
final class World {
    final Setup setup;
    final Dice dice;

    final Clock clock = new Clock();
    final List<Node> nodes = new ArrayList<>();
    final Blocks blocks = new Blocks();
    final Referee referee = new Referee(clock, blocks);
    final Inspector inspector = new Inspector(this);
    final Trace trace;
    final Network network;

    /** Every node comes to the same verdict on a message's BLS signatures. */
    final Map<Message, Optional<String>> blsVerdicts = new HashMap<>();

    /** As the nodes' genesis file now stands. */
    ChainTip genesis;

    /** Stands for the bound on an answer's bytes. */
    int blocksPerAnswer = Conduct.BLOCKS_PER_ANSWER;

    /** Whether transactions wait at every node, however many blocks are made. */
    boolean busy;

    /** Told whenever a node appends a block, opens its catch-up gate or starts an instance. */
    Runnable onProgress = () -> {};

    World(Setup setup, Dice dice, boolean traced) {
        this.setup = setup;
        this.dice = dice;
        this.genesis = setup.genesis();
        this.trace = new Trace(clock, traced);
        this.network = new Network(setup, dice, clock, nodes);
        network.tap(referee::overhear);
        network.onArrival = referee::arrived;
        trace.note("setup", setup::toString);
    }

    /** A second node with the same key is the first one's twin. */
    Node addNode(int keyIndex) {
        Signer key = Keys.of(keyIndex);
        boolean isTwin = nodes.stream().anyMatch(node -> node.address().equals(key.address()));
        Node node = new Node(this, "v" + keyIndex + (isTwin ? "'" : ""), key);
        nodes.add(node);
        return node;
    }
}
