package io.galata.gateway.management;

import java.util.Comparator;
import java.util.List;
import java.util.Map;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.apache.pekko.actor.ActorRef;
import org.apache.pekko.actor.ActorRefWithCell;
import org.apache.pekko.actor.ActorSystem;
import org.apache.pekko.actor.ExtendedActorSystem;
import scala.jdk.javaapi.CollectionConverters;

/**
 * {@code /actors}: the live trees of the node's two actor systems. Pekko has no public way to a mailbox's depth, so this
 * reads its cells, which costs the actors nothing.
 */
record Actors(ExtendedActorSystem system, Managed node) {
    /** @param omitted how many more children it has */
    record Actor(String name, String path, int mailbox, long restarts, List<Actor> children, int omitted) {}

    /** Every open connection is an actor too. */
    private static final int MOST_CHILDREN = 32;

    List<Actor> trees() {
        return Stream.concat(Stream.<ActorSystem>of(system), node.gossipSystem().get().stream())
                .map(each -> describe(
                        each.name() + "-system",
                        ((ExtendedActorSystem) each).provider().rootGuardian()))
                .toList();
    }

    /** Of the node's own actors, by kind. */
    Map<String, Integer> mailboxes() {
        return describe("user", system.guardian()).children().stream()
                .flatMap(child -> Stream.concat(Stream.of(child), child.children().stream()))
                .collect(Collectors.toMap(actor -> kind(actor.name()), Actor::mailbox, Integer::sum));
    }

    private Actor describe(String name, ActorRef ref) {
        ActorRefWithCell actor = (ActorRefWithCell) ref;
        List<ActorRef> children = CollectionConverters.asJavaCollection(actor.children()).stream()
                .filter(ActorRefWithCell.class::isInstance)
                .sorted(Comparator.comparing(child -> child.path().name()))
                .toList();
        return new Actor(
                name,
                ref.path().toString(),
                actor.underlying().numberOfMessages(),
                node.watch().meters().restarts(kind(name)),
                children.stream()
                        .limit(MOST_CHILDREN)
                        .map(child -> describe(child.path().name(), child))
                        .toList(),
                Math.max(0, children.size() - MOST_CHILDREN));
    }

    /** The instances, height-1, height-2 and so on, are all of one kind. */
    private static String kind(String name) {
        return name.replaceFirst("-\\d+$", "");
    }
}
