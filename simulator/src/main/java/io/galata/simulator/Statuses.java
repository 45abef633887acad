package io.galata.simulator;

import io.galata.ethereum.bytes.Address;
import io.galata.protocol.sync.SyncDriver.Peer;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;

/** Stands in for the transport's exchange of statuses, from which a node learns its peers and their heads. */
final class Statuses {
    private static final long POLL = 500;
    private static final long EXPIRY = 3_000;

    private record Heard(Peer<Node> peer, long time) {}

    private final World world;
    private final Node node;
    private final NodeProcess process;
    private final Map<Address, Heard> heard = new LinkedHashMap<>();
    private final Set<Node> everAnswered = new HashSet<>();

    Statuses(World world, Node node, NodeProcess process) {
        this.world = world;
        this.node = node;
        this.process = process;
    }

    /** The answers come back together, which spares an event for each. */
    void poll() {
        List<Peer<Node>> answers = new ArrayList<>();
        for (Node peer : world.nodes) {
            if (peer.process != null
                    && world.network.passes(node, peer, null)
                    && world.network.passes(peer, node, null)) {
                answers.addAll(peer.conduct.statuses(peer));
            }
        }
        process.after(world.network.delay() + world.network.delay(), () -> answered(answers));
        process.after(POLL, this::poll);
    }

    private void answered(List<Peer<Node>> answers) {
        long now = world.clock.now();
        for (Peer<Node> answer : answers) {
            heard.put(answer.node(), new Heard(answer, now));
            everAnswered.add(answer.route());
        }
        heard.values().removeIf(one -> now - one.time() > EXPIRY);
        process.sync.peers(
                heard.values().stream().map(Heard::peer).toList(), everAnswered.size() == world.nodes.size() - 1);
    }
}
