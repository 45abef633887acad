package io.galata.sync.peer;

import io.galata.ethereum.bytes.Address;
import io.galata.sync.share.Sender;
import io.galata.sync.wire.Status;
import io.galata.sync.wire.Timing;
import java.net.URI;
import java.time.Duration;
import java.util.Collection;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.function.Predicate;
import java.util.function.ToIntFunction;
import java.util.function.ToLongFunction;
import java.util.stream.Stream;

/**
 * Gossip's view of the network. It joins the nodes that this one has {@link Reached} with those that it has {@link Heard},
 * to say when to call a peer, when a link is down, and who needs a frame by the peer channel. {@link Discovery} finds
 * more peers.
 *
 * <p>A peer is known by its key: a URL is only where that key last answered. Times are milliseconds on a steady clock.
 * For one thread only.
 */
public final class PeerTable {
    private final Address self;
    private final Predicate<Address> isValidator;
    private final Reached reached;
    private final Heard heard;
    private final Discovery discovery;

    /** @param mayDiscover which URLs that peers tell of may be dialled */
    public PeerTable(
            Address self, Collection<URI> configured, Predicate<URI> mayDiscover, Predicate<Address> isValidator) {
        this.self = self;
        this.isValidator = isValidator;
        this.reached = new Reached(self, configured, isValidator);
        this.heard = new Heard(self, isValidator);
        this.discovery = new Discovery(self, reached, heard, mayDiscover, isValidator);
    }

    // What this node learns.

    /** A call to the URL was answered with the node's status. True if that makes it a new peer. */
    public boolean answered(URI url, Address node, Status status, Duration clockAhead, long now) {
        return reached.answered(url, node, status, clockAhead, now);
    }

    /** The node's status came in a call, so its frames can arrive by the peer channel too. */
    public void called(Address node, Status status, Sender by, long now) {
        heard.called(node, status, by, now);
    }

    /** The node's status came by pub-sub. */
    public void beacon(Address node, Status status, long now) {
        heard.beacon(node, now);
        reached.of(node)
                .filter(contact -> !status.time().isBefore(contact.status.time()))
                .forEach(contact -> contact.update(status, now));
    }

    /** The node says that it has at least this head. */
    public void claimed(Address node, long head, long now) {
        reached.of(node).forEach(contact -> contact.claim(head, now));
    }

    /** Pub-sub has brought more than could be verified. */
    public void pubSubCrowded(long now) {
        heard.avoidPubSub(now);
    }

    /**
     * Drops the links that have been silent for too long. A node with many links sends statuses less often, so a link's
     * timeout uses the larger stretch of its two nodes.
     */
    public void expire(long now) {
        Map<Address, Integer> theirs = new HashMap<>();
        reached.all()
                .forEach(contact -> theirs.put(
                        contact.node, Timing.stretch(contact.status.links().size())));
        int own = stretch();
        ToIntFunction<Address> stretchOf = node -> Math.max(own, theirs.getOrDefault(node, 1));
        long linkDown = Timing.LINK_DOWN.toMillis();
        heard.expireBeacons(node -> linkDown * stretchOf.applyAsInt(node), now);

        // Calls to and from a peer are rare while its beacons arrive, so they count for longer.
        ToLongFunction<Address> lifeOfCall = node ->
                (linkDown + (heard.hasBeacon(node) ? Timing.CALM_INTERVAL.toMillis() : 0)) * stretchOf.applyAsInt(node);
        reached.removeIf(contact -> now - contact.answeredAt > lifeOfCall.applyAsLong(contact.node));
        heard.expireCalls(lifeOfCall, now);
    }

    // Whom to call, and when.

    /** This node's own {@link Timing#stretch}. */
    public int stretch() {
        return Timing.stretch(heard.count());
    }

    public Set<URI> toDial() {
        return discovery.toDial();
    }

