package io.galata.simulator;

import static java.util.Objects.requireNonNull;

import io.galata.ethereum.bytes.Address;
import io.galata.protocol.header.IbftBlock;
import io.galata.protocol.sync.CatchUp;
import io.galata.protocol.sync.SyncPlanner;
import java.time.Duration;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.function.Consumer;
import java.util.function.Supplier;

/** Plays the sync actor's part, at its pace: learns the peers' heads, fetches blocks, and opens the catch-up gate. */
final class Downloader {
    private static final long POLL = 500;
    private static final long TICK = 100;
    private static final long PEER_EXPIRY = 3_000;
    private static final long VALIDATORS_GRACE = 300;
    private static final long REQUEST_TIMEOUT = 10_000;

    /** Shorter than a node's default, so that a run with a dead validator does not spend its faults waiting. */
    private static final Duration PATIENCE_WHEN_EMPTY = Duration.ofSeconds(5);

    private record Status(Node peer, long head, long time) {}

    private final World world;
    private final Node node;
    private final NodeProcess process;
    private final SyncPlanner planner = new SyncPlanner();
    private final CatchUp catchUp;
    private final long startedAt;
    private final Map<Address, Status> peers = new LinkedHashMap<>();
    private final Set<Node> everAnswered = new HashSet<>();

    private long levelAt;
    private long requestsClosed;
    private boolean ticking;

    Downloader(World world, Node node, NodeProcess process) {
        this.world = world;
        this.node = node;
        this.process = process;
        this.catchUp = CatchUp.startingAt(node.disk.head(), PATIENCE_WHEN_EMPTY);
        this.startedAt = world.clock.now();
    }

    /** Trades a status with every peer. The answers come back together, which spares an event for each. */
    void poll() {
        List<Status> answers = new ArrayList<>();
        for (Node peer : world.nodes) {
            if (peer.process != null
                    && world.network.passes(node, peer, null)
                    && world.network.passes(peer, node, null)) {
                answers.add(new Status(peer, peer.conduct.claimedHead(peer), world.clock.now()));
            }
        }
        process.after(world.network.delay() + world.network.delay(), () -> answered(answers));
        process.after(POLL, this::poll);
    }

    void claimed(Node peer, long head) {
        if (head > node.disk.head() && peers.containsKey(peer.address())) {
            noteIfLevel();
            planner.claimed(peer.address(), head);
            act();
        }
    }

    void advanced() {
        levelAt = world.clock.now();
    }

    private void answered(List<Status> answers) {
        long now = world.clock.now();
        noteIfLevel();
        for (Status status : answers) {
            peers.put(status.peer().address(), new Status(status.peer(), status.head(), now));
            everAnswered.add(status.peer());
            planner.claimed(status.peer().address(), status.head());
        }
        if (peers.values().removeIf(status -> now - status.time() > PEER_EXPIRY)) {
            planner.retain(peers.keySet());
        }
        act();
    }

    private void noteIfLevel() {
        if (!isBehind()) {
            levelAt = world.clock.now();
        }
    }

    private boolean isBehind() {
        return planner.target(Integer.MAX_VALUE) > node.disk.head();
    }

    private void act() {
        long now = world.clock.now();
        boolean allAnswered = everAnswered.size() == world.nodes.size() - 1;
        if (!process.isCaughtUp() && catchUp.isDone(planner, node.disk.head(), allAnswered, now - startedAt)) {
            process.caughtUp();
        }
        if (!isBehind()) {
            return;
        }
        boolean aboutToFinalise = process.runner() != null && planner.target(1) <= node.disk.head() + 1;
        if (!aboutToFinalise || now - levelAt >= VALIDATORS_GRACE) {
            planner.next(node.disk.head(), now)
                    .ifPresent(peer -> request(requireNonNull(peers.get(peer)).peer()));
        }
        if (!ticking) {
            ticking = true;
            process.after(TICK, () -> {
                ticking = false;
                act();
            });
        }
    }

    private void request(Node peer) {
        long request = requestsClosed;
        long first = node.disk.head() + 1;
        Consumer<Supplier<Optional<String>>> close = peersFault -> {
            if (request == requestsClosed) {
                requestsClosed++;
                finished(peer, peersFault.get());
            }
        };
        world.network.carry(
                node,
                peer,
                null,
                server -> peer.conduct
                        .serve(peer, first)
                        .filter(blocks -> world.network.passes(peer, node, null))
                        .ifPresent(blocks ->
                                process.after(world.network.delay(), () -> close.accept(() -> append(first, blocks)))));
        process.after(REQUEST_TIMEOUT, () -> close.accept(() -> Optional.of("it did not answer")));
    }

    /** Why the peer is to blame, if it is. */
    private Optional<String> append(long first, List<IbftBlock> blocks) {
        if (blocks.isEmpty() || blocks.get(0).number() != first) {
            return Optional.of("it did not send block " + first);
        }
        for (IbftBlock block : blocks) {
            if (block.number() > node.disk.head() && !node.disk.away) {
                Optional<String> refusal = world.blocks.refuseFinalised(node.disk.tip(), block);
                if (refusal.isPresent()) {
                    return refusal;
                }
                process.append(block, "downloads");
            }
        }
        return Optional.empty();
    }

    private void finished(Node peer, Optional<String> peersFault) {
        if (peersFault.isPresent()) {
            world.trace.note(node, () -> "could not sync from " + peer + ": " + peersFault.get());
            planner.failed(world.clock.now());
        } else {
            planner.succeeded();
        }
        if (!node.disk.away) {
            act();
        }
    }
}
