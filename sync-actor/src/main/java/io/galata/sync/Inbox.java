package io.galata.sync;

import io.galata.ethereum.bytes.Address;
import io.galata.ethereum.bytes.Bytes;
import io.galata.sync.admission.PeerAdmission;
import io.galata.sync.admission.PeerAdmission.Outcome;
import io.galata.sync.admission.PeerAdmission.Traffic;
import io.galata.sync.download.BlockBatch;
import io.galata.sync.gossip.Gatekeeper;
import io.galata.sync.gossip.Gossip;
import io.galata.sync.gossip.Namesakes;
import io.galata.sync.peer.Caller;
import io.galata.sync.peer.Passes;
import io.galata.sync.peer.PeerServer;
import io.galata.sync.share.Room;
import io.galata.sync.share.Sender;
import io.galata.sync.share.Warnings;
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

/**
 * Opens the frames that peers send, by the peer channel or by pub-sub, before any actor sees them. Consensus messages and
 * transactions go on to {@link PeerAdmission}; statuses, heads and frames to relay go to {@link Gossip}. Until its signature
 * is checked, a frame is charged to whoever handed it over. After that, a validator's recent frame is charged to that
 * validator.
 */
final class Inbox implements PeerServer.Handler {
    /** @param onCertificate is told which certificate a node uses */
    record Setup(
            Identity identity,
            Passes passes,
            PeerNetwork.Host host,
            PeerAdmission admission,
            Consumer<Gossip.Command> gossip,
            BiConsumer<Address, Certificate> onCertificate,
            LongSupplier millis) {}

    private static final Sender CLUSTER = new Sender.Cluster();

    private final Setup setup;
    private final Identity identity;
    private final PeerNetwork.Host host;
    private final PeerAdmission admission;
    private final Gatekeeper gatekeeper;
    private final Namesakes namesakes;
    private final Warnings warnings = new Warnings(Inbox.class);

    private final Room news =
            new Room("statuses and heads", PeerAdmission.FOR_AN_ACTOR, PeerAdmission.STRANGERS_FOR_AN_ACTOR);
    private final Room relays =
            new Room("frames to relay", PeerAdmission.FOR_AN_ACTOR, PeerAdmission.STRANGERS_FOR_AN_ACTOR);

    private volatile long clusterCrowdedAt = Long.MIN_VALUE;

    Inbox(Setup setup) {
        this.setup = setup;
        this.identity = setup.identity();
        this.host = setup.host();
        this.admission = setup.admission();
        this.gatekeeper = new Gatekeeper(setup.millis(), host::isValidator);
        this.namesakes = new Namesakes(setup.millis());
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
        return admission.senderOf(node, caller.anonymous(), relayed);
    }

    /** The caller pays, and not the status's signer: no duplicate filter sees it, so it may be a copy. */
    @Override
    public CompletionStage<byte[]> status(Sender sender, byte[] encoded) {
        CompletableFuture<Frame> own = new CompletableFuture<>();
        CompletableFuture<Bytes> namesake = new CompletableFuture<>();
        return admission
                .submit(Traffic.URGENT, sender, encoded.length, () -> {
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

    /** The topic of a warning. All strangers share one, because there can be any number of them. */
    private static Object topic(String kind, Sender sender) {
        return sender instanceof Sender.Stranger ? kind : List.of(kind, sender);
    }

    @Override
    public CompletionStage<byte[]> blocks(Sender sender, byte[] encoded) {
        return admission.submit(
                Traffic.REQUESTS_FOR_BLOCKS,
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
        Traffic traffic = switch (kind) {
            case CONSENSUS -> Traffic.ofMessage(encoded.length);
            case TRANSACTIONS -> Traffic.TRANSACTIONS;
            case STATUS, HEAD, GET_BLOCKS, PASS -> Traffic.URGENT;
        };
        return admission.submit(traffic, sender, encoded.length, () -> open(sender, encoded));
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

    /**
     * Has gossip ask peers to use the peer channel, at most once a second. Pub-sub does not show who floods it, whereas
     * the peer channel charges each caller.
     */
    void clusterCrowded() {
        long second = setup.millis().getAsLong() / 1000;
        if (second != clusterCrowdedAt) {
            clusterCrowdedAt = second;
            setup.gossip().accept(new Gossip.PubSubCrowded());
        }
    }

    /** Verifies the frame and passes its contents on. False if it was dropped. */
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

    private boolean openTransactions(Sender payer, Frame frame) {
        Outcome outcome = admission.transactions(
                payer,
                Payloads.transactionCount(frame),
                frame.size(),
                () -> gatekeeper.admit(frame),
                () -> Payloads.transactions(frame));
        return follow(outcome, payer, frame);
    }

    private boolean openMessage(Sender payer, Frame frame) {
        long height = Payloads.messageHeight(frame);
        if (height - host.tip().number() > 1) {
            // Whoever signs at a height has the block before it.
            claim(payer, frame.origin(), height - 1);
        }
        // A frame's origin is its message's signer, so a stranger's message is refused without being decoded.
        if (!host.isValidator(frame.origin())) {
            return false;
        }
        Outcome outcome = admission.message(payer, height, frame.size(), signers -> Payloads.message(frame, signers));
        return follow(outcome, payer, frame);
    }

    /** Does what admission's outcome asks of a transport. False if the frame was dropped. */
    private boolean follow(Outcome outcome, Sender payer, Frame frame) {
        return switch (outcome) {
            case UNWANTED -> false;
            case NO_ROOM -> {
                foundNoRoom(payer);
                yield false;
            }
            case TAKEN -> true;
            case TAKEN_AND_WORTH_RELAYING -> {
                tell(relays, payer, frame.size(), new Gossip.Relay(frame, payer));
                yield true;
            }
        };
    }

    private boolean claim(Sender payer, Address node, long head) {
        return tell(news, payer, 0, new Gossip.Head(node, head));
    }

    /** Tells gossip, if the payer has room. The room is held until gossip takes the command from its mailbox. */
    private boolean tell(Room room, Sender payer, int bytes, Gossip.Command command) {
        boolean fits = room.take(payer, bytes);
        if (fits) {
            setup.gossip().accept(new Gossip.Charged(command, () -> room.release(payer, bytes)));
        } else {
            foundNoRoom(payer);
        }
        return fits;
    }

    private void foundNoRoom(Sender payer) {
        if (payer.equals(CLUSTER)) {
            clusterCrowded();
        }
    }
}
