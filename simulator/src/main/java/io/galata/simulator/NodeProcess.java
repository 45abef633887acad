package io.galata.simulator;

import io.galata.protocol.chain.ChainTip;
import io.galata.protocol.header.IbftBlock;
import io.galata.protocol.instance.Backlog;
import io.galata.protocol.instance.Input;
import io.galata.protocol.message.Message;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** One life of a node, from start to crash. It plays the height supervisor's part and the chain's: Algorithm 1. */
final class NodeProcess {
    /** How long the round actor waits before it tries a failed database again. */
    static final long RETRY = 500;

    final Downloader downloader;

    private final World world;
    private final Node node;
    private final Backlog laterHeights = new Backlog();

    private @Nullable InstanceRunner runner;
    private boolean caughtUp;
    private boolean alive = true;

    NodeProcess(World world, Node node) {
        this.world = world;
        this.node = node;
        this.downloader = new Downloader(world, node, this);
    }

    void start() {
        downloader.poll();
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
        return caughtUp;
    }

    void caughtUp() {
        world.trace.note(node, () -> "has caught up");
        caughtUp = true;
        startInstance();
    }

    void receive(Message message) {
        ChainTip tip = node.disk.tip();
        if (message.height() <= tip.number() || !tip.tally().mayBeValidatorSoon(message.sender())) {
            return;
        }
        if (runner != null && message.height() == tip.number() + 1) {
            runner.deliver(message);
        } else {
            laterHeights.hold(message);
        }
    }

    /** Journals a block that has been checked, unless the journal already has that height. */
    void append(IbftBlock block, String how) {
        if (block.number() != node.disk.head() + 1) {
            return;
        }
        world.trace.note(node, () -> how + " " + Trace.describe(block) + ", sealed in r" + block.round());
        world.referee.appended(node, block);
        node.disk.append(block);
        node.hasTransaction &= !world.blocks.hasTransactions(block);
        long claim = node.conduct.claimedHead(node);
        for (Node peer : world.nodes) {
            world.network.carry(node, peer, null, process -> process.downloader.claimed(node, claim));
        }
        downloader.advanced();
        startInstance();
    }

    /** After a failure of the log, the instance is thrown away and started again from what the log holds. */
    void instanceFailed() {
        world.trace.note(node, () -> "loses its signing log, and stops signing");
        stopInstance();
        long head = node.disk.head();
        after(RETRY, () -> {
            if (node.disk.head() == head) {
                startInstance();
            }
        });
    }

    private void startInstance() {
        stopInstance();
        ChainTip tip = node.disk.tip();
        if (caughtUp && node.disk.away) {
            instanceFailed();
        } else if (caughtUp) {
            List<Message> early = laterHeights.release(tip.number() + 1);
            if (tip.tally().validators().contains(node.address())) {
                runner = new InstanceRunner(world, node, this);
                runner.feed(Input.Started.after(tip, node.wallClock()));
                runner.lookForWork();
                early.forEach(this::receive);
            }
        }
        world.onProgress.run();
    }

    private void stopInstance() {
        if (runner != null) {
            runner.stop();
            runner = null;
        }
    }
}
