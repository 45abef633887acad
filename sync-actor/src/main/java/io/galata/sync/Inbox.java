package io.galata.sync;

import io.galata.ethereum.bytes.Address;
import io.galata.ethereum.bytes.Bytes;
import io.galata.ethereum.transaction.Transaction;
import io.galata.protocol.chain.ChainTip;
import io.galata.protocol.message.Message;
import io.galata.sync.download.BlockBatch;
import io.galata.sync.gossip.Gatekeeper;
import io.galata.sync.gossip.Gossip;
import io.galata.sync.gossip.Namesakes;
import io.galata.sync.peer.Caller;
import io.galata.sync.peer.Passes;
import io.galata.sync.peer.PeerServer;
import io.galata.sync.share.Lane;
import io.galata.sync.share.Room;
import io.galata.sync.share.Room.Limit;
import io.galata.sync.share.Sender;
import io.galata.sync.share.Warnings;
import io.galata.sync.share.Window;
import io.galata.sync.wire.Frame;
import io.galata.sync.wire.Identity;
import io.galata.sync.wire.Payloads;
import io.galata.sync.wire.Status;
import java.security.cert.Certificate;
import java.util.List;
import java.util.Optional;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CompletionStage;
import java.util.concurrent.RejectedExecutionException;
import java.util.function.BiConsumer;
import java.util.function.Consumer;
import java.util.function.LongSupplier;
import java.util.function.Supplier;

/**
 * Everything that peers send, by either path: bounded, verified and decoded here, before any actor sees it. Until its
 * signature is checked a frame uses the share of whoever handed it over. After that a validator's uses its own.
 */
final class Inbox implements PeerServer.Handler {
    /** @param onCertificate is told which certificate a node uses */
    record Setup(
            Identity identity,
            Passes passes,
            PeerNetwork.Host host,
            PeerNetwork.Threads threads,
            Consumer<Gossip.Command> gossip,
            BiConsumer<Address, Certificate> onCertificate,
            LongSupplier millis) {}

    static final Limit SMALL_FRAMES = new Limit(2048, 16 << 20);
    static final Limit FOR_AN_ACTOR = new Limit(256, 2L * Frame.MAX_BYTES);

    private static final Sender CLUSTER = new Sender.Cluster();
    private static final Limit LARGE_FRAMES = new Limit(1024, 32 << 20);
    private static final Limit STRANGERS_FRAMES = new Limit(8192, 64 << 20);
    private static final Limit STRANGERS_FOR_AN_ACTOR = new Limit(1024, 32 << 20);

    /** Verified, and waiting for the pool. */
    static final Limit TRANSACTIONS = new Limit(1024, 16 << 20);

    private static final Limit STRANGERS_TRANSACTIONS = new Limit(4096, 32 << 20);

    /** A tiny transaction has a signature to recover like any other, and grows when it is decoded. */
    static final int LEAST_TRANSACTION_COST = 128;

    /** What peers' transactions may cost in the pool's own queue, which clients' wait in too: 2,048 signatures. */
    static final int POOL_WINDOW = 256 << 10;

    /** A node that is further behind will get those blocks by sync. */
    private static final int HEIGHTS_HELD = 16;

    private static final int HEIGHTS_RELAYED = 2;

    private final Setup setup;
    private final Identity identity;
    private final PeerNetwork.Host host;
    private final Gatekeeper gatekeeper;
    private final Namesakes namesakes;
    private final Warnings warnings = new Warnings(Inbox.class);

    // Transactions and blocks have lanes of their own, so that a flood of either delays no Prepare, Commit or status.
    private final Lane urgent;
    private final Lane large;
    private final Lane bulk;
    private final Lane serving;

    private final Room news = new Room("statuses and heads", FOR_AN_ACTOR, STRANGERS_FOR_AN_ACTOR);
    private final Room relays = new Room("frames to relay", FOR_AN_ACTOR, STRANGERS_FOR_AN_ACTOR);
    private final Room messages = new Room("messages", FOR_AN_ACTOR, STRANGERS_FOR_AN_ACTOR);
    private final Room transactions = new Room("transactions", TRANSACTIONS, STRANGERS_TRANSACTIONS);
    private final Window pool = new Window(POOL_WINDOW);

    private volatile long clusterCrowdedAt = Long.MIN_VALUE;

