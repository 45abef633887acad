package io.galata.sync.cluster;

import com.typesafe.config.Config;
import com.typesafe.config.ConfigFactory;
import io.galata.sync.peer.MutualTls;
import io.galata.sync.wire.Frame;
import java.util.Collections;
import java.util.List;
import java.util.Map;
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
import org.apache.pekko.actor.BootstrapSetup;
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
import scala.Option;

/**
 * A second actor system that holds Pekko Cluster, pub-sub and nothing else. Any member can down any other, and Artery
 * can quarantine a healthy peer for good, so this system is made to be thrown away.
 */
public final class GossipSystem implements PubSub {
    /** @param host the name by which other nodes reach this one */
    public record Settings(
            String bindHost,
            String host,
            int port,
            @Nullable MutualTls tls) {}

    /** Artery drops what exceeds 256 KiB. */
    private static final int MAX_FRAME_BYTES = 240 << 10;

    private static final String TOPIC = "frames";

    private final ActorSystem system;
    private final Cluster cluster;
    private final ActorRef mediator;

    /** Pub-sub hands a publisher its own arrays back. Known by identity, they need no signature checked. */
    private final Set<byte[]> own = Collections.synchronizedSet(Collections.newSetFromMap(new WeakHashMap<>()));

    /** Blocks until the port is bound. */
    GossipSystem(Settings settings, Consumer<byte[]> subscriber) {
        MutualTls tls = settings.tls();
        Config config = ConfigFactory.parseMap(Map.of(
                        "pekko.remote.artery.transport", tls == null ? "tcp" : "tls-tcp",
                        "pekko.remote.artery.bind.hostname", settings.bindHost(),
                        "pekko.remote.artery.canonical.hostname", settings.host(),
                        "pekko.remote.artery.canonical.port", settings.port()))
                .withFallback(ConfigFactory.parseResources(GossipSystem.class, "gossip.conf"));
        ActorSystemSetup setup = ActorSystemSetup.create(BootstrapSetup.create(ConfigFactory.load(config)));
        system = ActorSystem.create(
                "gossip",
                tls == null ? setup : setup.withSetup(SSLEngineProviderSetup.create(any -> new Engines(tls))));
        cluster = Cluster.get(system);
        mediator = DistributedPubSub.get(system).mediator();
        Consumer<byte[]> ofOthers = frame -> {
            if (!own.contains(frame)) {
                subscriber.accept(frame);
            }
        };
        ActorRef receiver =
                system.actorOf(Props.create(Subscriber.class, () -> new Subscriber(ofOthers)), "subscriber");
        mediator.tell(new DistributedPubSubMediator.Subscribe(TOPIC, receiver), receiver);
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

    /** An address that does not parse is a peer's fault, and is passed over. */
    void join(String address) {
        Option<Address> parsed = AddressFromURIString.unapply(address);
        if (parsed.isDefined() && parsed.get().hasGlobalScope() && !parsed.get().hasInvalidHostCharacters()) {
            cluster.join(parsed.get());
        }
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

    private static final class Subscriber extends AbstractActor {
        private final Consumer<byte[]> consumer;

        Subscriber(Consumer<byte[]> consumer) {
            this.consumer = consumer;
        }

        @Override
        public Receive createReceive() {
            return receiveBuilder().match(byte[].class, consumer::accept).build();
        }
    }

    /** Frames are signed, so beyond the handshake there is nothing to learn from a session. */
    private record Engines(MutualTls tls) implements SSLEngineProvider {
        @Override
        public SSLEngine createServerSSLEngine(String host, int port) {
            return tls.engine(false);
        }

        @Override
        public SSLEngine createClientSSLEngine(String host, int port) {
            return tls.engine(true);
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
