package io.galata.sync.cluster;

import io.galata.sync.wire.Frame;
import io.galata.sync.wire.Timing;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.net.InetSocketAddress;
import java.net.ServerSocket;
import java.util.Optional;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CompletionStage;
import java.util.concurrent.Executor;
import java.util.concurrent.TimeUnit;
import java.util.function.Consumer;
import org.apache.pekko.actor.ActorSystem;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** Pub-sub over the current {@link GossipSystem}, which {@link ClusterKeeper} may have replaced at any time. */
public final class RenewablePubSub implements PubSub, AutoCloseable {
    private static final Logger LOG = LoggerFactory.getLogger(RenewablePubSub.class);

    private final GossipSystem.Settings settings;
    private final Consumer<byte[]> subscriber;
    private final Runnable onCrowded;
    private final Runnable onRestart;
    private final Executor executor;
    private volatile @Nullable GossipSystem current;
    private boolean closed;
    private volatile boolean failed;

    /**
     * @param onCrowded is run when another node's frame found a mailbox full
     * @param executor may be blocked for seconds
     */
    public RenewablePubSub(
            GossipSystem.Settings settings,
            Consumer<byte[]> subscriber,
            Runnable onCrowded,
            Runnable onRestart,
            Executor executor) {
        this.settings = settings;
        this.subscriber = subscriber;
        this.onCrowded = onCrowded;
        this.onRestart = onRestart;
        this.executor = executor;
    }

    @Override
    public boolean publish(Frame frame) {
        GossipSystem system = current;
        return system != null && system.publish(frame);
    }

    @Override
    public Optional<String> clusterAddress() {
        return Optional.ofNullable(current).flatMap(GossipSystem::clusterAddress);
    }

    /** Empty while one is being started. */
    public Optional<ActorSystem> actors() {
        return Optional.ofNullable(current).map(GossipSystem::actors);
    }

    CompletionStage<GossipSystem> renew() {
        return CompletableFuture.supplyAsync(
                this::replace,
                CompletableFuture.delayedExecutor(
                        failed ? Timing.CLUSTER_RETRY.toMillis() : 0, TimeUnit.MILLISECONDS, executor));
    }

    @Override
    public synchronized void close() {
        closed = true;
        stop();
    }

    private synchronized GossipSystem replace() {
        if (current != null) {
            onRestart.run();
        }
        stop();
        boolean failedBefore = failed;
        failed = true;
        if (closed) {
            throw new IllegalStateException("the node is stopping");
        }
        try {
            requireFreePort();
            GossipSystem system = new GossipSystem(settings, subscriber, onCrowded);
            current = system;
            failed = false;
            if (failedBefore) {
                LOG.info("Pub-sub has started on port {}", settings.port());
            }
            return system;
        } catch (RuntimeException e) {
            if (!failedBefore) {
                LOG.warn(
                        "Pub-sub cannot start on port {}, so the peer channel carries everything: {}",
                        settings.port(),
                        e.toString());
            }
            throw e;
        }
    }

    /**
     * On a busy machine the old system may still hold the port. Pekko would build a whole new system before it found
     * that out, and log an error of its own at every try.
     */
    private void requireFreePort() {
        try (ServerSocket probe = new ServerSocket()) {
            probe.bind(new InetSocketAddress(settings.bindHost(), settings.port()));
        } catch (IOException e) {
            throw new UncheckedIOException(e.getMessage(), e);
        }
    }

    private void stop() {
        GossipSystem old = current;
        current = null;
        if (old != null) {
            old.terminate()
                    .toCompletableFuture()
                    .orTimeout(Timing.CLUSTER_STOP_TIMEOUT.toMillis(), TimeUnit.MILLISECONDS)
                    .handle((done, late) -> old)
                    .join();
        }
    }
}
