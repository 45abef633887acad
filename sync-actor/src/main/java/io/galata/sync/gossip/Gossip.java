package io.galata.sync.gossip;

import com.github.benmanes.caffeine.cache.Cache;
import com.github.benmanes.caffeine.cache.Caffeine;
import io.galata.ethereum.bytes.Address;
import io.galata.protocol.validators.ValidatorSet;
import io.galata.sync.cluster.PubSub;
import io.galata.sync.peer.Peer;
import io.galata.sync.peer.PeerChannel;
import io.galata.sync.peer.PeerTable;
import io.galata.sync.wire.Frame;
import io.galata.sync.wire.Identity;
import io.galata.sync.wire.Payloads;
import io.galata.sync.wire.Status;
import java.net.URI;
import java.time.Duration;
import java.time.InstantSource;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import java.util.concurrent.CompletionException;
import java.util.function.BiConsumer;
import java.util.function.LongSupplier;
import javax.net.ssl.SSLException;
import org.apache.pekko.actor.typed.ActorRef;
import org.apache.pekko.actor.typed.Behavior;
import org.apache.pekko.actor.typed.javadsl.AbstractBehavior;
import org.apache.pekko.actor.typed.javadsl.ActorContext;
import org.apache.pekko.actor.typed.javadsl.Behaviors;
import org.apache.pekko.actor.typed.javadsl.Receive;
import org.jspecify.annotations.Nullable;

/**
 * Decides the way of every frame: pub-sub first, the peer channel for peers that pub-sub is not reaching, and a relay
 * for peers that do not hear a frame's origin. Statuses, by either path, tell who those are.
 */
public final class Gossip extends AbstractBehavior<Gossip.Command> {
    public sealed interface Command {}

    /** @param again whether an earlier copy seems not to have arrived */
    public record Publish(Frame frame, boolean again) implements Command {}

    /** Another node's frame, verified and seen for the first time. */
    public record Relay(Frame frame) implements Command {}

    public record Head(Address node, long head) implements Command {}

    public record Beacon(Address node, Status status) implements Command {}

    public record Called(Address node, URI url, ActorRef<Frame> replyTo) implements Command {}

    public record NewTip(long head, ValidatorSet validators) implements Command {}

    public record Inspect(ActorRef<List<Peer>> replyTo) implements Command {}

    /** @param onPeers is told of the reachable peers, and whether all configured ones have answered by now */
    public record Setup(
            Identity identity,
            URI url,
            PeerTable table,
            PeerChannel channel,
            PubSub pubSub,
            BiConsumer<List<Peer>, Boolean> onPeers,
            InstantSource clock,
            LongSupplier millis) {}

    private record Answered(URI url, PeerChannel.Answer answer) implements Command {}

    private record Unanswered(URI url, Throwable cause) implements Command {}

    private record Tick() implements Command {}

    static final Duration TICK = Duration.ofMillis(PeerTable.INTERVAL);

    /** After a resend pub-sub is suspect, whatever the beacons say, and both paths are used for this long. */
    private static final long SUSPICION = 10_000;

    private static final Duration NOTABLE_SKEW = Duration.ofSeconds(5);

    private final Setup setup;
    private final PeerTable table;
    private final Set<URI> dialling = new HashSet<>();

    /** So that a lasting fault is logged now and then, not twice a second. */
    private final Cache<String, Boolean> warned = Caffeine.newBuilder()
            .executor(Runnable::run)
            .maximumSize(1024)
            .expireAfterWrite(Duration.ofMinutes(5))
            .build();

    private long head;
    private long ticks;
    private long suspectUntil = Long.MIN_VALUE;

    /** Signed when first needed after a tick or a block. */
    private @Nullable Frame status;

    public static Behavior<Command> create(Setup setup, long head) {
        return Behaviors.setup(context -> Behaviors.withTimers(timers -> {
            timers.startTimerWithFixedDelay(new Tick(), TICK);
            context.getSelf().tell(new Tick());
            return new Gossip(context, setup, head);
        }));
    }

    private Gossip(ActorContext<Command> context, Setup setup, long head) {
        super(context);
        this.setup = setup;
        this.table = setup.table();
        this.head = head;
    }

