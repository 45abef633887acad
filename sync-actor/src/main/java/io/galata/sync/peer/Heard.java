package io.galata.sync.peer;

import io.galata.ethereum.bytes.Address;
import io.galata.sync.share.Sender;
import io.galata.sync.wire.Status;
import io.galata.sync.wire.Timing;
import java.net.URI;
import java.time.Instant;
import java.util.Collection;
import java.util.Comparator;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.function.Predicate;
import java.util.function.ToLongFunction;
import java.util.stream.Stream;

/** The incoming links: the nodes whose statuses arrive here, in calls on the peer channel or as beacons on pub-sub. */
final class Heard {
    /**
     * @param url the one that the status names
     * @param by who made the call, which need not be the node that signed the status
     */
    record Call(Address node, URI url, Instant signedAt, Sender by, long at) {}

    private final Address self;
    private final Predicate<Address> isValidator;
    private final Map<Address, Call> calls = new HashMap<>();

    /** When each node's last beacon came. */
    private final Map<Address, Long> beacons = new HashMap<>();

    private long avoidsPubSubUntil = Long.MIN_VALUE;

    Heard(Address self, Predicate<Address> isValidator) {
        this.self = self;
        this.isValidator = isValidator;
    }

    /** A status that is older than the known one is a copy, and changes nothing. */
    void called(Address node, Status status, Sender by, long now) {
        Call known = calls.get(node);
        if (known == null ? hasRoomForCall(node, by) : !status.time().isBefore(known.signedAt())) {
            calls.put(node, new Call(node, status.url(), status.time(), by, now));
        }
    }

    void beacon(Address node, long now) {
        if (beacons.containsKey(node)
                || isValidator.test(node)
                || beacons.keySet().stream().filter(isValidator.negate()).count() < StrangerLimits.IN_ALL) {
            beacons.put(node, now);
        }
    }

    void avoidPubSub(long now) {
        avoidsPubSubUntil = now + Timing.PUB_SUB_AVOIDED.toMillis();
    }

    void expireBeacons(ToLongFunction<Address> lifeOf, long now) {
        beacons.entrySet().removeIf(beacon -> now - beacon.getValue() > lifeOf.applyAsLong(beacon.getKey()));
    }

    void expireCalls(ToLongFunction<Address> lifeOf, long now) {
        calls.values().removeIf(call -> now - call.at() > lifeOf.applyAsLong(call.node()));
    }

    boolean hasBeacon(Address node) {
        return beacons.containsKey(node);
    }

    boolean hasBeaconSince(Address node, long time) {
        Long last = beacons.get(node);
        return last != null && last >= time;
    }

    Collection<Call> calls() {
        return calls.values();
    }

    Stream<Address> nodes() {
        return Stream.concat(calls.keySet().stream(), beacons.keySet().stream()).distinct();
    }

    /** The number of links on whichever path has more. */
    int count() {
        return Math.max(calls.size(), beacons.size());
    }

    /**
     * The links for this node's status. Validators come first, as a status holds only so many. While pub-sub is avoided no
     * link is said to be on it, which makes the peers use the peer channel.
     */
    List<Status.Link> links(long now) {
        return nodes().sorted(Comparator.comparing(node -> !isValidator.test(node)))
                .limit(Status.MAX_LINKS)
                .map(node -> new Status.Link(
                        node,
                        Optional.ofNullable(calls.get(node)).map(Call::url).orElse(null),
                        hasBeacon(node) && now >= avoidsPubSubUntil))
                .toList();
    }

    private boolean hasRoomForCall(Address node, Sender by) {
        if (node.equals(self)) {
            return false;
        }
        return isValidator.test(node)
                || StrangerLimits.haveRoomForOneMore(
                        calls.values().stream()
                                .filter(call -> !isValidator.test(call.node()))
                                .toList(),
                        call -> call.by().equals(by));
    }
}
