package io.galata.sync.cluster;

import io.galata.ethereum.bytes.Address;
import io.galata.ethereum.lang.ForgottenCase;
import io.galata.sync.peer.Peer;
import io.galata.sync.wire.Timing;
import java.util.Comparator;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.function.LongSupplier;
import org.apache.pekko.actor.typed.Behavior;
import org.apache.pekko.actor.typed.javadsl.AbstractBehavior;
import org.apache.pekko.actor.typed.javadsl.ActorContext;
import org.apache.pekko.actor.typed.javadsl.Behaviors;
import org.apache.pekko.actor.typed.javadsl.Receive;
import org.jspecify.annotations.Nullable;

/**
 * Keeps this node in one pub-sub cluster with its peers. None of Pekko's own downing set-ups lets a live quorum always
 * resume, so the keeper joins and downs for itself, going by the statuses that the peer channel brings.
 *
 * <p>The anchor is the cluster member with the lowest key, among this node and the peers that it reaches.
 *
 * <ul>
 *   <li>A node that is no member joins the anchor.
 *   <li>If it sees no member, it founds a cluster when its turn comes. Lower keys go first, but are not waited for
 *       without end, as they may have pub-sub off.
 *   <li>The anchor downs the members that stay unreachable.
 *   <li>A node that stays out of the cluster, or does not hear the anchor on pub-sub, starts a new {@link GossipSystem}.
 *       That is also how two clusters become one.
 * </ul>
 */
public final class ClusterKeeper extends AbstractBehavior<ClusterKeeper.Command> {
    public sealed interface Command {}

    /** The reachable peers. Gossip sends this at every tick, so the keeper needs no timer of its own. */
    public record Peers(List<Peer> peers) implements Command {}

    /** @param system empty if it failed to start */
    private record Started(Optional<GossipSystem> system) implements Command {}

    private static final int MOST_DOUBLINGS = 3;

    /** The operator is warned at the second rebuild in a row. One alone is routine, as after the anchor's restart. */
    private static final int REBUILDS_BEFORE_WARNING = 2;

    private final Address self;
    private final RenewablePubSub pubSub;
    private final LongSupplier millis;
    private final Map<org.apache.pekko.actor.Address, Long> unreachableSince = new HashMap<>();

    /** Null while a system is being started. */
    private @Nullable GossipSystem system;

    private long triedToJoinAt;

    /** When this node was last in the anchor's cluster, or else when its system started. */
    private long settledAt;

    /** How often the system has been replaced since this node was last in the anchor's cluster. */
    private int rebuilds;

    public static Behavior<Command> create(Address self, RenewablePubSub pubSub, LongSupplier millis) {
        return Behaviors.setup(context -> new ClusterKeeper(context, self, pubSub, millis));
    }

    private ClusterKeeper(ActorContext<Command> context, Address self, RenewablePubSub pubSub, LongSupplier millis) {
        super(context);
        this.self = self;
        this.pubSub = pubSub;
        this.millis = millis;
        startSystem();
    }

    @Override
    public Receive<Command> createReceive() {
        return newReceiveBuilder().onAnyMessage(this::on).build();
    }

    private Behavior<Command> on(Command command) {
        long now = millis.getAsLong();
        if (command instanceof Started started) {
            onStarted(started.system(), now);
        } else if (command instanceof Peers peers) {
            if (system != null) {
                keep(system, peers.peers(), now);
            }
        } else {
            throw new ForgottenCase(command);
        }
        return this;
    }

    private void onStarted(Optional<GossipSystem> started, long now) {
        system = started.orElse(null);
        settledAt = now;
        // The first attempt waits half an interval, so that peers' statuses can show a cluster to join.
        triedToJoinAt = now - Timing.JOIN_INTERVAL.toMillis() / 2;
        if (system == null) {
            startSystem();
        }
    }

    private void keep(GossipSystem current, List<Peer> peers, long now) {
        Optional<Peer> lowestMember = peers.stream()
                .filter(peer -> GossipSystem.addressOf(peer.status()).isPresent())
                .min(Comparator.comparing(Peer::node));
        if (current.hasEnded() || now - settledAt > patienceAfter(rebuilds)) {
            rebuild();
        } else if (!current.isMember()) {
            if (now - triedToJoinAt >= Timing.JOIN_INTERVAL.toMillis()) {
                triedToJoinAt = now;
                joinOrFound(current, lowestMember, peers, now);
            }
        } else if (isAnchor(lowestMember)) {
            noteSettled(now);
            downUnreachable(current, now);
        } else if (lowestMember.filter(Peer::heardOnPubSub).isPresent()) {
            noteSettled(now);
            unreachableSince.clear();
        }
    }

    /** For a node that is a member itself. */
    private boolean isAnchor(Optional<Peer> lowestOtherMember) {
        return lowestOtherMember.map(other -> self.compareTo(other.node()) < 0).orElse(true);
    }

    /**
     * How long a system may stay outside the anchor's cluster, in milliseconds. It doubles with each rebuild, because a
     * node that is only too busy to join is made busier by each new system.
     */
    static long patienceAfter(int rebuilds) {
        return Timing.REBUILD_AFTER.toMillis() << Math.min(rebuilds, MOST_DOUBLINGS);
    }

    private void rebuild() {
        rebuilds++;
        if (rebuilds == REBUILDS_BEFORE_WARNING) {
            getContext()
                    .getLog()
                    .warn(
                            "This node cannot stay in the pub-sub cluster, and keeps trying. The peer channel carries everything meanwhile. Check that the peers and it reach each other's pub-sub ports");
        }
        startSystem();
    }

    private void noteSettled(long now) {
        if (rebuilds >= REBUILDS_BEFORE_WARNING) {
            getContext().getLog().info("This node is in the pub-sub cluster again");
        }
        settledAt = now;
        rebuilds = 0;
    }

    private void joinOrFound(GossipSystem current, Optional<Peer> anchor, List<Peer> peers, long now) {
        if (anchor.isPresent()) {
            GossipSystem.addressOf(anchor.get().status()).ifPresent(current::join);
        } else if (now - settledAt >= waitBeforeFounding(peers)) {
            current.found();
        }
    }

    private long waitBeforeFounding(List<Peer> peers) {
        long lowerKeys =
                peers.stream().filter(peer -> peer.node().compareTo(self) < 0).count();
        return Math.min(lowerKeys, Timing.MOST_FOUNDING_TURNS) * Timing.FOUNDING_TURN.toMillis();
    }

    private void downUnreachable(GossipSystem current, long now) {
        var unreachable = current.unreachable();
        unreachableSince.keySet().retainAll(unreachable);
        for (var member : unreachable) {
            if (now - unreachableSince.computeIfAbsent(member, first -> now) >= Timing.DOWN_AFTER.toMillis()) {
                current.down(member);
            }
        }
    }

    /** Stops the present system, if there is one, and starts another. */
    private void startSystem() {
        system = null;
        unreachableSince.clear();
        getContext().pipeToSelf(pubSub.renew(), (started, failure) -> new Started(Optional.ofNullable(started)));
    }
}
