package io.galata.sync.peer;

import io.galata.ethereum.bytes.Address;
import io.galata.sync.share.Sender;
import io.galata.sync.wire.Status;
import java.net.URI;
import java.time.Duration;
import java.time.Instant;
import java.util.ArrayList;
import java.util.Collection;
import java.util.Comparator;
import java.util.HashMap;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.Set;
import java.util.function.Predicate;
import java.util.function.ToIntFunction;
import java.util.function.ToLongFunction;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/**
 * Whom this node reaches, whom it hears, and so who needs a frame by the peer channel. Peers are known by key: a URL is
 * only where a key last answered. Validators and configured URLs always have room, and strangers share what is left.
 * Times are milliseconds on a steady clock.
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

    static final int MAX_STRANGERS = 256;

    /** Keys are free, so one caller or one host must not fill the strangers' room with them. */
    static final int STRANGERS_AT_ONE_PLACE = 64;

    /** A frame over this size goes to only so many strangers, or a crowd could multiply the bytes sent and held. */
    static final int HEAVY_BYTES = 256 << 10;

    static final int STRANGERS_FOR_HEAVY = 8;

    /** How long peers are asked to use the peer channel after pub-sub has brought more than could be verified. */
    static final long CROWDED = 10_000;

    private static final class Answer {
        final Address node;
        final URI url;
        Status status;
        Map<Address, Boolean> hearsOnPubSub = Map.of();
        long head;
        long claimStandsUntil = Long.MIN_VALUE;
        Duration clockAhead = Duration.ZERO;
        long at;

        Answer(Address node, URI url, Status status) {
            this.node = node;
            this.url = url;
            this.status = status;
        }

        /** A status may have been signed before a claim that overtook it. */
        void take(Status newer, long now) {
            status = newer;
            hearsOnPubSub = newer.links().stream()
                    .collect(Collectors.toMap(Status.Link::node, Status.Link::onPubSub, Boolean::logicalAnd));
            head = now < claimStandsUntil ? Math.max(head, newer.head()) : newer.head();
        }

        /** Whether the node itself names this URL. Anyone can pass a status on. */
        boolean isAtHome() {
            return url.equals(status.url());
        }
    }

    private record Call(URI url, Instant signedAt, Sender by, long at) {}

    private final Address self;
    private final Set<URI> configured;
    private final Predicate<URI> mayDiscover;
    private final Predicate<Address> isValidator;
    private final Set<URI> everAnswered = new HashSet<>();
    private final Map<URI, Answer> answers = new LinkedHashMap<>();
    private final Map<Address, Call> calls = new HashMap<>();
    private final Map<Address, Long> beacons = new HashMap<>();

    private long crowdedUntil = Long.MIN_VALUE;

    /** @param mayDiscover which URLs that peers tell of may be dialled */
    public PeerTable(
            Address self, Collection<URI> configured, Predicate<URI> mayDiscover, Predicate<Address> isValidator) {
        this.self = self;
        this.configured = new LinkedHashSet<>(configured);
        this.mayDiscover = mayDiscover;
        this.isValidator = isValidator;
    }

    /**
     * The node at the URL answered this node's status with its own. The URL that a node's latest status names is its only
     * one. Until it answers there, a configured URL counts even if it is not named.
     *
     * @return whether the peer is new
     */
    public boolean answered(URI url, Address node, Status status, Duration clockAhead, long now) {
        if (configured.contains(url)) {
            everAnswered.add(url);
        }
        boolean isAtHome = url.equals(status.url());
        boolean livesElsewhere = answersOf(node)
                .anyMatch(other -> !other.url.equals(url)
                        && other.isAtHome()
                        && !(isAtHome && status.time().isAfter(other.status.time())));
        Answer known = answers.get(url);
        if (known != null && !known.node.equals(node)) {
            answers.remove(url);
            known = null;
        }
        if (node.equals(self) || livesElsewhere || !(isAtHome || configured.contains(url))) {
            answers.remove(url);
            return false;
        }
        if (isAtHome) {
            answers.values().removeIf(other -> other.node.equals(node) && !other.url.equals(url));
        }
        if (known == null && !hasRoomToAnswer(url, node)) {
            return false;
        }
        Answer answer = answers.computeIfAbsent(url, first -> new Answer(node, url, status));
        answer.take(status, now);
        answer.clockAhead = clockAhead;
        answer.at = now;
        return known == null;
    }

    /** The node's status was sent here, so its frames can arrive directly. A copy of an older one changes nothing. */
    public void called(Address node, Status status, Sender by, long now) {
        Call known = calls.get(node);
        if (known == null ? hasRoomToCall(node, by) : !status.time().isBefore(known.signedAt())) {
            calls.put(node, new Call(status.url(), status.time(), by, now));
        }
    }

    /** The node's status came by pub-sub. */
    public void beacon(Address node, Status status, long now) {
        if (beacons.containsKey(node) || isValidator.test(node) || strangersIn(beacons) < MAX_STRANGERS) {
            beacons.put(node, now);
        }
        answersOf(node)
                .filter(answer -> !status.time().isBefore(answer.status.time()))
                .forEach(answer -> answer.take(status, now));
    }

    /** Only ever raises the head, as a claim may be a copy of an old one. A status lowers it once the claim is stale. */
    public void claimed(Address node, long head, long now) {
        answersOf(node).filter(answer -> head > answer.head).forEach(answer -> {
            answer.head = head;
            answer.claimStandsUntil = now + SILENCE;
        });
    }

    /** Below zero for a node that this one does not reach. */
    public long headOf(Address node) {
        return answersOf(node).mapToLong(answer -> answer.head).max().orElse(-1);
    }

    public void pubSubCrowded(long now) {
        crowdedUntil = now + CROWDED;
    }

    public void expire(long now) {
        Map<Address, Integer> theirs = new HashMap<>();
        answers.values()
                .forEach(answer ->
                        theirs.put(answer.node, stretch(answer.status.links().size())));
        int own = stretch();
        ToIntFunction<Address> stretchOf = node -> Math.max(own, theirs.getOrDefault(node, 1));
        ToLongFunction<Address> patience =
                node -> (beacons.containsKey(node) ? CALM + SILENCE : SILENCE) * stretchOf.applyAsInt(node);
        beacons.entrySet()
                .removeIf(beacon -> now - beacon.getValue() > SILENCE * stretchOf.applyAsInt(beacon.getKey()));
        answers.values().removeIf(answer -> now - answer.at > patience.applyAsLong(answer.node));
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
        Long beacon = beacons.get(answer.node);
        boolean isCalm = beacon != null && now - beacon <= BEACON_LATE * stretch() && hearsPubSub(answer);
        return now - answer.at >= (isCalm ? CALM * stretch() : INTERVAL * (stretch() - 1));
    }

    /** Whether this node is in touch with any but these. */
    public boolean knowsOthersThan(Predicate<Address> nodes) {
        return !Stream.of(
                        answers.values().stream().map(answer -> answer.node),
                        calls.keySet().stream(),
                        beacons.keySet().stream())
                .allMatch(known -> known.allMatch(nodes));
    }

    /** The configured URLs, those that answer, those that validators give as their own, and a few {@link Leads}. */
    public Set<URI> toDial() {
        Set<Address> found = new HashSet<>(Set.of(self));
        answers.values().stream().filter(Answer::isAtHome).forEach(answer -> found.add(answer.node));
        Predicate<URI> isLead = url -> url != null && !answers.containsKey(url) && mayDiscover.test(url);
        Set<URI> urls = new LinkedHashSet<>(configured);
        urls.addAll(answers.keySet());
        answers.values().stream()
                .map(answer -> answer.status.url())
                .filter(isLead)
                .forEach(urls::add);

        Map<Sender, List<URI>> strangersByCaller = new HashMap<>();
        calls.forEach((node, call) -> {
            if (!found.contains(node) && isLead.test(call.url())) {
                (isValidator.test(node) ? urls : strangersByCaller.computeIfAbsent(call.by(), by -> new ArrayList<>()))
                        .add(call.url());
            }
        });
        Leads.someStrangers(strangersByCaller.values())
                .flatMap(told -> Leads.ofOneTeller(told.stream()))
                .forEach(urls::add);

        List<Answer> strangers =
                answers.values().stream().filter(this::isStranger).toList();
        Stream.concat(answers.values().stream().filter(answer -> !isStranger(answer)), Leads.someStrangers(strangers))
                .flatMap(teller -> Stream.of(true, false)
                        .flatMap(ofValidators -> Leads.ofOneTeller(teller.status.links().stream()
                                .filter(link ->
                                        !found.contains(link.node()) && isValidator.test(link.node()) == ofValidators)
                                .map(Status.Link::url)
                                .filter(isLead))))
                .forEach(urls::add);
        return urls;
    }

    /** Where validators and configured peers say that this node's key calls from: its own URL, or a twin's. */
    public Stream<URI> urlsOfOwnKey() {
        return answers.values().stream()
                .filter(answer -> !isStranger(answer))
                .flatMap(answer -> answer.status.linkFrom(self).map(Status.Link::url).stream())
                .filter(mayDiscover);
    }

    /** The peers that pub-sub does not take this node's frames to. */
    public List<URI> beyondPubSub() {
        return urlsOf(answer -> !hearsPubSub(answer));
    }

    /** The peers that do not hear the origin, and depend on others to relay its frames. */
    public List<URI> cutOffFrom(Address origin) {
        return urlsOf(answer -> !answer.node.equals(origin) && !answer.hearsOnPubSub.containsKey(origin));
    }

    /** The validator, if it answers at the URL that it names itself. Any other URL may only be passing its status on. */
    public Optional<Recipient> directWayTo(Address validator) {
        return answersOf(validator).filter(Answer::isAtHome).findFirst().map(this::recipientOf);
    }

    /** The peers that are not known to have the block. */
    public List<URI> behind(long head) {
        return urlsOf(answer -> answer.head < head);
    }

    /** Those of the peers that a frame of this size is sent to. Strangers come last, the longest known of them first. */
    public List<Recipient> recipients(List<URI> peers, int frameBytes) {
        List<Recipient> all = peers.stream()
                .map(answers::get)
                .filter(Objects::nonNull)
                .map(this::recipientOf)
                .toList();
        return Stream.concat(
                        all.stream().filter(peer -> !peer.isStranger()),
                        all.stream()
                                .filter(Recipient::isStranger)
                                .limit(frameBytes > HEAVY_BYTES ? STRANGERS_FOR_HEAVY : MAX_STRANGERS))
                .toList();
    }

    public List<URI> reachable() {
        return List.copyOf(answers.keySet());
    }

    /** Validators come first, as a status has room for only so many. */
    public List<Status.Link> links(long now) {
        return Stream.concat(calls.keySet().stream(), beacons.keySet().stream())
                .distinct()
                .sorted(Comparator.comparing(node -> !isValidator.test(node)))
                .limit(Status.MAX_LINKS)
                .map(node -> new Status.Link(
                        node,
                        Optional.ofNullable(calls.get(node)).map(Call::url).orElse(null),
                        beacons.containsKey(node) && now >= crowdedUntil))
                .toList();
    }

    public List<Peer> peers() {
        List<Peer> peers = new ArrayList<>();
        answers.forEach((url, answer) -> peers.add(new Peer(
                answer.node,
                url,
                answer.status,
                answer.head,
                beacons.containsKey(answer.node),
                answer.clockAhead,
                configured.contains(url))));
        return peers;
    }

    public boolean isConfigured(URI url) {
        return configured.contains(url);
    }

    public boolean allConfiguredAnswered() {
        return everAnswered.containsAll(configured);
    }

    private Recipient recipientOf(Answer answer) {
        return new Recipient(answer.url, isValidator.test(answer.node) ? answer.node : null, isStranger(answer));
    }

    private boolean hearsPubSub(Answer answer) {
        return answer.hearsOnPubSub.getOrDefault(self, false);
    }

    private List<URI> urlsOf(Predicate<Answer> test) {
        return answers.entrySet().stream()
                .filter(entry -> test.test(entry.getValue()))
                .map(Map.Entry::getKey)
                .toList();
    }

    private Stream<Answer> answersOf(Address node) {
        return answers.values().stream().filter(answer -> answer.node.equals(node));
    }

    private boolean isStranger(Answer answer) {
        return !configured.contains(answer.url) && !isValidator.test(answer.node);
    }

    private boolean hasRoomToAnswer(URI url, Address node) {
        return configured.contains(url)
                || isValidator.test(node)
                || hasRoom(
                        answers.values().stream().filter(this::isStranger).toList(),
                        answer -> answer.url.getHost().equalsIgnoreCase(url.getHost()));
    }

    private boolean hasRoomToCall(Address node, Sender by) {
        return !node.equals(self)
                && (isValidator.test(node)
                        || hasRoom(
                                calls.entrySet().stream()
                                        .filter(call -> !isValidator.test(call.getKey()))
                                        .toList(),
                                call -> call.getValue().by().equals(by)));
    }

    private static <T> boolean hasRoom(List<T> strangers, Predicate<T> isAtTheSamePlace) {
        return strangers.size() < MAX_STRANGERS
                && strangers.stream().filter(isAtTheSamePlace).count() < STRANGERS_AT_ONE_PLACE;
    }

    private long strangersIn(Map<Address, ?> table) {
        return table.keySet().stream().filter(isValidator.negate()).count();
    }
}