    @Override
    public Receive<Command> createReceive() {
        return newReceiveBuilder().onAnyMessage(this::on).build();
    }

    private Behavior<Command> on(Command command) {
        long now = setup.millis().getAsLong();
        if (command instanceof Publish publish) {
            suspectUntil = publish.again() ? now + SUSPICION : suspectUntil;
            publish(publish.frame(), now);
        } else if (command instanceof Relay relay) {
            send(table.cutOffFrom(relay.frame().origin()), relay.frame());
        } else if (command instanceof NewTip tip) {
            onNewTip(tip, now);
        } else if (command instanceof Head claim) {
            table.claimed(claim.node(), claim.head());
        } else if (command instanceof Beacon beacon) {
            table.beacon(beacon.node(), beacon.status(), now);
        } else if (command instanceof Called called) {
            table.called(called.node(), called.url(), now);
            called.replyTo().tell(status());
        } else if (command instanceof Answered answered) {
            onAnswer(answered.url(), answered.answer(), now);
        } else if (command instanceof Unanswered unanswered) {
            onSilence(unanswered.url(), unanswered.cause());
        } else if (command instanceof Inspect inspect) {
            inspect.replyTo().tell(table.peers());
        } else if (command instanceof Tick) {
            onTick(now);
        }
        return this;
    }

    /** Validators finalise the block for themselves, so only the others need word of it before the next status. */
    private void onNewTip(NewTip tip, long now) {
        head = tip.head();
        status = null;
        if (table.knowsOthersThan(tip.validators()::contains)) {
            publish(setup.identity().sign(Frame.Kind.HEAD, Payloads.ofHeight(head)), now);
        }
    }

    private void publish(Frame frame, long now) {
        boolean published = setup.pubSub().publish(frame);
        send(published && now >= suspectUntil ? table.beyondPubSub() : table.reachable(), frame);
    }

    private void send(List<URI> peers, Frame frame) {
        peers.forEach(peer -> setup.channel().send(peer, frame));
    }

    private void onTick(long now) {
        table.expire(now);
        status = null;
        if (++ticks % table.stretch() == 0) {
            setup.pubSub().publish(status());
        }
        setup.onPeers().accept(table.peers(), table.allConfiguredAnswered());
        for (URI url : table.toDial()) {
            if (table.needsDialling(url, now) && dialling.add(url)) {
                getContext()
                        .pipeToSelf(
                                setup.channel().exchange(url, status()),
                                (answer, failure) ->
                                        failure == null ? new Answered(url, answer) : new Unanswered(url, failure));
            }
        }
    }

    private void onAnswer(URI url, PeerChannel.Answer answer, long now) {
        dialling.remove(url);
        Duration ahead =
                Duration.between(setup.clock().instant(), answer.status().time());
        boolean isNew = !table.reachable().contains(url);
        table.answered(url, answer.node(), answer.status(), ahead, now);
        if (isNew) {
            setup.onPeers().accept(table.peers(), table.allConfiguredAnswered());
        }
        if (ahead.abs().compareTo(NOTABLE_SKEW) > 0) {
            warn(
                    "skew " + url,
                    "The clock of %s is %d s %s this node's"
                            .formatted(
                                    answer.node(),
                                    ahead.abs().toSeconds(),
                                    ahead.isNegative() ? "behind" : "ahead of"));
        }
    }

    /** A peer that is down is routine. One that is there and refuses this node needs an operator. */
    private void onSilence(URI url, Throwable failure) {
        dialling.remove(url);
        Throwable cause = failure instanceof CompletionException ? failure.getCause() : failure;
        if (cause instanceof IllegalArgumentException || cause instanceof SSLException) {
            warn("refusal " + url, "Cannot peer with " + url + ": " + cause.getMessage());
        }
    }

    private void warn(String topic, String message) {
        if (warned.asMap().putIfAbsent(topic, true) == null) {
            getContext().getLog().warn(message);
        }
    }

    private Frame status() {
        if (status == null) {
            Status own = new Status(
                    head,
                    setup.clock().instant(),
                    setup.url(),
                    setup.pubSub().clusterAddress().orElse(null),
                    table.links());
            status = setup.identity().sign(Frame.Kind.STATUS, own.encode());
        }
        return status;
    }
}