    Inbox(Setup setup) {
        this.setup = setup;
        this.identity = setup.identity();
        this.host = setup.host();
        this.gatekeeper = new Gatekeeper(setup.millis(), host::isValidator);
        this.namesakes = new Namesakes(setup.millis());
        PeerNetwork.Threads threads = setup.threads();
        this.urgent = new Lane(threads.urgent(), new Room("small frames", SMALL_FRAMES, STRANGERS_FRAMES));
        this.large = new Lane(threads.large(), new Room("large frames", LARGE_FRAMES, STRANGERS_FRAMES));
        this.bulk = new Lane(threads.bulk(), new Room("transaction frames", LARGE_FRAMES, STRANGERS_FRAMES));
        this.serving = new Lane(
                threads.serving(), new Room("requests for blocks", new Limit(16, 1 << 20), new Limit(256, 4 << 20)));
    }

    @Override
    public Optional<Address> holder(String pass) {
        return setup.passes().holder(pass);
    }

    @Override
    public Sender senderOf(Caller caller, boolean relayed) {
        Address node = caller.node();
        if (node != null && caller.certificate() != null) {
            setup.onCertificate().accept(node, caller.certificate());
        }
        if (node == null || !host.isValidator(node)) {
            return caller.anonymous();
        }
        return relayed ? new Sender.RelayedBy(node) : new Sender.Node(node);
    }

    /** A status in a call may be a copy, and is not checked for that, so its origin pays nothing. */
    @Override
    public CompletionStage<byte[]> status(Sender sender, byte[] encoded) {
        CompletableFuture<Frame> own = new CompletableFuture<>();
        CompletableFuture<Bytes> namesake = new CompletableFuture<>();
        return urgent.submit(sender, encoded.length, () -> {
                    Frame frame = verifyCall(sender, encoded);
                    Status status = Status.decode(frame.payload());
                    if (host.isValidator(frame.origin())) {
                        namesakes.called(frame, status).ifPresent(namesake::complete);
                    }
                    return tell(news, sender, frame.size(), new Gossip.Called(frame.origin(), status, sender, own));
                })
                .thenCompose(told -> told
                        ? own.thenApply(frame -> answer(frame, Optional.ofNullable(namesake.getNow(null))))
                        : CompletableFuture.failedFuture(new RejectedExecutionException("the sender's share is full")));
    }

    private Frame verifyCall(Sender sender, byte[] encoded) {
        try {
            return identity.verify(encoded, Frame.Kind.STATUS);
        } catch (IllegalArgumentException refusal) {
            warnings.warn(topic("call", sender), () -> "Refused a call from " + sender + ": " + refusal.getMessage());
            throw refusal;
        }
    }

    private byte[] answer(Frame own, Optional<Bytes> namesake) {
        return namesake.map(enclosed -> Status.decode(own.payload()).enclosing(enclosed))
                .map(status -> identity.sign(Frame.Kind.STATUS, status.encode()))
                .orElse(own)
                .encoded()
                .array();
    }

    private void dropped(Sender sender, RuntimeException cause) {
        warnings.warn(topic("frame", sender), () -> "Dropped a frame that came from " + sender + ": " + cause);
    }

    /** Strangers can be any number, so they share one. */
    private static Object topic(String kind, Sender sender) {
        return sender instanceof Sender.Stranger ? kind : List.of(kind, sender);
    }

    @Override
    public CompletionStage<byte[]> blocks(Sender sender, byte[] encoded) {
        return serving.submit(
                sender,
                encoded.length,
                () -> BlockBatch.encode(
                        Payloads.height(identity.verify(encoded, Frame.Kind.GET_BLOCKS)), host::encodedBlock));
    }

    @Override
    public CompletableFuture<?> frame(Sender sender, byte[] encoded) {
        Frame.Kind kind = Frame.Kind.of(encoded);
        kind.requireFits(encoded);
        if (kind == Frame.Kind.GET_BLOCKS
                || kind == Frame.Kind.PASS
                || (kind == Frame.Kind.STATUS && !sender.equals(CLUSTER))) {
            throw new IllegalArgumentException("a " + kind + " frame does not travel this way");
        }
        Lane lane = kind == Frame.Kind.TRANSACTIONS
                ? bulk
                : kind == Frame.Kind.CONSENSUS && encoded.length > Frame.SMALL_BYTES ? large : urgent;
        return lane.submit(sender, encoded.length, () -> open(sender, encoded));
    }

    void published(byte[] encoded) {
        try {
            if (frame(CLUSTER, encoded).isCompletedExceptionally()) {
                clusterCrowded();
            }
        } catch (IllegalArgumentException e) {
            dropped(CLUSTER, e);
        }
    }