    /** The URLs from which peers say that this node's key calls: its own, or a twin's. */
    public Stream<URI> urlsOfOwnKey() {
        return discovery.urlsOfOwnKey();
    }

    /** Whether a call to the URL is due at this tick. */
    public boolean needsDialling(URI url, long now) {
        return reached.at(url)
                .map(contact -> now - contact.answeredAt >= pauseAfterAnswer(contact, now))
                .orElse(true);
    }

    private long pauseAfterAnswer(Contact contact, long now) {
        int stretch = stretch();
        boolean pubSubWorksBothWays = contact.hearsOnPubSub(self)
                && heard.hasBeaconSince(contact.node, now - Timing.BEACON_LATE.toMillis() * stretch);
        // One interval less, because the call is made only at the tick after the pause.
        return pubSubWorksBothWays
                ? Timing.CALM_INTERVAL.toMillis() * stretch
                : Timing.STATUS_INTERVAL.toMillis() * (stretch - 1);
    }

    // Who needs a frame by the peer channel.

    public List<URI> reachable() {
        return urlsOf(contact -> true);
    }

    /** The peers that do not hear this node on pub-sub. */
    public List<URI> beyondPubSub() {
        return urlsOf(contact -> !contact.hearsOnPubSub(self));
    }

    /** The peers that do not hear the origin by either path, and depend on others to relay its frames. */
    public List<URI> cutOffFrom(Address origin) {
        return urlsOf(contact -> !contact.node.equals(origin) && !contact.hears(origin));
    }

    /** The peers that are not known to have the block. */
    public List<URI> behind(long head) {
        return urlsOf(contact -> contact.head < head);
    }

    /** The validator, if it answers at the URL that it names itself. Any other URL may only be passing its status on. */
    public Optional<Recipient> directWayTo(Address validator) {
        return reached.of(validator).filter(Contact::isAtOwnUrl).findFirst().map(this::recipientOf);
    }

    /** Those of the peers that a frame of this size is sent to. Strangers come last, the longest known of them first. */
    public List<Recipient> recipients(List<URI> peers, int frameBytes) {
        List<Recipient> all = peers.stream()
                .flatMap(url -> reached.at(url).stream())
                .map(this::recipientOf)
                .toList();
        return Stream.concat(
                        all.stream().filter(peer -> !peer.isStranger()),
                        all.stream().filter(Recipient::isStranger).limit(StrangerLimits.recipientsOf(frameBytes)))
                .toList();
    }

    private List<URI> urlsOf(Predicate<Contact> test) {
        return reached.all().filter(test).map(contact -> contact.url).toList();
    }

    private Recipient recipientOf(Contact contact) {
        return new Recipient(
                contact.url, isValidator.test(contact.node) ? contact.node : null, reached.isStranger(contact));
    }

    // What this node tells others.

    /** The nodes that this one hears, for its status. */
    public List<Status.Link> links(long now) {
        return heard.links(now);
    }

    public List<Peer> peers() {
        return reached.all()
                .map(contact -> new Peer(
                        contact.node,
                        contact.url,
                        contact.status,
                        contact.head,
                        heard.hasBeacon(contact.node),
                        contact.clockAhead,
                        isConfigured(contact.url)))
                .toList();
    }

    /** The head that the node claims, or -1 if this node does not reach it. */
    public long headOf(Address node) {
        return reached.of(node).mapToLong(contact -> contact.head).max().orElse(-1);
    }

    /** Whether this node reaches or hears any node but these. */
    public boolean knowsOthersThan(Predicate<Address> nodes) {
        return !Stream.concat(reached.all().map(contact -> contact.node), heard.nodes())
                .allMatch(nodes);
    }

    public boolean isConfigured(URI url) {
        return reached.configured().contains(url);
    }

    /** Whether every configured URL has answered at some time since this node started. */
    public boolean allConfiguredAnswered() {
        return reached.allConfiguredAnswered();
    }
}
