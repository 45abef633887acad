package io.galata.sync.gossip;

import io.galata.ethereum.bytes.Address;
import io.galata.ethereum.bytes.Bytes;
import io.galata.ethereum.lang.ForgottenCase;
import io.galata.protocol.validators.ValidatorSet;
import io.galata.sync.cluster.PubSub;
import io.galata.sync.peer.Peer;
import io.galata.sync.peer.PeerChannel;
import io.galata.sync.peer.PeerTable;
import io.galata.sync.peer.Unreached;
import io.galata.sync.share.Sender;
import io.galata.sync.share.Warnings;
import io.galata.sync.wire.Frame;
import io.galata.sync.wire.Identity;
import io.galata.sync.wire.Payloads;
import io.galata.sync.wire.Status;
import io.galata.sync.wire.Timing;
import java.net.URI;
import java.time.Duration;
import java.time.InstantSource;
import java.util.HashSet;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.concurrent.CompletableFuture;
import java.util.function.BiConsumer;
import java.util.function.Consumer;
import java.util.function.LongSupplier;
import java.util.function.ObjLongConsumer;
import org.apache.pekko.actor.typed.ActorRef;
import org.apache.pekko.actor.typed.Behavior;
import org.apache.pekko.actor.typed.javadsl.AbstractBehavior;
import org.apache.pekko.actor.typed.javadsl.ActorContext;
import org.apache.pekko.actor.typed.javadsl.Behaviors;
import org.apache.pekko.actor.typed.javadsl.Receive;
import org.apache.pekko.actor.typed.javadsl.TimerScheduler;
import org.jspecify.annotations.Nullable;

/**
 * Routes every outgoing frame. It goes on pub-sub, and by the peer channel to the peers that pub-sub is not reaching.
 * Another node's frame is relayed to the peers that do not hear its origin. This actor also exchanges the statuses that
 * show which peers those are.
 */
public final class Gossip extends AbstractBehavior<Gossip.Command> {
    public sealed interface Command {}

    /** @param again whether an earlier copy seems not to have arrived */
    public record Publish(Frame frame, boolean again) implements Command {}

    /**
     * A frame that only one validator needs. It is published if the peer channel does not reach that validator.
     *
     * @param ifLost is run if the peer channel took the frame, and could not deliver it
     */
    public record SendTo(Address validator, Frame frame, Runnable ifLost) implements Command {}

    /** Another node's frame, verified and seen for the first time. */
    public record Relay(Frame frame, Sender payer) implements Command {}

    /** The node says that it has at least this head. */
    public record Head(Address node, long head) implements Command {}

    /** The node's status came by pub-sub. */
    public record Beacon(Address node, Status status) implements Command {}

    /** A status on pub-sub that this node's own key signed. */
    public record OwnKey(Status status) implements Command {}

    /** @param answer is completed with this node's own status */
    public record Called(Address node, Status status, Sender by, CompletableFuture<Frame> answer) implements Command {}

    /**
     * A command that a peer's frame caused. It holds some of that peer's room until it is taken, which bounds the
     * mailbox.
     */
    public record Charged(Command command, Runnable release) implements Command {}

    /** Pub-sub has brought more than could be verified. */
    public record PubSubCrowded() implements Command {}

    public record NewTip(long head, ValidatorSet validators) implements Command {}

    public record Inspect(ActorRef<List<Peer>> replyTo) implements Command {}

    /**
     * @param onPeers is told of the reachable peers, and whether all configured ones have answered by now
     * @param onHead is told at once when a peer's head rises
     * @param onTwin is told when another process turns out to run with this node's key, and when it has gone
     */
    public record Setup(
            Identity identity,
            URI url,
            PeerTable table,
            PeerChannel channel,
            PubSub pubSub,
            BiConsumer<List<Peer>, Boolean> onPeers,
            ObjLongConsumer<Address> onHead,
            Silences silences,
            Twins twins,
            Consumer<Optional<URI>> onTwin,
            InstantSource clock,
            LongSupplier millis) {}

    private record Answered(URI url, PeerChannel.Answer answer) implements Command {}

