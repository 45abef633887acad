package io.galata.sync.cluster;

import com.typesafe.config.Config;
import com.typesafe.config.ConfigFactory;
import io.galata.sync.peer.MutualTls;
import io.galata.sync.share.Warnings;
import io.galata.sync.wire.Frame;
import io.galata.sync.wire.Status;
import java.util.Collections;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.Set;
import java.util.WeakHashMap;
import java.util.concurrent.CompletionStage;
import java.util.function.Consumer;
import java.util.stream.Collectors;
import javax.net.ssl.SSLEngine;
import javax.net.ssl.SSLSession;
import org.apache.pekko.actor.AbstractActor;
import org.apache.pekko.actor.ActorRef;
import org.apache.pekko.actor.ActorSystem;
import org.apache.pekko.actor.Address;
import org.apache.pekko.actor.AddressFromURIString;
import org.apache.pekko.actor.AllDeadLetters;
import org.apache.pekko.actor.BootstrapSetup;
import org.apache.pekko.actor.Dropped;
import org.apache.pekko.actor.Props;
import org.apache.pekko.actor.setup.ActorSystemSetup;
import org.apache.pekko.actor.typed.javadsl.Receive;
import org.apache.pekko.cluster.Cluster;
import org.apache.pekko.cluster.Member;
import org.apache.pekko.cluster.MemberStatus;
import org.apache.pekko.cluster.pubsub.DistributedPubSub;
import org.apache.pekko.cluster.pubsub.DistributedPubSubMediator;
import org.apache.pekko.remote.artery.tcp.SSLEngineProvider;
import org.apache.pekko.remote.artery.tcp.SSLEngineProviderSetup;
import org.jspecify.annotations.Nullable;
import org.slf4j.LoggerFactory;
import scala.Option;

/**
 * A second actor system that holds Pekko Cluster, pub-sub and nothing else. Any member can down any other, and Artery
 * can quarantine a healthy peer for good, so this system is made to be thrown away.
 */
public final class GossipSystem implements PubSub {
    /**
     * @param host the name by which other nodes reach this one
     * @param gate null if every certificate of the authority may join
     */
    public record Settings(
            String bindHost,
            String host,
            int port,
            @Nullable MutualTls tls,
            @Nullable ClusterGate gate) {}

    /** Artery drops what exceeds 256 KiB. */
    private static final int MAX_FRAME_BYTES = 240 << 10;

    private static final String NAME = "gossip";
    private static final String TOPIC = "frames";

    private final ActorSystem system;
    private final Cluster cluster;
    private final ActorRef mediator;
    private final Runnable onCrowded;
    private final Warnings warnings = new Warnings(LoggerFactory.getLogger(GossipSystem.class)::info);

    /**
     * This node's own frames, which pub-sub hands back to their publisher. They are recognised by the array's identity
     * and skipped, which saves checking their signatures.
     */
    private final Set<byte[]> own = Collections.synchronizedSet(Collections.newSetFromMap(new WeakHashMap<>()));

    /** Blocks until the port is bound. */
    GossipSystem(Settings settings, Consumer<byte[]> subscriber, Runnable onCrowded) {
        this.onCrowded = onCrowded;
        MutualTls tls = settings.tls();
        Config config = ConfigFactory.parseMap(Map.of(
                        "pekko.remote.artery.transport", tls == null ? "tcp" : "tls-tcp",
                        "pekko.remote.artery.bind.hostname", settings.bindHost(),
                        "pekko.remote.artery.canonical.hostname", settings.host(),
                        "pekko.remote.artery.canonical.port", settings.port()))
                .withFallback(ConfigFactory.parseResources(GossipSystem.class, "gossip.conf"));
        ActorSystemSetup setup = ActorSystemSetup.create(BootstrapSetup.create(ConfigFactory.load(config)));
        system = ActorSystem.create(
                NAME,
                tls == null
                        ? setup
                        : setup.withSetup(SSLEngineProviderSetup.create(any -> new Engines(tls, settings.gate()))));
        cluster = Cluster.get(system);
        mediator = DistributedPubSub.get(system).mediator();
        Consumer<byte[]> ofOthers = frame -> {
            if (!own.contains(frame)) {
                subscriber.accept(frame);
            }
        };
        ActorRef receiver = system.actorOf(
                Props.create(Listener.class, () -> new Listener<>(byte[].class, ofOthers)), "subscriber");
        mediator.tell(new DistributedPubSubMediator.Subscribe(TOPIC, receiver), receiver);
        ActorRef losses = system.actorOf(
                Props.create(Listener.class, () -> new Listener<>(AllDeadLetters.class, this::lost)), "losses");
        system.eventStream().subscribe(losses, AllDeadLetters.class);
    }

