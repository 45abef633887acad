package io.galata.simulator;

import io.galata.ethereum.lang.ForgottenCase;
import io.galata.protocol.chain.ChainTip;
import io.galata.protocol.driver.HeightDriver;
import io.galata.protocol.driver.RoundDriver;
import io.galata.protocol.header.IbftBlock;
import io.galata.protocol.message.Message;
import org.jspecify.annotations.Nullable;

/** One life of a node, from start to crash. It wires the drivers together, and carries out the {@link HeightDriver}'s actions. */
final class NodeProcess {
    final SyncRunner sync;

    /** When the one thread that builds and checks blocks will have ended its jobs. */
    long blockThreadFreeAt;

    private final World world;
    private final Node node;
    private final HeightDriver heights;

    private @Nullable InstanceRunner runner;
    private boolean alive = true;

    NodeProcess(World world, Node node) {
        this.world = world;
        this.node = node;
        this.heights = new HeightDriver(node.address());
        this.sync = new SyncRunner(world, node, this);
    }

    void start() {
        heights.uponFinalisedBlock(node.disk.tip()).forEach(this::perform);
        sync.tick();
        new Statuses(world, node, this).poll();
    }

    void kill() {
        alive = false;
        stopInstance();
    }

    /** The action is lost if the process dies first. */
    void after(long delay, Runnable action) {
        world.clock.after(delay, () -> {
            if (alive) {
                action.run();
            }
        });
    }

    @Nullable
    InstanceRunner runner() {
        return runner;
    }

    boolean isCaughtUp() {
        return sync.isCaughtUp();
    }

    void caughtUp() {
        world.trace.note(node, () -> "has caught up");
        world.inspector.caughtUp(node);
        heights.uponCaughtUp().forEach(this::perform);
        world.onProgress.run();
    }

    void receive(Message message) {
        heights.uponMessage(message).forEach(this::perform);
    }

    /** The block has been checked, and is the head's child. */
    void journal(IbftBlock block, String how) {
        world.trace.note(node, () -> how + " " + Trace.describe(block) + ", sealed in r" + block.round());
        world.referee.appended(node, block);
        world.inspector.appended(node, block);
        node.disk.append(block);
        node.hasTransaction &= !block.transactions().equals(Bodies.PAYMENT);
    }

    /** Tells the peers and the drivers of a new head. */
    void announce() {
        if (node.disk.head() >= node.stopsAt) {
            node.crash();
            return;
        }
        long claim = node.conduct.claimedHead(node);
        for (Node peer : world.nodes) {
            world.network.carry(node, peer, null, process -> process.sync.claimed(node, claim));
        }
        heights.uponFinalisedBlock(node.disk.tip()).forEach(this::perform);
        sync.advanced();
        world.onProgress.run();
    }

    /** The round actor's supervision: the driver is thrown away, and another starts from what the log holds. */
    void logFailed(ChainTip parent) {
        world.trace.note(node, () -> "loses its signing log, and stops signing");
        stopInstance();
        after(RoundDriver.RETRY.toMillis(), () -> {
            if (node.disk.head() == parent.number()) {
                runner = new InstanceRunner(world, node, this, parent);
            }
        });
    }

    private void perform(HeightDriver.Action action) {
        if (action instanceof HeightDriver.Deliver deliver) {
            if (runner != null) {
                runner.deliver(deliver.message());
            }
        } else if (action instanceof HeightDriver.Start start) {
            runner = new InstanceRunner(world, node, this, start.parent());
        } else if (action instanceof HeightDriver.Stop) {
            stopInstance();
        } else {
            throw new ForgottenCase(action);
        }
    }

    private void stopInstance() {
        if (runner != null) {
            runner.stop();
            runner = null;
        }
    }
}