    private record Unanswered(URI url, Throwable cause) implements Command {}

    private record Tick() implements Command {}

    private record Announce() implements Command {}

    private record Remind(long head, Frame announcement) implements Command {}

    private static final Duration NOTABLE_SKEW = Duration.ofSeconds(5);

    private final TimerScheduler<Command> timers;
    private final Setup setup;
    private final PeerTable table;
    private final Set<URI> dialling = new HashSet<>();

    private final Warnings warnings = new Warnings(Gossip.class);

    private long head;
    private long ticks;
    private Optional<URI> twin = Optional.empty();

    /** The frame that announced the present head, once it has been published. */
    private @Nullable Frame announcement;

    private long bothPathsUntil = Long.MIN_VALUE;

    /** This node's status. It is signed when first needed after a tick or a block. */
    private @Nullable Frame status;

    public static Behavior<Command> create(Setup setup, long head) {
        return Behaviors.setup(context -> Behaviors.withTimers(timers -> {
            timers.startTimerWithFixedDelay(new Tick(), Timing.STATUS_INTERVAL);
            context.getSelf().tell(new Tick());
            return new Gossip(context, timers, setup, head);
        }));
    }

    private Gossip(ActorContext<Command> context, TimerScheduler<Command> timers, Setup setup, long head) {
        super(context);
        this.timers = timers;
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
        if (command instanceof Charged charged) {
            charged.release().run();
            on(charged.command());
        } else if (command instanceof Publish publish) {
            bothPathsUntil = publish.again() ? now + Timing.BOTH_PATHS_AFTER_RESEND.toMillis() : bothPathsUntil;
            publish(publish.frame(), now);
        } else if (command instanceof SendTo send) {
            table.directWayTo(send.validator())
                    .ifPresentOrElse(
                            peer -> setup.channel().send(peer, send.frame(), send.ifLost()),
                            () -> publish(send.frame(), now));
        } else if (command instanceof Relay relay) {
            table.recipients(
                            table.cutOffFrom(relay.frame().origin()),
                            relay.frame().size())
                    .forEach(peer -> setup.channel().relay(peer, relay.frame(), relay.payer()));
        } else if (command instanceof NewTip tip) {
            onNewTip(tip, now);
        } else if (command instanceof Head claim) {
            watchingHead(claim.node(), () -> table.claimed(claim.node(), claim.head(), now));
        } else if (command instanceof Beacon beacon) {
            watchingHead(beacon.node(), () -> table.beacon(beacon.node(), beacon.status(), now));
        } else if (command instanceof OwnKey own) {
            onOwnKey(own.status());
        } else if (command instanceof Called called) {
            if (called.node().equals(setup.identity().self())) {
                onOwnKey(called.status());
            }
            called.answer().complete(status(now));
            table.called(called.node(), called.status(), called.by(), now);
            on(new Head(called.node(), called.status().head()));
        } else if (command instanceof PubSubCrowded) {
            table.pubSubCrowded(now);
            status = null;
        } else if (command instanceof Announce) {
            timers.startSingleTimer(head, new Remind(head, announce(now)), Timing.REMIND_AFTER);
        } else if (command instanceof Remind remind) {
            send(table.behind(remind.head()), remind.announcement());
        } else if (command instanceof Answered answered) {
            onAnswer(answered.url(), answered.answer(), now);
        } else if (command instanceof Unanswered unanswered) {
            onSilence(Unreached.of(unanswered.url(), unanswered.cause()), now);
        } else if (command instanceof Inspect inspect) {
            inspect.replyTo().tell(table.peers());
        } else if (command instanceof Tick) {
            onTick(now);
        } else {
            throw new ForgottenCase(command);
        }
        return this;
    }

    /** Announces the head at once if some peer is not a validator, as such a node learns of a block in no other way. */
    private void onNewTip(NewTip tip, long now) {
        head = tip.head();
        status = null;
        announcement = null;
        if (table.knowsOthersThan(tip.validators()::contains)) {
            announce(now);
        }
        if (!timers.isTimerActive(new Announce())) {
            timers.startSingleTimer(new Announce(), Timing.ANNOUNCE_AFTER);
        }
    }

