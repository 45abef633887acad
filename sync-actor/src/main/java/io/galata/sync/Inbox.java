package io.galata.sync;

import io.galata.protocol.chain.ChainTip;
import io.galata.sync.download.BlockBatch;
import io.galata.sync.download.Sync;
import io.galata.sync.gossip.Gatekeeper;
import io.galata.sync.gossip.Gossip;
import io.galata.sync.peer.PeerServer;
import io.galata.sync.wire.Frame;
import io.galata.sync.wire.Identity;
import io.galata.sync.wire.Payloads;
import io.galata.sync.wire.Status;
import java.net.URI;
import java.time.Duration;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CompletionStage;
import java.util.concurrent.Executor;
import java.util.concurrent.RejectedExecutionException;
import java.util.concurrent.Semaphore;
import java.util.function.LongSupplier;
import org.apache.pekko.actor.typed.ActorRef;
import org.apache.pekko.actor.typed.ActorSystem;
import org.apache.pekko.actor.typed.javadsl.AskPattern;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** Everything that peers send, by either path: bounded, verified and decoded here, before any actor sees it. */
final class Inbox implements PeerServer.Handler {
    private static final Logger LOG = LoggerFactory.getLogger(Inbox.class);
    private static final int MAX_BYTES_WAITING = 3 * Frame.MAX_BYTES;
    private static final Duration PATIENCE = Duration.ofSeconds(2);

    /** A node that is further behind will get those blocks by sync. */
    private static final int HEIGHTS_HELD = 16;

    private static final int HEIGHTS_RELAYED = 2;

    /** Transactions and blocks have lanes of their own, so that a flood of either delays no Prepare or Commit. */
    private record Lane(Executor executor, Semaphore room) {
        Lane(Executor executor) {
            this(executor, new Semaphore(MAX_BYTES_WAITING));
        }
    }

    private final Identity identity;
    private final Gatekeeper gatekeeper;
    private final PeerNetwork.Host host;
    private final ActorRef<Gossip.Command> gossip;
    private final ActorRef<Sync.Command> sync;
    private final ActorSystem<?> system;
    private final Lane urgent;
    private final Lane large;
    private final Lane bulk;
    private final Executor serving;

    Inbox(
            Identity identity,
            PeerNetwork.Host host,
            PeerNetwork.Threads threads,
            ActorRef<Gossip.Command> gossip,
            ActorRef<Sync.Command> sync,
            ActorSystem<?> system,
            LongSupplier millis) {
        this.identity = identity;
        this.gatekeeper = new Gatekeeper(millis);
        this.host = host;
        this.gossip = gossip;
        this.sync = sync;
        this.system = system;
        this.urgent = new Lane(threads.urgent());
        this.large = new Lane(threads.large());
        this.bulk = new Lane(threads.bulk());
        this.serving = threads.blocks();
    }

    @Override
    public CompletionStage<byte[]> status(byte[] encoded) {
        return CompletableFuture.supplyAsync(() -> identity.verify(encoded, Frame.Kind.STATUS), urgent.executor())
                .thenCompose(frame -> {
                    URI url = Status.decode(frame.payload()).url();
                    return AskPattern.<Gossip.Command, Frame>ask(
                            gossip,
                            replyTo -> new Gossip.Called(frame.origin(), url, replyTo),
                            PATIENCE,
                            system.scheduler());
                })
                .thenApply(own -> own.encoded().array());
    }

    @Override
    public CompletionStage<byte[]> blocks(byte[] encoded) {
        return CompletableFuture.supplyAsync(
                () -> BlockBatch.encode(
                        Payloads.height(identity.verify(encoded, Frame.Kind.GET_BLOCKS)), host::encodedBlock),
                serving);
    }

    @Override
    public void frame(byte[] encoded) {
        offer(encoded, false);
    }

    void published(byte[] encoded) {
        try {
            offer(encoded, true);
        } catch (IllegalArgumentException e) {
            LOG.debug("Dropped a frame: {}", e.getMessage());
        }
    }

    private void offer(byte[] encoded, boolean byPubSub) {
        Lane lane = Frame.Kind.of(encoded) == Frame.Kind.TRANSACTIONS
                ? bulk
                : encoded.length > Frame.SMALL_BYTES ? large : urgent;
        // Small frames are bounded by the executor's queue, and must get past a pile of large ones.
        int reserved = encoded.length > Frame.SMALL_BYTES ? encoded.length : 0;
        if (!lane.room().tryAcquire(reserved)) {
            return;
        }
        try {
            lane.executor().execute(() -> {
                try {
                    open(identity.verify(encoded), byPubSub);
                } catch (RuntimeException e) {
                    LOG.debug("Dropped a frame: {}", e.toString());
                } finally {
                    lane.room().release(reserved);
                }
            });
        } catch (RejectedExecutionException overloaded) {
            lane.room().release(reserved);
        }
    }

    private void open(Frame frame, boolean byPubSub) {
        if (frame.origin().equals(identity.self()) || !gatekeeper.admit(frame)) {
            return;
        }
        switch (frame.kind()) {
            case HEAD -> {
                gossip.tell(new Gossip.Head(frame.origin(), Payloads.height(frame)));
                sync.tell(new Sync.Claim(frame.origin(), Payloads.height(frame)));
            }
            case STATUS -> openBeacon(frame, byPubSub);
            case CONSENSUS -> openMessage(frame);
            case TRANSACTIONS -> {
                host.receive(Payloads.transactions(frame));
                gossip.tell(new Gossip.Relay(frame));
            }
            case GET_BLOCKS -> throw new IllegalArgumentException("a " + frame.kind() + " frame is no gossip");
        }
    }

    private void openBeacon(Frame frame, boolean byPubSub) {
        if (!byPubSub || frame.size() > Status.MAX_BYTES) {
            throw new IllegalArgumentException("a beacon is too large, or did not come by pub-sub");
        }
        Status status = Status.decode(frame.payload());
        gossip.tell(new Gossip.Beacon(frame.origin(), status));
        sync.tell(new Sync.Claim(frame.origin(), status.head()));
    }

    private void openMessage(Frame frame) {
        ChainTip tip = host.tip();
        long ahead = Payloads.messageHeight(frame) - tip.number();
        if (ahead > 0 && ahead <= HEIGHTS_HELD && tip.tally().mayBeValidatorSoon(frame.origin())) {
            // One more than now, for a message that is a height early.
            host.receive(Payloads.message(frame, tip.tally().validators().size() + 1));
            if (ahead <= HEIGHTS_RELAYED) {
                gossip.tell(new Gossip.Relay(frame));
            }
        }
    }
}
