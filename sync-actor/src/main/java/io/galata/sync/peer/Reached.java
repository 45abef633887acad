package io.galata.sync.peer;

import io.galata.ethereum.bytes.Address;
import io.galata.sync.wire.Status;
import java.net.URI;
import java.time.Duration;
import java.util.Collection;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.function.Predicate;
import java.util.stream.Stream;

/** The outgoing links: the nodes that answer this node's calls, and the URL at which each is believed to be. */
final class Reached {
    private final Address self;
    private final Set<URI> configured;
    private final Predicate<Address> isValidator;
    private final Set<URI> everAnswered = new HashSet<>();

    /** The longest known comes first. */
    private final Map<URI, Contact> byUrl = new LinkedHashMap<>();

    Reached(Address self, Collection<URI> configured, Predicate<Address> isValidator) {
        this.self = self;
        this.configured = new LinkedHashSet<>(configured);
        this.isValidator = isValidator;
    }

    /**
     * Notes an answer. Anyone can pass a status on, so a node is believed to be only at the URL that its latest status
     * names. Until it has answered there, a configured URL counts too, as the operator may know it by another name.
     *
     * @return whether the peer is new
     */
    boolean answered(URI url, Address node, Status status, Duration clockAhead, long now) {
        if (configured.contains(url)) {
            everAnswered.add(url);
        }
        boolean isOwnUrl = url.equals(status.url());
        boolean livesElsewhere = of(node).anyMatch(other -> !other.url.equals(url)
                && other.isAtOwnUrl()
                && !(isOwnUrl && status.time().isAfter(other.status.time())));
        if (node.equals(self) || livesElsewhere || !(isOwnUrl || configured.contains(url))) {
            byUrl.remove(url);
            return false;
        }
        // Forget another key that was at this URL, and any other URL of a node that has now answered at its own.
        removeIf(other -> other.url.equals(url) ? !other.node.equals(node) : isOwnUrl && other.node.equals(node));
        boolean isNew = !byUrl.containsKey(url);
        if (isNew && !hasRoomFor(url, node)) {
            return false;
        }
        Contact contact = byUrl.computeIfAbsent(url, first -> new Contact(node, url, status));
        contact.update(status, now);
        contact.clockAhead = clockAhead;
        contact.answeredAt = now;
        return isNew;
    }

    void removeIf(Predicate<Contact> test) {
        byUrl.values().removeIf(test);
    }

    Stream<Contact> all() {
        return byUrl.values().stream();
    }

    Optional<Contact> at(URI url) {
        return Optional.ofNullable(byUrl.get(url));
    }

    /** More than one only while several configured URLs lead to the node, and it has not answered at its own. */
    Stream<Contact> of(Address node) {
        return all().filter(contact -> contact.node.equals(node));
    }

    boolean isStranger(Contact contact) {
        return !configured.contains(contact.url) && !isValidator.test(contact.node);
    }

    Set<URI> configured() {
        return configured;
    }

    boolean allConfiguredAnswered() {
        return everAnswered.containsAll(configured);
    }

    private boolean hasRoomFor(URI url, Address node) {
        if (configured.contains(url) || isValidator.test(node)) {
            return true;
        }
        List<Contact> strangers = all().filter(this::isStranger).toList();
        return StrangerLimits.haveRoomForOneMore(
                strangers, other -> other.url.getHost().equalsIgnoreCase(url.getHost()));
    }
}