    private Frame announce(long now) {
        if (announcement == null) {
            announcement = setup.identity().sign(Frame.Kind.HEAD, Payloads.ofHeight(head));
            publish(announcement, now);
        }
        return announcement;
    }

    /** Runs the update, and reports the node's head if the update raised it. */
    private void watchingHead(Address node, Runnable update) {
        long before = table.headOf(node);
        update.run();
        long after = table.headOf(node);
        if (after > before) {
            setup.onHead().accept(node, after);
        }
    }

    private void publish(Frame frame, long now) {
        boolean published = setup.pubSub().publish(frame);
        send(published && now >= bothPathsUntil ? table.beyondPubSub() : table.reachable(), frame);
    }

    private void send(List<URI> peers, Frame frame) {
        table.recipients(peers, frame.size()).forEach(peer -> setup.channel().send(peer, frame));
    }

    private void onTick(long now) {
        table.expire(now);
        status = null;
        if (++ticks % table.stretch() == 0) {
            setup.pubSub().publish(status(now));
        }
        setup.onPeers().accept(table.peers(), table.allConfiguredAnswered());
        tellOfTwin();
        Set<URI> urls = new LinkedHashSet<>(table.toDial());
        table.urlsOfOwnKey().filter(url -> !url.equals(setup.url())).forEach(urls::add);
        for (URI url : urls) {
            if (table.needsDialling(url, now) && dialling.add(url)) {
                getContext()
                        .pipeToSelf(
                                setup.channel().exchange(url, status(now)),
                                (answer, failure) ->
                                        failure == null ? new Answered(url, answer) : new Unanswered(url, failure));
            }
        }
    }

    private void onAnswer(URI url, PeerChannel.Answer answer, long now) {
        dialling.remove(url);
        setup.silences().answered(url);
        answer.underOwnKey().ifPresent(this::onOwnKey);
        if (answer.node().equals(setup.identity().self())) {
            onOwnKey(answer.status());
        }
        Duration ahead =
                Duration.between(setup.clock().instant(), answer.status().time());
        boolean allHadAnswered = table.allConfiguredAnswered();
        watchingHead(answer.node(), () -> {
            if (table.answered(url, answer.node(), answer.status(), ahead, now)
                    || table.allConfiguredAnswered() != allHadAnswered) {
                setup.onPeers().accept(table.peers(), table.allConfiguredAnswered());
            }
        });
        if (ahead.abs().compareTo(NOTABLE_SKEW) > 0) {
            warn(
                    "skew",
                    url,
                    "The clock of %s is %d s %s this node's"
                            .formatted(
                                    answer.node(),
                                    ahead.abs().toSeconds(),
                                    ahead.isNegative() ? "behind" : "ahead of"));
        }
    }

    private void onSilence(Unreached failure, long now) {
        dialling.remove(failure.url());
        if (table.isConfigured(failure.url())) {
            setup.silences().failed(failure, now);
        } else if (failure.refused() && !failure.isHangUp()) {
            warn("refusal", failure.url(), "Cannot peer with " + failure.url() + ": " + failure.cause());
        }
    }

    private void onOwnKey(Status theirs) {
        setup.twins().heard(theirs);
        tellOfTwin();
    }

    private void tellOfTwin() {
        Optional<URI> current = setup.twins().current();
        if (!current.equals(twin)) {
            twin = current;
            setup.onTwin().accept(current);
        }
    }

    private void warn(String topic, URI url, String message) {
        // Peers can tell of any number of URLs, so those share one topic.
        warnings.warn(table.isConfigured(url) ? topic + url : topic, () -> message);
    }

    private Frame status(long now) {
        if (status == null) {
            Status own = new Status(
                    head,
                    setup.clock().instant(),
                    setup.url(),
                    setup.pubSub().clusterAddress().orElse(null),
                    table.links(now),
                    setup.twins().life(),
                    Bytes.EMPTY);
            status = setup.identity().sign(Frame.Kind.STATUS, own.encode());
        }
        return status;
    }
}
