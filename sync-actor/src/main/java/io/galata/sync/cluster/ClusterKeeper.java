package io.galata.sync.cluster;

import io.galata.ethereum.bytes.Address;
import io.galata.sync.peer.Peer;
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
 * Keeps this node in one pub-sub cluster with its peers, going by what the peer channel shows. None of Pekko's own
 * downing set-ups lets a live quorum always resume, so the rules are these. The anchor is the member with the lowest
 * key. A newcomer joins it, or founds the cluster if it sees none and its turn has come: lower keys go first, but
 * may have pub-sub off. The anchor downs members that are unreachable. A node that is out of the cluster, or does not
 * hear the anchor, starts a new system.
 */
public final class ClusterKeeper extends AbstractBehavior<ClusterKeeper.Command> {
    public sealed interface Command {}

    /** Comes twice a second, and so is the keeper's clock too. */
    public record Peers(List<Peer> peers) implements Command {}

    private record Started(Optional<GossipSystem> system) implements Command {}

    private static final long JOIN_INTERVAL = 2_000;
    private static final long FOUNDING_TURN = 4_000;
    private static final long LAST_TURN = 3;
    private static final long DOWN_AFTER = 5_000;
    private static final long REBUILD_AFTER = 15_000;
    private static final int MOST_DOUBLINGS = 3;

    /** One new system is routine, as after the anchor's restart. */
    private static final int REBUILDS_TOLD = 2;

    private final Address self;
    private final RenewablePubSub pubSub;
    private final LongSupplier millis;
    private final Map<org.apache.pekko.actor.Address, Long> unreachableSince = new HashMap<>();

    /** Null while a system is being started. */
    private @Nullable GossipSystem system;

    private long triedToJoinAt;
    private long wellAt;
    private int rebuilds;

    public static Behavior<Command> create(Address self, RenewablePubSub pubSub, LongSupplier millis) {
        return Behaviors.setup(context -> new ClusterKeeper(context, self, pubSub, millis));
    }

    private ClusterKeeper(ActorContext<Command> context, Address self, RenewablePubSub pubSub, LongSupplier millis) {
        super(context);
        this.self = self;
        this.pubSub = pubSub;
        this.millis = millis;
        renew();
    }

    @Override
    public Receive<Command> createReceive() {
        return newReceiveBuilder().onAnyMessage(this::on).build();
    }

    private Behavior<Command> on(Command command) {
        long now = millis.getAsLong();
        if (command instanceof Started started) {
            system = started.system().orElse(null);
            wellAt = now;
            triedToJoinAt = now - JOIN_INTERVAL / 2;
            if (system == null) {
                renew();
            }
        } else if (command instanceof Peers peers && system != null) {
            keep(system, peers.peers(), now);
        }
        return this;
    }

    private void keep(GossipSystem current, List<Peer> peers, long now) {
        Optional<Peer> lowestMember = peers.stream()
                .filter(peer -> GossipSystem.addressOf(peer.status()).isPresent())
                .min(Comparator.comparing(Peer::node));
        if (current.hasEnded() || now - wellAt > patienceAfter(rebuilds)) {
            rebuilds++;
            if (rebuilds == REBUILDS_TOLD) {
                getContext()
                        .getLog()
                        .warn(
                                "This node cannot stay in the pub-sub cluster, and keeps trying. The peer channel carries everything meanwhile. Check that the peers and it reach each other's pub-sub ports");
            }
            renew();
        } else if (!current.isMember()) {
            if (now - triedToJoinAt >= JOIN_INTERVAL) {
                triedToJoinAt = now;
                join(current, lowestMember, peers, now);
            }
        } else if (lowestMember.isEmpty() || self.compareTo(lowestMember.get().node()) < 0) {
            noteWell(now);
            downUnreachable(current, now);
        } else if (lowestMember.get().heardOnPubSub()) {
            noteWell(now);
            unreachableSince.clear();
        }
    }

    private void noteWell(long now) {
        if (rebuilds >= REBUILDS_TOLD) {
            getContext().getLog().info("This node is in the pub-sub cluster again");
        }
        wellAt = now;
        rebuilds = 0;
    }

    /** A node that is only too busy to join gets busier with each new system, so each is given twice as long. */
    static long patienceAfter(int rebuilds) {
        return REBUILD_AFTER << Math.min(rebuilds, MOST_DOUBLINGS);
    }

    private void join(GossipSystem current, Optional<Peer> anchor, List<Peer> peers, long now) {
        long lower =
                peers.stream().filter(peer -> peer.node().compareTo(self) < 0).count();
        if (anchor.isPresent()) {
            GossipSystem.addressOf(anchor.get().status()).ifPresent(current::join);
        } else if (now - wellAt >= Math.min(lower, LAST_TURN) * FOUNDING_TURN) {
            current.found();
        }
    }

    private void downUnreachable(GossipSystem current, long now) {
        var unreachable = current.unreachable();
        unreachableSince.keySet().retainAll(unreachable);
        for (var member : unreachable) {
            if (now - unreachableSince.computeIfAbsent(member, first -> now) >= DOWN_AFTER) {
                current.down(member);
            }
        }
    }

    private void renew() {
        system = null;
        unreachableSince.clear();
        getContext().pipeToSelf(pubSub.renew(), (started, failure) -> new Started(Optional.ofNullable(started)));
    }
}
