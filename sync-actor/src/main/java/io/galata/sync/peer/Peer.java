package io.galata.sync.peer;

import io.galata.ethereum.bytes.Address;
import io.galata.sync.wire.Status;
import java.net.URI;
import java.time.Duration;

/**
 * A node that this one can reach.
 *
 * @param url the URL that answered, which need not be the one in its status
 * @param head the latest head that it has claimed, by any path
 * @param heardOnPubSub whether its beacons arrive here
 * @param clockAhead how far its clock is ahead of this node's
 * @param configured whether the operator named its URL
 */
public record Peer(
        Address node,
        URI url,
        Status status,
        long head,
        boolean heardOnPubSub,
        Duration clockAhead,
        boolean configured) {}
