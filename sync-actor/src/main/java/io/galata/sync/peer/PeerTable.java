package io.galata.sync.peer;

import io.galata.ethereum.bytes.Address;
import io.galata.sync.wire.Status;
import java.net.URI;
import java.time.Duration;
import java.util.ArrayList;
import java.util.Collection;
import java.util.HashMap;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.function.Predicate;
import java.util.function.ToIntFunction;
import java.util.function.ToLongFunction;
import java.util.function.UnaryOperator;
import java.util.stream.Stream;

/**
 * Whom this node reaches, whom it hears, and so who needs a frame by the peer channel. Peers are known by key: a URL is
 * only where a key last answered. Times are milliseconds on a steady clock.
 */
public final class PeerTable {
    /** Between two statuses. Like the times below, it is stretched in a large network. */
    public static final long INTERVAL = 500;

    /** A link that has been silent for this long is down. */
    public static final long SILENCE = 3_000;

    /** How long a peer goes undialled while pub-sub works both ways. Its beacons say all that its answers would. */
    static final long CALM = 5_000;

    /** Two beacons missed: time to dial, so that the answer is fresh when the last beacon expires. */
    private static final long BEACON_LATE = 1_200;

    /** Statuses grow with the square of the network, and a crowded node that misses them only brings on more work. */
    private static final int LINKS_PER_STRETCH = 6;

    private static final int MOST_STRETCH = 4;

    private record Answer(Address node, Status status, long head, Duration clockAhead, long at) {}

    private record Call(URI url, long at) {}

    private final Address self;
    private final Set<URI> configured;
    private final Predicate<URI> mayDiscover;
    private final Set<URI> everAnswered = new HashSet<>();
    private final Map<URI, Answer> answers = new LinkedHashMap<>();
    private final Map<Address, Call> calls = new HashMap<>();
    private final Map<Address, Long> beacons = new HashMap<>();

    /** @param mayDiscover which URLs that peers tell of may be dialled */
    public PeerTable(Address self, Collection<URI> configured, Predicate<URI> mayDiscover) {
        this.self = self;
        this.configured = new LinkedHashSet<>(configured);
        this.mayDiscover = mayDiscover;
    }

    /** The node at the URL answered this node's status with its own. */
    public void answered(URI url, Address node, Status status, Duration clockAhead, long now) {
        if (configured.contains(url)) {
            everAnswered.add(url);
        }
        // A URL from hearsay counts only if the node itself names it. Anyone can pass a status on.
        if (!node.equals(self) && (configured.contains(url) || url.equals(status.url())) && hasRoom(answers, url)) {
            answers.put(url, new Answer(node, status, status.head(), clockAhead, now));
        }
    }

    /** The node sent its status here, so its frames can arrive directly. */
    public void called(Address node, URI url, long now) {
        if (!node.equals(self) && hasRoom(calls, node)) {
            calls.put(node, new Call(url, now));
        }
    }

    /** The node's status came by pub-sub. */
    public void beacon(Address node, Status status, long now) {
        if (hasRoom(beacons, node)) {
            beacons.put(node, now);
        }
        update(node, known -> status, status.head());
    }

    public void claimed(Address node, long head) {
        update(node, UnaryOperator.identity(), head);
    }

    private void update(Address node, UnaryOperator<Status> status, long head) {
        answers.replaceAll((url, known) -> known.node().equals(node)
                ? new Answer(node, status.apply(known.status()), head, known.clockAhead(), known.at())
                : known);
    }

    public void expire(long now) {
        Map<Address, Integer> theirs = new HashMap<>();
        answers.values()
                .forEach(answer -> theirs.put(
                        answer.node(), stretch(answer.status().links().size())));
        int own = stretch();
        ToIntFunction<Address> stretchOf = node -> Math.max(own, theirs.getOrDefault(node, 1));
        ToLongFunction<Address> patience =
                node -> (beacons.containsKey(node) ? CALM + SILENCE : SILENCE) * stretchOf.applyAsInt(node);
        beacons.entrySet()
                .removeIf(beacon -> now - beacon.getValue() > SILENCE * stretchOf.applyAsInt(beacon.getKey()));
        answers.values().removeIf(answer -> now - answer.at() > patience.applyAsLong(answer.node()));
        calls.entrySet().removeIf(call -> now - call.getValue().at() > patience.applyAsLong(call.getKey()));
    }

