package io.galata.sync;

import io.galata.ethereum.bytes.Address;
import io.galata.ethereum.transaction.Transaction;
import io.galata.protocol.chain.ChainTip;
import io.galata.protocol.header.IbftBlock;
import io.galata.protocol.message.Message;
import io.galata.protocol.message.MessageType;
import io.galata.protocol.sync.SyncDriver;
import io.galata.sync.admission.PeerAdmission;
import io.galata.sync.cluster.ClusterGate;
import io.galata.sync.cluster.ClusterKeeper;
import io.galata.sync.cluster.GossipSystem;
import io.galata.sync.cluster.PubSub;
import io.galata.sync.cluster.RenewablePubSub;
import io.galata.sync.download.BlockSource;
import io.galata.sync.download.Sync;
import io.galata.sync.gossip.Gossip;
import io.galata.sync.gossip.Silences;
import io.galata.sync.gossip.Twins;
import io.galata.sync.peer.Passes;
import io.galata.sync.peer.Peer;
import io.galata.sync.peer.PeerClient;
import io.galata.sync.peer.PeerServer;
import io.galata.sync.peer.PeerTable;
import io.galata.sync.peer.Unreached;
import io.galata.sync.share.Warnings;
import io.galata.sync.wire.Frame;
import io.galata.sync.wire.Identity;
import io.galata.sync.wire.Payloads;
import java.net.URI;
import java.security.SecureRandom;
import java.security.cert.Certificate;
import java.time.Duration;
import java.time.InstantSource;
import java.util.Comparator;
import java.util.List;
import java.util.Optional;
import java.util.OptionalInt;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CompletionStage;
import java.util.concurrent.Executor;
import java.util.concurrent.RejectedExecutionException;
import java.util.function.BiConsumer;
import java.util.function.Function;
import java.util.function.LongSupplier;
import java.util.function.Supplier;
import org.apache.pekko.actor.typed.ActorRef;
import org.apache.pekko.actor.typed.ActorSystem;
import org.apache.pekko.actor.typed.Behavior;
import org.apache.pekko.actor.typed.SupervisorStrategy;
import org.apache.pekko.actor.typed.javadsl.ActorContext;
import org.apache.pekko.actor.typed.javadsl.AskPattern;
import org.apache.pekko.actor.typed.javadsl.Behaviors;
import org.slf4j.LoggerFactory;

/**
 * This node's side of the network. It connects Galata's transport to admission and download, and is the way to them
 * from any thread.
 */
public final class PeerNetwork implements AutoCloseable {
    /** What the network needs of the rest of the node. Only {@link #encodedBlock} may block. */
    public interface Host extends PeerAdmission.Host {
        Optional<byte[]> encodedBlock(long number);

        /** Whether the database was found, at start-up, to lack blocks that it once had. */
        default boolean databaseWentBack() {
            return false;
        }

        /** See {@link Sync.Surroundings#append}. */
        CompletionStage<Optional<String>> append(List<IbftBlock> blocks);

        void caughtUp();

        void pubSubRestarted();

        /** Another process runs with this node's key, and gives this URL as its own. Empty once it has gone. */
        void twin(Optional<URI> url);
    }

    /**
     * Bounded executors. For how much those of admission must queue, see {@link PeerAdmission.Threads}.
     *
     * @param urgent verifies small consensus frames and statuses
     * @param large verifies larger consensus frames
     * @param own hashes and signs this node's large consensus frames
     * @param bulk verifies and signs transaction frames, on one thread
     * @param serving reads the blocks that peers ask for
     * @param decoding decodes the large batches of blocks that this node asked for
     * @param cluster starts the gossip system
     */
    public record Threads(
            Executor urgent,
            Executor large,
            Executor own,
            Executor bulk,
            Executor serving,
            Executor decoding,
            Executor cluster) {
        PeerAdmission.Threads ofAdmission() {
            return new PeerAdmission.Threads(urgent, large, bulk, serving);
        }
    }

    private static final Duration PATIENCE = Duration.ofSeconds(5);

    /** Signs on the caller's thread. A small frame takes less time to sign than another thread takes to wake. */
    private static final Executor AT_ONCE = Runnable::run;

    private final ActorSystem<?> system;
    private final URI url;
    private final Identity identity;
    private final Threads threads;
    private final Warnings warnings = new Warnings(PeerNetwork.class);
    private final ResendPace resends = new ResendPace(() -> System.nanoTime() / 1_000_000);
    private final Silences silences = new Silences();
    private final Twins twins;
    private final ActorRef<Gossip.Command> gossip;
    private final ActorRef<Sync.Command> sync;
    private final Optional<RenewablePubSub> pubSub;
    private final CompletionStage<?> binding;

