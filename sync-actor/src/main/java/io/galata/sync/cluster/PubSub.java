package io.galata.sync.cluster;

import io.galata.sync.wire.Frame;
import java.util.Optional;

/** Cluster pub-sub as gossip sees it: at most once, and sometimes not there at all. Safe for any thread. */
public interface PubSub {
    PubSub OFF = new PubSub() {
        @Override
        public boolean publish(Frame frame) {
            return false;
        }

        @Override
        public Optional<String> clusterAddress() {
            return Optional.empty();
        }
    };

    /** False if the frame is too large for it, or this node is in no cluster. */
    boolean publish(Frame frame);

    /** Empty while this node is in no cluster. */
    Optional<String> clusterAddress();
}