    /** By how much this node's statuses are further apart than those of a small network. */
    public int stretch() {
        return stretch(Math.max(calls.size(), beacons.size()));
    }

    private static int stretch(int links) {
        return Math.min(1 + Math.max(0, links - 1) / LINKS_PER_STRETCH, MOST_STRETCH);
    }

    public boolean needsDialling(URI url, long now) {
        Answer answer = answers.get(url);
        if (answer == null) {
            return true;
        }
        Long beacon = beacons.get(answer.node());
        boolean isCalm = beacon != null && now - beacon <= BEACON_LATE * stretch() && hearsPubSub(answer);
        return now - answer.at() >= (isCalm ? CALM * stretch() : INTERVAL * (stretch() - 1));
    }

    /** Whether this node is in touch with any but these. */
    public boolean knowsOthersThan(Predicate<Address> nodes) {
        return !Stream.of(
                        answers.values().stream().map(Answer::node), calls.keySet().stream(), beacons.keySet().stream())
                .allMatch(known -> known.allMatch(nodes));
    }

    /** The configured URLs, then those of nodes that called or that peers hear. */
    public Set<URI> toDial() {
        Set<Address> known = new HashSet<>(Set.of(self));
        answers.forEach((url, answer) -> {
            if (configured.contains(url)) {
                known.add(answer.node());
            }
        });
        Stream<Status.Link> callers = calls.entrySet().stream()
                .map(call -> new Status.Link(call.getKey(), call.getValue().url(), false));
        Stream<Status.Link> hearsay = answers.values().stream().flatMap(answer -> answer.status().links().stream());
        Set<URI> urls = new LinkedHashSet<>(configured);
        Stream.concat(callers, hearsay)
                .filter(link -> !known.contains(link.node()))
                .map(Status.Link::url)
                .filter(url -> url != null && mayDiscover.test(url))
                .distinct()
                .limit(Status.MAX_LINKS)
                .forEach(urls::add);
        return urls;
    }

    /** The peers that pub-sub does not take this node's frames to. */
    public List<URI> beyondPubSub() {
        return urlsOf(answer -> !hearsPubSub(answer));
    }

    /** The peers that do not hear the origin, and depend on others to relay its frames. */
    public List<URI> cutOffFrom(Address origin) {
        return urlsOf(answer -> !answer.node().equals(origin)
                && answer.status().linkFrom(origin).isEmpty());
    }

    public List<URI> reachable() {
        return List.copyOf(answers.keySet());
    }

    public List<Status.Link> links() {
        return Stream.concat(calls.keySet().stream(), beacons.keySet().stream())
                .distinct()
                .limit(Status.MAX_LINKS)
                .map(node -> new Status.Link(
                        node,
                        Optional.ofNullable(calls.get(node)).map(Call::url).orElse(null),
                        beacons.containsKey(node)))
                .toList();
    }

    public List<Peer> peers() {
        List<Peer> peers = new ArrayList<>();
        answers.forEach((url, answer) -> peers.add(new Peer(
                answer.node(),
                url,
                answer.status(),
                answer.head(),
                beacons.containsKey(answer.node()),
                answer.clockAhead())));
        return peers;
    }

    public boolean allConfiguredAnswered() {
        return everAnswered.containsAll(configured);
    }

    private boolean hearsPubSub(Answer answer) {
        return answer.status().linkFrom(self).filter(Status.Link::onPubSub).isPresent();
    }

    private List<URI> urlsOf(Predicate<Answer> test) {
        return answers.entrySet().stream()
                .filter(entry -> test.test(entry.getValue()))
                .map(Map.Entry::getKey)
                .toList();
    }

    private <K> boolean hasRoom(Map<K, ?> table, K key) {
        return table.size() < Status.MAX_LINKS || table.containsKey(key) || configured.contains(key);
    }
}
