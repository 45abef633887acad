package io.galata.sync.peer;

import io.galata.ethereum.bytes.Address;
import io.galata.sync.share.Sender;
import io.galata.sync.wire.Frame;
import io.galata.sync.wire.Status;
import java.net.URI;
import java.util.Optional;
import java.util.concurrent.CompletionStage;

/** The calling side of the peer channel. No call blocks. */
public interface PeerChannel {
    /**
     * A peer's verified answer to a status.
     *
     * @param underOwnKey the status that it encloses, if this node's own key signed that
     */
    record Answer(Address node, Status status, Optional<Status> underOwnKey) {}

    CompletionStage<Answer> exchange(URI peer, Frame status);

    /** The frame arrives at most once. */
    default void send(Recipient peer, Frame frame) {
        send(peer, frame, () -> {});
    }

    /** @param ifLost is run, on any thread, if the frame is dropped or its request fails. It must not block */
    void send(Recipient peer, Frame frame, Runnable ifLost);

    /** Passes another node's frame on. If too many wait, those of the payer with the most are dropped. */
    void relay(Recipient peer, Frame frame, Sender payer);
}