    /** Nobody can be charged for a flood on pub-sub, so peers are asked to use the peer channel, where somebody can. */
    void clusterCrowded() {
        long second = setup.millis().getAsLong() / 1000;
        if (second != clusterCrowdedAt) {
            clusterCrowdedAt = second;
            setup.gossip().accept(new Gossip.PubSubCrowded());
        }
    }

    /** False if the frame was of no use. */
    private boolean open(Sender sender, byte[] encoded) {
        try {
            Frame frame = identity.verify(encoded);
            if (frame.origin().equals(identity.self())) {
                return frame.kind() == Frame.Kind.STATUS
                        && tell(news, sender, frame.size(), new Gossip.OwnKey(Status.decode(frame.payload())));
            }
            Sender payer = gatekeeper.isRecentOfAValidator(frame) ? new Sender.Node(frame.origin()) : sender;
            return switch (frame.kind()) {
                case HEAD -> gatekeeper.admit(frame) && claim(payer, frame.origin(), Payloads.height(frame));
                case STATUS ->
                    gatekeeper.admit(frame)
                            && tell(
                                    news,
                                    payer,
                                    frame.size(),
                                    new Gossip.Beacon(frame.origin(), Status.decode(frame.payload())));
                case CONSENSUS -> gatekeeper.admit(frame) && openMessage(payer, frame);
                case TRANSACTIONS -> openTransactions(payer, frame);
                case GET_BLOCKS, PASS -> false;
            };
        } catch (RuntimeException e) {
            dropped(sender, e);
            return false;
        }
    }

    /** Takes the room first: a frame that finds none is not yet seen, and a copy that comes another way still counts. */
    private boolean openTransactions(Sender payer, Frame frame) {
        int cost = Math.max(frame.size(), LEAST_TRANSACTION_COST * Payloads.transactionCount(frame));
        // One node with many keys could otherwise fill the room of every validator that relays for it.
        Sender share = payer instanceof Sender.RelayedBy ? new Sender.Stranger(payer.toString()) : payer;
        return holding(transactions, share, cost, () -> {
            if (!gatekeeper.admit(frame)) {
                return CompletableFuture.completedFuture(null);
            }
            List<Transaction> decoded = Payloads.transactions(frame);
            tell(relays, payer, frame.size(), new Gossip.Relay(frame, payer));
            return pool.submit(share, cost, () -> host.receive(decoded));
        });
    }

    private boolean openMessage(Sender payer, Frame frame) {
        ChainTip tip = host.tip();
        long height = Payloads.messageHeight(frame);
        long ahead = height - tip.number();
        if (ahead > 1) {
            // Whoever signs at a height has the block before it.
            claim(payer, frame.origin(), height - 1);
        }
        if (ahead <= 0 || ahead > HEIGHTS_HELD || !tip.tally().mayBeValidatorSoon(frame.origin())) {
            return false;
        }
        return holding(messages, payer, frame.isLarge() ? frame.size() : 0, () -> {
            // One more than now, for a message that is a height early.
            Message message = Payloads.message(frame, tip.tally().validators().size() + 1);
            CompletionStage<?> delivered = host.receive(message);
            if (ahead <= HEIGHTS_RELAYED) {
                tell(relays, payer, frame.size(), new Gossip.Relay(frame, payer));
            }
            return delivered;
        });
    }

    private boolean claim(Sender payer, Address node, long head) {
        return tell(news, payer, 0, new Gossip.Head(node, head));
    }

    private boolean tell(Room room, Sender payer, int bytes, Gossip.Command command) {
        boolean fits = take(room, payer, bytes);
        if (fits) {
            setup.gossip().accept(new Gossip.Charged(command, () -> room.release(payer, bytes)));
        }
        return fits;
    }

    /** Holds the room until the work has ended. */
    private boolean holding(Room room, Sender payer, int bytes, Supplier<CompletionStage<?>> work) {
        if (!take(room, payer, bytes)) {
            return false;
        }
        try {
            work.get().whenComplete((done, failure) -> room.release(payer, bytes));
            return true;
        } catch (RuntimeException e) {
            room.release(payer, bytes);
            throw e;
        }
    }

    private boolean take(Room room, Sender payer, int bytes) {
        boolean fits = room.take(payer, bytes);
        if (!fits && payer.equals(CLUSTER)) {
            clusterCrowded();
        }
        return fits;
    }
}