    /** Spawns the actors as children of the caller, which must be the context's own actor. */
    public PeerNetwork(
            ActorContext<?> parent,
            PeerSettings settings,
            Identity identity,
            Host host,
            Threads threads,
            InstantSource clock,
            ChainTip tip) {
        this.system = parent.getSystem();
        this.url = settings.url();
        this.identity = identity;
        this.threads = threads;
        LongSupplier millis = () -> System.nanoTime() / 1_000_000;
        this.twins = new Twins(new SecureRandom().nextLong(1, Long.MAX_VALUE), tip.number(), clock, millis);
        Optional<ClusterGate> gate =
                identity.allowsAnyone() ? Optional.empty() : Optional.of(new ClusterGate(identity::allows));
        BiConsumer<Address, Certificate> onCertificate =
                (node, certificate) -> gate.ifPresent(listed -> listed.met(node, certificate));
        PeerClient client = new PeerClient(identity, settings.tls(), threads.decoding(), onCertificate);
        SyncDriver<BlockSource> driver = new SyncDriver<>(
                identity.self(),
                tip,
                host.databaseWentBack(),
                settings.patienceWhenEmpty(),
                clock.instant(),
                millis.getAsLong());
        ActorRef<Sync.Command> syncActor =
                parent.spawn(resilient(Sync.create(new SyncSurroundings(host, twins), driver, millis)), "sync");
        CompletableFuture<Inbox> inbox = new CompletableFuture<>();
        this.pubSub = clusterPort(settings, gate.isPresent()).stream()
                .mapToObj(port -> new RenewablePubSub(
                        new GossipSystem.Settings(
                                settings.bindHost(), settings.host(), port, settings.tls(), gate.orElse(null)),
                        frame -> inbox.join().published(frame),
                        () -> inbox.join().clusterCrowded(),
                        host::pubSubRestarted,
                        threads.cluster()))
                .findFirst();
        Optional<ActorRef<ClusterKeeper.Command>> keeper = pubSub.map(renewable ->
                parent.spawn(resilient(ClusterKeeper.create(identity.self(), renewable, millis)), "cluster"));
        Gossip.Setup setup = new Gossip.Setup(
                identity,
                settings.url(),
                new PeerTable(identity.self(), settings.peers(), settings::mayDiscover, host::isValidator),
                client,
                pubSub.isPresent() ? pubSub.get() : PubSub.OFF,
                (peers, allAnswered) -> {
                    syncActor.tell(new Sync.Peers(sourcesOf(peers, client), allAnswered));
                    keeper.ifPresent(actor -> actor.tell(new ClusterKeeper.Peers(peers)));
                },
                (node, head) -> syncActor.tell(new Sync.Claim(node, head)),
                silences,
                twins,
                host::twin,
                clock,
                millis);
        this.sync = syncActor;
        this.gossip = parent.spawn(resilient(Gossip.create(setup, tip.number())), "gossip");
        inbox.complete(new Inbox(new Inbox.Setup(
                identity,
                new Passes(identity, settings.url(), clock),
                host,
                new PeerAdmission(host, threads.ofAdmission()),
                gossip::tell,
                onCertificate,
                millis)));
        this.binding = PeerServer.bind(system, settings.bindHost(), settings.port(), settings.tls(), inbox.join());
    }

    /** Completes when the peer channel listens. */
    public CompletionStage<?> bound() {
        return binding;
    }

    public void advanced(ChainTip tip) {
        twins.advanced(tip.number(), tip.header().fields().timestamp());
        sync.tell(new Sync.NewTip(tip));
        gossip.tell(new Gossip.NewTip(tip.number(), tip.tally().validators()));
    }

    /** @param again whether this is a resend */
    public void multicast(Message message, boolean again) {
        transmit(message, again, frame -> new Gossip.Publish(frame, again));
    }

    /**
     * Sends a message that only one validator needs. It goes straight to that validator if the peer channel reaches it.
     * Otherwise it is multicast, as it is when it is a resend or its delivery fails. Other nodes may get it either way.
     */
    public void send(Address validator, Message message, boolean again) {
        if (again) {
            multicast(message, true);
        } else {
            transmit(message, false, frame -> new Gossip.SendTo(validator, frame, () -> multicastLost(message)));
        }
    }

    /** A lost message gets a new frame, as the old one may by then be too old for the duplicate filter. */
    private void multicastLost(Message message) {
        try {
            threads.own()
                    .execute(() -> sign(
                            AT_ONCE,
                            Frame.Kind.CONSENSUS,
                            () -> payloadOf(message),
                            frame -> new Gossip.Publish(frame, false)));
        } catch (RejectedExecutionException busy) {
            // The caller is an actor, which must not wait for a signature. The protocol sends the message again.
            warnings.warn(
                    message.type(), () -> "This node is too busy to send a lost " + message.type() + " by another way");
        }
    }

