package io.galata.node.byzantine;

import com.typesafe.config.ConfigFactory;
import io.galata.ethereum.bytes.Address;
import io.galata.ethereum.bytes.Hash;
import io.galata.ethereum.crypto.PrivateKey;
import io.galata.protocol.Validators;
import io.galata.protocol.header.IbftBlock;
import io.galata.protocol.message.Message;
import io.galata.protocol.message.Signed;
import io.galata.sync.peer.PeerClient;
import io.galata.sync.peer.PeerServer;
import io.galata.sync.peer.Recipient;
import io.galata.sync.share.Sender;
import io.galata.sync.wire.Frame;
import io.galata.sync.wire.Identity;
import io.galata.sync.wire.Payloads;
import io.galata.sync.wire.Status;
import java.io.IOException;
import java.time.Clock;
import java.time.Instant;
import java.util.Comparator;
import java.util.List;
import java.util.Map;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CompletionStage;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.Executors;
import java.util.concurrent.ScheduledExecutorService;
import java.util.concurrent.TimeUnit;
import org.apache.pekko.actor.typed.ActorSystem;
import org.apache.pekko.actor.typed.javadsl.Behaviors;

/** The mock's end of the peer channel. Left alone, it trades true statuses, serves true blocks and listens. */
final class MockPeer implements PeerServer.Handler, AutoCloseable {
    /** How the mock treats nodes that want to sync. */
    interface Source {
        long claimedHead();

        CompletionStage<byte[]> blocks(Address asker, long first);

        default boolean answersStatusOf(Address caller) {
            return true;
        }
    }

    /** No behaviour needs to hear a large block, and decoding one would slow the machine for the real nodes. */
    private static final int LARGEST_HEARD = 64 << 10;

    private final MockChain chain;
    private final RealNodes nodes;
    private final Hash network;
    private final Identity identity;
    private final PeerClient client;

    /** Carries the frames of other keys, on connections that nothing ties to the mock's seat. */
    private final PeerClient stranger;

    private final ActorSystem<Void> system;
    private final Tap tap;
    private final ScheduledExecutorService greeter = Executors.newSingleThreadScheduledExecutor();
    private final Map<Signed<?>, Message> heard = new ConcurrentHashMap<>();
    private volatile Source source = new Truthful();

    MockPeer(MockChain chain, RealNodes nodes, Hash network) throws IOException {
        this.chain = chain;
        this.nodes = nodes;
        this.network = network;
        identity = identityOf(Terms.MOCK_KEY);
        client = new PeerClient(identity, null, Runnable::run);
        stranger = new PeerClient(identityOf(Validators.keyOf("stranger")), null, Runnable::run);
        system = ActorSystem.create(Behaviors.empty(), "mock", ConfigFactory.load(ConfigFactory.parseString("""
                pekko { actor.provider = local, loglevel = OFF, stdout-loglevel = OFF, daemonic = on }
                """)));
        int hidden = PeerServer.bind(system, "127.0.0.1", 0, null, this)
                .toCompletableFuture()
                .join()
                .localAddress()
                .getPort();
        tap = new Tap(nodes.ports(Terms.MOCK).peer(), hidden);
        // While every node hears from the mock itself, none relays what the mock tells it alone.
        greeter.scheduleWithFixedDelay(() -> greetAs(identity), 0, 400, TimeUnit.MILLISECONDS);
    }

    Identity identity() {
        return identity;
    }

    Identity identityOf(PrivateKey key) {
        return new Identity(key, network, Identity.ANYONE, Clock.systemUTC());
    }

    Tap tap() {
        return tap;
    }

    void serveBy(Source source) {
        this.source = source;
    }

    void serveTruthfully() {
        source = new Truthful();
    }

    Frame frameOf(Message message) {
        return identity.sign(Frame.Kind.CONSENSUS, Payloads.ofMessage(message));
    }

    void send(Message message, List<Integer> to) {
        send(frameOf(message), to);
    }

    void send(Frame frame, List<Integer> to) {
        to.forEach(node -> clientFor(frame).send(Recipient.configured(nodes.peerUrl(node)), frame));
    }

    /** Calls every node with a status that names the mock's URL. */
    void greetAs(Identity caller) {
        Frame status = statusOf(caller);
        Terms.REAL.forEach(node -> clientFor(status).exchange(nodes.peerUrl(node), status));
    }

    CompletableFuture<List<IbftBlock>> fetch(int node, long first) {
        return client.blocks(nodes.peerUrl(node), first);
    }

    /** What the real nodes have sent in one round, each message once. */
    <M extends Message> List<M> heard(Class<M> type, long height, int round) {
        return heard.values().stream()
                .filter(message -> type.isInstance(message) && message.height() == height && message.round() == round)
                .map(type::cast)
                .sorted(Comparator.comparing(Message::sender))
                .toList();
    }

    boolean hasHeard(int node, Class<? extends Message> type, long height, int round) {
        return heard(type, height, round).stream()
                .anyMatch(message -> message.sender().equals(Terms.VALIDATORS.address(node)));
    }

    void forgetUpTo(long height) {
        heard.values().removeIf(message -> message.height() <= height);
    }

    @Override
    public CompletionStage<byte[]> status(Sender sender, byte[] frame) {
        return source.answersStatusOf(identity.verify(frame, Frame.Kind.STATUS).origin())
                ? CompletableFuture.completedFuture(statusOf(identity).encoded().array())
                : CompletableFuture.failedFuture(new IOException("away"));
    }

    @Override
    public CompletionStage<?> frame(Sender sender, byte[] encoded) {
        if (encoded.length <= LARGEST_HEARD && Frame.Kind.of(encoded) == Frame.Kind.CONSENSUS) {
            Message message = Payloads.message(
                    identity.verify(encoded), Terms.VALIDATORS.set().size());
            heard.putIfAbsent(message.signed(), message);
        }
        return CompletableFuture.completedFuture(null);
    }

    @Override
    public CompletionStage<byte[]> blocks(Sender sender, byte[] encoded) {
        Frame request = identity.verify(encoded, Frame.Kind.GET_BLOCKS);
        return source.blocks(request.origin(), Payloads.height(request));
    }

    @Override
    public void close() throws IOException {
        greeter.shutdownNow();
        tap.close();
        system.terminate();
        system.getWhenTerminated().toCompletableFuture().join();
    }

    private PeerClient clientFor(Frame frame) {
        return frame.origin().equals(identity.self()) ? client : stranger;
    }

    private Frame statusOf(Identity signer) {
        List<Status.Link> links = Terms.REAL.stream()
                .map(node -> new Status.Link(Terms.VALIDATORS.address(node), nodes.peerUrl(node), false))
                .toList();
        Status status = new Status(source.claimedHead(), Instant.now(), nodes.peerUrl(Terms.MOCK), null, links);
        return signer.sign(Frame.Kind.STATUS, status.encode());
    }

    private final class Truthful implements Source {
        @Override
        public long claimedHead() {
            return chain.tip().number();
        }

        @Override
        public CompletionStage<byte[]> blocks(Address asker, long first) {
            return CompletableFuture.completedFuture(chain.batchFrom(first));
        }
    }
}
