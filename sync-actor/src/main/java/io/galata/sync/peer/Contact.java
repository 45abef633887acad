package io.galata.sync.peer;

import io.galata.ethereum.bytes.Address;
import io.galata.sync.wire.Status;
import io.galata.sync.wire.Timing;
import java.net.URI;
import java.time.Duration;
import java.util.Map;
import java.util.stream.Collectors;

/** A node that has answered at a URL, and the latest that it has said of itself. */
final class Contact {
    final Address node;
    final URI url;

    Status status;
    long head;
    Duration clockAhead = Duration.ZERO;
    long answeredAt;

    /** For each node that this one hears, whether it hears it on pub-sub. */
    private Map<Address, Boolean> links = Map.of();

    private long claimStandsUntil = Long.MIN_VALUE;

    Contact(Address node, URI url, Status status) {
        this.node = node;
        this.url = url;
        this.status = status;
    }

    /** A status does not lower the head below a recent claim, because it may have been signed before the claim. */
    void update(Status newer, long now) {
        status = newer;
        links = newer.links().stream()
                .collect(Collectors.toMap(Status.Link::node, Status.Link::onPubSub, Boolean::logicalAnd));
        head = now < claimStandsUntil ? Math.max(head, newer.head()) : newer.head();
    }

    /** A claim only raises the head, because it may be a copy of an old one. */
    void claim(long claimed, long now) {
        if (claimed > head) {
            head = claimed;
            claimStandsUntil = now + Timing.CLAIM_STANDS.toMillis();
        }
    }

    /** Whether the node's status names this URL. If not, whoever is at the URL may only be passing that status on. */
    boolean isAtOwnUrl() {
        return url.equals(status.url());
    }

    boolean hears(Address other) {
        return links.containsKey(other);
    }

    boolean hearsOnPubSub(Address other) {
        return links.getOrDefault(other, false);
    }
}
