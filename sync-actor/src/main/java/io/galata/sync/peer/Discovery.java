package io.galata.sync.peer;

import io.galata.ethereum.bytes.Address;
import io.galata.sync.share.Sender;
import io.galata.sync.wire.Status;
import java.net.URI;
import java.util.ArrayList;
import java.util.Collection;
import java.util.Collections;
import java.util.HashMap;
import java.util.HashSet;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.concurrent.ThreadLocalRandom;
import java.util.function.Predicate;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * Picks the URLs to call at one tick. A lead is a URL that another node, its teller, has told of and that has not answered.
 * Each teller gets a few tries of its own, drawn at random. So one teller's false leads cannot keep another's true one from
 * being tried, and nobody can set this node dialling without end.
 */
final class Discovery {
    static final int LEADS_OF_ONE_TELLER = 4;

    /** How many of the tellers that are strangers are heeded at one tick. */
    private static final int STRANGERS_HEEDED = 4;

    private final Address self;
    private final Reached reached;
    private final Heard heard;
    private final Predicate<URI> mayDiscover;
    private final Predicate<Address> isValidator;

    Discovery(Address self, Reached reached, Heard heard, Predicate<URI> mayDiscover, Predicate<Address> isValidator) {
        this.self = self;
        this.reached = reached;
        this.heard = heard;
        this.mayDiscover = mayDiscover;
        this.isValidator = isValidator;
    }

    /** The configured URLs, those that answer, those that the answering nodes name as their own, and some leads. */
    Set<URI> toDial() {
        Set<Address> found = new HashSet<>(Set.of(self));
        reached.all().filter(Contact::isAtOwnUrl).forEach(contact -> found.add(contact.node));

        Set<URI> urls = new LinkedHashSet<>(reached.configured());
        reached.all().forEach(contact -> urls.add(contact.url));
        reached.all().map(contact -> contact.status.url()).filter(this::isLead).forEach(urls::add);
        urls.addAll(leadsFromCalls(found));
        leadsFromLinks(found).forEach(urls::add);
        return urls;
    }

    /** The URLs from which validators and configured peers say that this node's key calls: its own, or a twin's. */
    Stream<URI> urlsOfOwnKey() {
        return reached.all()
                .filter(contact -> !reached.isStranger(contact))
                .flatMap(contact -> contact.status.linkFrom(self).map(Status.Link::url).stream())
                .filter(mayDiscover);
    }

    /** The URLs that callers name as their own: every validator's, and a few of the strangers'. */
    private List<URI> leadsFromCalls(Set<Address> found) {
        List<URI> leads = new ArrayList<>();
        Map<Sender, List<URI>> ofStrangers = new HashMap<>();
        for (Heard.Call call : heard.calls()) {
            if (found.contains(call.node()) || !isLead(call.url())) {
                continue;
            }
            if (isValidator.test(call.node())) {
                leads.add(call.url());
            } else {
                ofStrangers.computeIfAbsent(call.by(), by -> new ArrayList<>()).add(call.url());
            }
        }
        draw(ofStrangers.values(), STRANGERS_HEEDED)
                .flatMap(told -> aFewOf(told.stream()))
                .forEach(leads::add);
        return leads;
    }

    /** The URLs of the nodes that peers hear. Leads to validators are drawn apart, so that strangers cannot hide them. */
    private Stream<URI> leadsFromLinks(Set<Address> found) {
        Stream<Contact> tellers = Stream.concat(
                reached.all().filter(contact -> !reached.isStranger(contact)),
                draw(reached.all().filter(reached::isStranger).toList(), STRANGERS_HEEDED));
        Predicate<Address> isMissing = node -> !found.contains(node);
        return tellers.flatMap(teller -> Stream.concat(
                leadsOf(teller, isMissing.and(isValidator)), leadsOf(teller, isMissing.and(isValidator.negate()))));
    }

    private Stream<URI> leadsOf(Contact teller, Predicate<Address> wanted) {
        return aFewOf(teller.status.links().stream()
                .filter(link -> wanted.test(link.node()))
                .map(Status.Link::url)
                .filter(this::isLead));
    }

    private boolean isLead(@Nullable URI url) {
        return url != null && reached.at(url).isEmpty() && mayDiscover.test(url);
    }

    private static Stream<URI> aFewOf(Stream<URI> leadsOfOneTeller) {
        return draw(leadsOfOneTeller.distinct().toList(), LEADS_OF_ONE_TELLER);
    }

    private static <T> Stream<T> draw(Collection<T> all, int most) {
        List<T> shuffled = new ArrayList<>(all);
        Collections.shuffle(shuffled, ThreadLocalRandom.current());
        return shuffled.stream().limit(most);
    }
}
