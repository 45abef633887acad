package io.galata.simulator;

import io.galata.ethereum.lang.ForgottenCase;
import io.galata.protocol.header.IbftBlock;
import io.galata.protocol.sync.SyncAction;
import io.galata.protocol.sync.SyncAction.Fetch;
import io.galata.protocol.sync.SyncDriver;
import java.time.Duration;
import java.util.List;
import java.util.Optional;
import java.util.function.Consumer;

/** Carries out the actions of a {@link SyncDriver} on the simulated disk, network and clock. */
final class SyncRunner {
    /** Shorter than a node's default, so that a run with a dead validator does not spend its faults waiting. */
    static final Duration PATIENCE_WHEN_EMPTY = Duration.ofSeconds(5);

    private final World world;
    private final Node node;
    private final NodeProcess process;
    private final SyncDriver<Node> driver;

    SyncRunner(World world, Node node, NodeProcess process) {
        this.world = world;
        this.node = node;
        this.process = process;
        this.driver =
                new SyncDriver<>(node.address(), node.disk.tip(), false, PATIENCE_WHEN_EMPTY, node.wallClock(), now());
    }

    boolean isCaughtUp() {
        return driver.isCaughtUp();
    }

    void tick() {
        perform(driver.tick(now()));
    }

    void peers(List<SyncDriver.Peer<Node>> peers, boolean allAnswered) {
        perform(driver.peers(peers, allAnswered, now()));
    }

    void claimed(Node peer, long head) {
        perform(driver.claimed(peer.address(), head, now()));
    }

    void advanced() {
        perform(driver.newTip(node.disk.tip(), now()));
    }

    private void perform(List<SyncAction<Node>> actions) {
        for (SyncAction<Node> action : actions) {
            if (action instanceof Fetch<Node> fetch) {
                fetch(fetch);
            } else if (action instanceof SyncAction.Append<Node> append) {
                process.after(
                        node.disk.takeStall() + world.dice.between(1, node.disk.slowestWrite),
                        () -> append(append.blocks()));
            } else if (action instanceof SyncAction.CaughtUp<Node>) {
                process.caughtUp();
            } else if (action instanceof SyncAction.SetTimer<Node>) {
                process.after(SyncDriver.TICK.toMillis(), this::tick);
            } else if (action instanceof SyncAction.Warn<Node> warn) {
                world.trace.note(node, () -> "could not sync from " + Keys.nameOf(warn.peer()) + ": " + warn.problem());
            } else {
                throw new ForgottenCase(action);
            }
        }
    }

    private void fetch(Fetch<Node> request) {
        Node peer = request.route();
        Consumer<List<IbftBlock>> reply = blocks -> {
            if (world.network.passes(peer, node, null)) {
                List<IbftBlock> answer = blocks.subList(0, Math.min(blocks.size(), world.blocksPerAnswer));
                process.after(
                        world.network.delay() + node.downloadDelay.applyAsLong(peer),
                        () -> perform(driver.fetched(request, answer, now())));
            }
        };
        world.network.carry(node, peer, null, server -> peer.conduct.serve(peer, request.first(), reply));
    }

    /** As the chain does: blocks that it has are passed over, and those before an invalid one are kept. */
    private void append(List<IbftBlock> blocks) {
        if (node.disk.away) {
            perform(driver.appendFailed(now()));
            return;
        }
        long before = node.disk.head();
        Optional<String> refusal = Optional.empty();
        for (IbftBlock block : blocks) {
            if (refusal.isEmpty() && block.number() > node.disk.head()) {
                refusal = world.blocks.refuseFinalised(node.disk.tip(), block);
                if (refusal.isEmpty()) {
                    process.journal(block, "downloads");
                }
            }
        }
        if (node.disk.head() > before) {
            process.announce();
        }
        if (node.process != null) {
            perform(driver.appended(refusal, now()));
        }
    }

    private long now() {
        return world.clock.now();
    }
}
