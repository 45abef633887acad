package io.galata.sync.peer;

import com.github.benmanes.caffeine.cache.Cache;
import com.github.benmanes.caffeine.cache.Caffeine;
import io.galata.sync.peer.SendQueue.Parcel;
import io.galata.sync.share.Room;
import io.galata.sync.share.Sender;
import io.galata.sync.share.Warnings;
import io.galata.sync.wire.Frame;
import java.io.IOException;
import java.net.URI;
import java.time.Duration;
import java.util.List;
import java.util.Objects;
import java.util.concurrent.CompletionStage;
import org.slf4j.LoggerFactory;

/** The frames that wait for all peers, and the log of those that are lost. */
final class SendQueues {
    interface Transport {
        CompletionStage<?> deliver(URI peer, boolean relayed, List<byte[]> batch);
    }

    /** Strangers are many and come and go, so their queues are also limited together. */
    static final Room.Limit FOR_ALL_STRANGERS = new Room.Limit(16_384, 64 << 20);

    private static final Room.Limit FOR_A_STRANGER = new Room.Limit(2 * SendQueue.MAX_FRAMES, 24 << 20);

    /**
     * One kind of traffic to one peer. Each has its own queue and connection, so that no Prepare waits behind a block,
     * a transaction or a relayed frame.
     */
    private record Way(Object peer, boolean toStranger, boolean relayed, boolean transactions, boolean large) {}

    private final Transport transport;
    private final Room strangers = new Room("frames not yet taken", FOR_A_STRANGER, FOR_ALL_STRANGERS);
    private final Warnings warnings = new Warnings(PeerClient.class);
    private final Warnings notes = new Warnings(LoggerFactory.getLogger(PeerClient.class)::info);

    // Needs no size limit: it holds only peers that were dialled lately, and the rate of dialling is limited.
    private final Cache<Way, Outlet> outlets = Caffeine.newBuilder()
            .executor(Runnable::run)
            .expireAfterAccess(Duration.ofMinutes(1))
            .build();

    SendQueues(Transport transport) {
        this.transport = transport;
    }

    /**
     * @param source whose frame it is. When a queue is full, the source with the most waiting loses one
     * @param ifLost is run if the frame is dropped, or its request fails
     */
    void offer(Recipient peer, Frame frame, boolean relayed, Object source, Runnable ifLost) {
        boolean transactions = frame.kind() == Frame.Kind.TRANSACTIONS;
        Way way = new Way(peer.key(), peer.isStranger(), relayed, transactions, !transactions && frame.isLarge());
        outlets.get(way, first -> new Outlet(way, peer.url()))
                .offer(peer.url(), source, new Parcel(frame.encoded(), ifLost));
    }

    private final class Outlet {
        private final Way way;
        private final Sender.Stranger share;
        private final SendQueue queue = new SendQueue(this::deliver, this::dropped);
        private volatile URI url;

        Outlet(Way way, URI url) {
            this.way = way;
            this.share = new Sender.Stranger(url.toString());
            this.url = url;
        }

        void offer(URI latest, Object source, Parcel parcel) {
            url = latest;
            if (!way.toStranger() || strangers.take(share, parcel.frame().size())) {
                queue.offer(source, parcel);
            } else {
                parcel.ifLost().run();
            }
        }

        private CompletionStage<?> deliver(List<Parcel> batch) {
            List<byte[]> frames =
                    batch.stream().map(parcel -> parcel.frame().array()).toList();
            return transport.deliver(url, way.relayed(), frames).whenComplete((answer, failure) -> {
                batch.forEach(this::release);
                if (failure != null) {
                    Throwable cause = Objects.requireNonNullElse(failure.getCause(), failure);
                    // A peer that is down is routine. One that refuses, or is too slow, needs an operator.
                    lost(cause instanceof IOException ? notes : warnings, cause.toString());
                    batch.forEach(parcel -> parcel.ifLost().run());
                }
            });
        }

        private void dropped(Parcel parcel) {
            release(parcel);
            lost(warnings, "it takes them too slowly");
            parcel.ifLost().run();
        }

        private void release(Parcel parcel) {
            if (way.toStranger()) {
                strangers.release(share, parcel.frame().size());
            }
        }

        private void lost(Warnings log, String reason) {
            if (!way.relayed()) {
                String frames = way.transactions() ? "transactions" : way.large() ? "large messages" : "messages";
                log.warn(way, () -> "Some of this node's " + frames + " did not reach " + url + ": " + reason);
            }
        }
    }
}