    @Override
    public boolean publish(Frame frame) {
        boolean possible = frame.size() <= MAX_FRAME_BYTES && isMember();
        if (possible) {
            byte[] encoded = frame.encoded().array();
            own.add(encoded);
            mediator.tell(new DistributedPubSubMediator.Publish(TOPIC, encoded), ActorRef.noSender());
        }
        return possible;
    }

    @Override
    public Optional<String> clusterAddress() {
        return isMember() ? Optional.of(cluster.selfAddress().toString()) : Optional.empty();
    }

    ActorSystem actors() {
        return system;
    }

    boolean isMember() {
        return !cluster.isTerminated()
                && List.of(MemberStatus.joining(), MemberStatus.weaklyUp(), MemberStatus.up())
                        .contains(cluster.selfMember().status());
    }

    boolean hasEnded() {
        return cluster.isTerminated()
                || system.getWhenTerminated().toCompletableFuture().isDone();
    }

    void found() {
        cluster.join(cluster.selfAddress());
    }

    /**
     * The cluster address in a peer's status. One that is not on the peer's own host is ignored, or the peer could make
     * this node connect anywhere.
     */
    static Optional<Address> addressOf(Status status) {
        Option<Address> parsed = AddressFromURIString.unapply(Objects.requireNonNullElse(status.clusterAddress(), ""));
        return Optional.ofNullable(parsed.isDefined() ? parsed.get() : null)
                .filter(address -> address.hasGlobalScope()
                        && !address.hasInvalidHostCharacters()
                        && address.protocol().equals("pekko")
                        && address.system().equals(NAME)
                        && address.host().get().equalsIgnoreCase(status.url().getHost()));
    }

    void join(Address member) {
        cluster.join(member);
    }

    Set<Address> unreachable() {
        return cluster.state().getUnreachable().stream().map(Member::address).collect(Collectors.toSet());
    }

    void down(Address member) {
        cluster.down(member);
    }

    CompletionStage<?> terminate() {
        system.terminate();
        return system.getWhenTerminated();
    }

    /** Frames are lost when a mailbox here, or Artery's queue for a slow member, is full. */
    private void lost(AllDeadLetters letter) {
        Object message = letter.message() instanceof DistributedPubSubMediator.Publish publish
                ? publish.msg()
                : letter.message();
        if (message instanceof byte[] frame && isMember()) {
            if (!own.contains(frame)) {
                onCrowded.run();
            } else if (letter instanceof Dropped || letter.recipient().equals(mediator)) {
                warnings.warn(
                        TOPIC,
                        () -> "Pub-sub dropped some of this node's frames: "
                                + (letter instanceof Dropped dropped ? dropped.reason() : "its mailbox is full"));
            }
        }
    }

    private static final class Listener<T> extends AbstractActor {
        private final Class<T> type;
        private final Consumer<T> consumer;

        Listener(Class<T> type, Consumer<T> consumer) {
            this.type = type;
            this.consumer = consumer;
        }

        @Override
        public Receive createReceive() {
            return receiveBuilder().match(type, consumer::accept).build();
        }
    }

    /** Gives Artery its TLS engines. It checks no session, because {@link GatedEngine} does. */
    private record Engines(MutualTls tls, @Nullable ClusterGate gate) implements SSLEngineProvider {
        @Override
        public SSLEngine createServerSSLEngine(String host, int port) {
            return gated(tls.engine(false));
        }

        @Override
        public SSLEngine createClientSSLEngine(String host, int port) {
            return gated(tls.engine(true));
        }

        private SSLEngine gated(SSLEngine engine) {
            return gate == null ? engine : new GatedEngine(engine, gate);
        }

        @Override
        public Option<Throwable> verifyClientSession(String host, SSLSession session) {
            return Option.empty();
        }

        @Override
        public Option<Throwable> verifyServerSession(String host, SSLSession session) {
            return Option.empty();
        }
    }
}