    private void transmit(Message message, boolean again, Function<Frame, Gossip.Command> route) {
        if (resends.admit(message.type(), again)) {
            sign(isSmall(message) ? AT_ONCE : threads.own(), Frame.Kind.CONSENSUS, () -> payloadOf(message), route);
        }
    }

    private byte[] payloadOf(Message message) {
        byte[] payload = Payloads.ofMessage(message);
        resends.encoded(message.type(), payload.length);
        return payload;
    }

    /**
     * Sends transactions to all peers. One thread signs every batch, because a small batch that overtook a large one
     * would seem to leave a gap in its nonces.
     */
    public void gossip(List<Transaction> transactions) {
        sign(
                threads.bulk(),
                Frame.Kind.TRANSACTIONS,
                () -> Payloads.ofTransactions(transactions),
                frame -> new Gossip.Publish(frame, false));
    }

    public CompletionStage<List<Peer>> peers() {
        return AskPattern.ask(gossip, Gossip.Inspect::new, PATIENCE, system.scheduler());
    }

    /** The configured peers whose last call failed. This node is often among them itself, and comes last. */
    public List<Unreached> unreached() {
        return silences.current().stream()
                .sorted(Comparator.comparing(peer -> peer.url().equals(url)))
                .toList();
    }

    public CompletionStage<Sync.State> syncState() {
        return AskPattern.ask(sync, Sync.Inspect::new, PATIENCE, system.scheduler());
    }

    /** The disposable system that holds the cluster, if there is one now. */
    public Optional<org.apache.pekko.actor.ActorSystem> gossipSystem() {
        return pubSub.flatMap(RenewablePubSub::actors);
    }

    @Override
    public void close() {
        pubSub.ifPresent(RenewablePubSub::close);
    }

    /** Signs a frame on the executor, or on this thread if that is full, and hands it to gossip. */
    private void sign(
            Executor executor, Frame.Kind kind, Supplier<byte[]> payload, Function<Frame, Gossip.Command> route) {
        Runnable task = () -> {
            Frame frame = identity.sign(kind, payload.get());
            if (frame.size() <= Frame.MAX_BYTES) {
                gossip.tell(route.apply(frame));
            } else {
                warnings.warn(
                        kind,
                        () -> "This node cannot send a %s frame of %d bytes: the limit is %d"
                                .formatted(kind, frame.size(), Frame.MAX_BYTES));
            }
        };
        try {
            executor.execute(task);
        } catch (RejectedExecutionException busy) {
            task.run();
        }
    }

    /**
     * Turns pub-sub off if only listed nodes may peer and there is no TLS, as nothing then shows who connects to the
     * cluster.
     */
    private static OptionalInt clusterPort(PeerSettings settings, boolean onlyListedNodes) {
        if (onlyListedNodes && settings.tls() == null && settings.clusterPort().isPresent()) {
            LoggerFactory.getLogger(PeerNetwork.class)
                    .info(
                            "Pub-sub is off, as peer.allowed needs peer.tls to guard it. The peer channel carries everything");
            return OptionalInt.empty();
        }
        return settings.clusterPort();
    }

    private static List<SyncDriver.Peer<BlockSource>> sourcesOf(List<Peer> peers, PeerClient client) {
        return peers.stream()
                .map(peer -> new SyncDriver.Peer<>(peer.node(), client.sourceAt(peer.url()), peer.head()))
                .toList();
    }

    /** Whether the message is known to be small without encoding it. */
    private static boolean isSmall(Message message) {
        if (message instanceof Message.Proposal proposal) {
            return proposal.round() == 0 && areSmall(proposal.block().transactions());
        }
        return message.type() == MessageType.PREPARE || message.type() == MessageType.COMMIT;
    }

    private static boolean areSmall(List<Transaction> transactions) {
        return transactions.stream()
                        .mapToLong(transaction -> transaction.encoded().length)
                        .sum()
                <= Frame.SMALL_BYTES;
    }

    /** Resumes the actor after a fault. These actors hold only what peers will say again. */
    private static <T> Behavior<T> resilient(Behavior<T> behavior) {
        return Behaviors.supervise(behavior).onFailure(SupervisorStrategy.resume());
    }

    private record SyncSurroundings(Host host, Twins twins) implements Sync.Surroundings {
        @Override
        public ChainTip tip() {
            return host.tip();
        }

        @Override
        public CompletionStage<Optional<String>> append(List<IbftBlock> blocks) {
            return host.append(blocks);
        }

        @Override
        public void caughtUp() {
            twins.caughtUp();
            host.caughtUp();
        }
    }
}
