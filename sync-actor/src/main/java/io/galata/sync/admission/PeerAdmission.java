package io.galata.sync.admission;

import io.galata.ethereum.bytes.Address;
import io.galata.ethereum.transaction.Transaction;
import io.galata.protocol.chain.ChainTip;
import io.galata.protocol.message.Message;
import io.galata.sync.share.Lane;
import io.galata.sync.share.Room;
import io.galata.sync.share.Room.Limit;
import io.galata.sync.share.Sender;
import io.galata.sync.share.Window;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CompletionStage;
import java.util.concurrent.Executor;
import java.util.function.BooleanSupplier;
import java.util.function.IntFunction;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/**
 * Rations what peers send, and hands consensus messages and transactions on to the rest of the node. A transport uses it
 * in three steps. It asks {@link #senderOf} whose share a connection uses. It {@link #submit}s the work of checking
 * and decoding what arrived. From within that work it offers the {@link #message} or the {@link #transactions}.
 *
 * <p>The format, the filtering of duplicates and the relaying are the transport's own. Safe for any thread.
 */
public final class PeerAdmission {
    /** What admission needs of the rest of the node. No method may block. */
    public interface Host {
        ChainTip tip();

        /** Whether the node is a validator, or one more vote would make it one. Those have shares of their own. */
        default boolean isValidator(Address node) {
            return tip().tally().mayBeValidatorSoon(node);
        }

        /** Completes once the message has reached the height supervisor's mailbox. */
        CompletionStage<?> receive(Message message);

        /** Completes once the pool has taken or refused them. */
        CompletionStage<?> receive(List<Transaction> transactions);
    }

    /** A bounded executor for each kind of {@link Traffic}. Each must queue two tasks a validator: see {@link Lane}. */
    public record Threads(Executor urgent, Executor large, Executor bulk, Executor serving) {}

    /** Each kind has its own threads and queues, so that a flood of one delays no other. */
    public enum Traffic {
        /** Prepares, Commits, other small messages, and what peers say of themselves. */
        URGENT,
        LARGE_MESSAGES,
        TRANSACTIONS,
        REQUESTS_FOR_BLOCKS;

        public static Traffic ofMessage(int bytes) {
            return bytes > SMALL_BYTES ? LARGE_MESSAGES : URGENT;
        }
    }

    public enum Outcome {
        /** Dropped as a duplicate, or for its height or its signer. */
        UNWANTED,
        /** Dropped because the payer's share is full. */
        NO_ROOM,
        /** Handed on, but too far ahead of this node's head to relay. */
        TAKEN,
        /** Handed on. The transport should pass it to the peers that may lack it. */
        TAKEN_AND_WORTH_RELAYING
    }

    /** A consensus message up to this size counts as small. Every Prepare and Commit is. */
    public static final int SMALL_BYTES = 4 << 10;

    /** Holds a block of 12 MiB, which release 0.1.0 could lock on, with the largest certificate of 256 validators. */
    public static final int MAX_MESSAGE_BYTES = 20 << 20;

    /** What one sender may have waiting in an actor's mailbox. */
    public static final Limit FOR_AN_ACTOR = new Limit(256, 2L * MAX_MESSAGE_BYTES);

    public static final Limit STRANGERS_FOR_AN_ACTOR = new Limit(1024, 32 << 20);

    /** What one sender may have waiting to be verified as {@link Traffic#URGENT}. */
    public static final Limit SMALL_FRAMES = new Limit(2048, 16 << 20);

    /** What one sender may have verified, and waiting for the pool. */
    public static final Limit TRANSACTIONS = new Limit(1024, 16 << 20);

    /** A transaction is charged at least these bytes: a tiny one still has a signature to recover, and grows when decoded. */
    public static final int LEAST_TRANSACTION_COST = 128;

    private static final Limit LARGE_FRAMES = new Limit(1024, 32 << 20);
    private static final Limit STRANGERS_FRAMES = new Limit(8192, 64 << 20);
    private static final Limit STRANGERS_TRANSACTIONS = new Limit(4096, 32 << 20);

    /** Peers' transactions may fill this much of the pool's own queue, where clients' wait too: 2,048 signatures. */
    private static final int POOL_WINDOW = 256 << 10;

    /** Messages for heights further above the head are dropped. A node that far behind gets those blocks by sync. */
    private static final int HEIGHTS_HELD = 16;

    private static final int HEIGHTS_RELAYED = 2;

    private final Host host;
    private final Lane urgent;
    private final Lane large;
    private final Lane bulk;
    private final Lane serving;
    private final Room messages = new Room("messages", FOR_AN_ACTOR, STRANGERS_FOR_AN_ACTOR);
    private final Room transactions = new Room("transactions", TRANSACTIONS, STRANGERS_TRANSACTIONS);
    private final Window pool = new Window(POOL_WINDOW);

    public PeerAdmission(Host host, Threads threads) {
        this.host = host;
        this.urgent = new Lane(threads.urgent(), new Room("small frames", SMALL_FRAMES, STRANGERS_FRAMES));
        this.large = new Lane(threads.large(), new Room("large frames", LARGE_FRAMES, STRANGERS_FRAMES));
        this.bulk = new Lane(threads.bulk(), new Room("transaction frames", LARGE_FRAMES, STRANGERS_FRAMES));
        this.serving = new Lane(
                threads.serving(), new Room("requests for blocks", new Limit(16, 1 << 20), new Limit(256, 4 << 20)));
    }

    /**
     * Whose share a connection's input uses. Keys are free, so only a validator's key earns a share of its own.
     *
     * @param proven the key that the other end has proved to hold, if any
     * @param anonymous the other end, known by something that is not free, such as its certificate or IP address
     * @param relayed whether the input is other nodes', and only passed on by this one
     */
    public Sender senderOf(@Nullable Address proven, Sender.Stranger anonymous, boolean relayed) {
        if (proven == null || !host.isValidator(proven)) {
            return anonymous;
        }
        return relayed ? new Sender.RelayedBy(proven) : new Sender.Node(proven);
    }

    /** Runs the work in the sender's turn. The result fails at once if the sender's share is full: see {@link Lane}. */
    public <T> CompletableFuture<T> submit(Traffic traffic, Sender sender, int bytes, Supplier<T> work) {
        Lane lane = switch (traffic) {
            case URGENT -> urgent;
            case LARGE_MESSAGES -> large;
            case TRANSACTIONS -> bulk;
            case REQUESTS_FOR_BLOCKS -> serving;
        };
        return lane.submit(sender, bytes, work);
    }

    /**
     * Hands a consensus message on, if it is for a height just above the head and a validator signed it. It is decoded
     * only once its height has passed and it has room. What the decoder throws is thrown on.
     *
     * @param payer whoever handed it over, or its signer if the transport has proved that it is no replay
     * @param height the one that the decoded message must have
     * @param decoder is given the most signers that a certificate in the message may have
     */
    public Outcome message(Sender payer, long height, int bytes, IntFunction<Message> decoder) {
        ChainTip tip = host.tip();
        long ahead = height - tip.number();
        if (ahead <= 0 || ahead > HEIGHTS_HELD) {
            return Outcome.UNWANTED;
        }
        return holding(messages, payer, bytes > SMALL_BYTES ? bytes : 0, () -> {
            // The set may have grown by one validator at the message's height.
            Message message = decoder.apply(tip.tally().validators().size() + 1);
            if (message.height() != height || !tip.tally().mayBeValidatorSoon(message.sender())) {
                return Handover.NONE;
            }
            return new Handover(
                    ahead <= HEIGHTS_RELAYED ? Outcome.TAKEN_AND_WORTH_RELAYING : Outcome.TAKEN, host.receive(message));
        });
    }

    /**
     * Queues a batch of transactions for the pool, which takes the senders' batches in turns. What the decoder throws is
     * thrown on.
     *
     * @param isNew the transport's filter of duplicates. It is asked only once the batch has room, so that a batch which
     *     finds none is not marked as seen, and a copy that comes another way still counts
     */
    public Outcome transactions(
            Sender payer, int count, int bytes, BooleanSupplier isNew, Supplier<List<Transaction>> decoder) {
        int cost = Math.max(bytes, LEAST_TRANSACTION_COST * count);
        // Relayed ones count as a stranger's. One node with many keys could otherwise fill the share of every relayer.
        Sender share = payer instanceof Sender.RelayedBy ? new Sender.Stranger(payer.toString()) : payer;
        return holding(transactions, share, cost, () -> {
            if (!isNew.getAsBoolean()) {
                return Handover.NONE;
            }
            List<Transaction> decoded = decoder.get();
            return new Handover(
                    Outcome.TAKEN_AND_WORTH_RELAYING, pool.submit(share, cost, () -> host.receive(decoded)));
        });
    }

    /** Charges the payer from now until the host has finished with what it was handed. */
    private static Outcome holding(Room room, Sender payer, int bytes, Supplier<Handover> work) {
        if (!room.take(payer, bytes)) {
            return Outcome.NO_ROOM;
        }
        try {
            Handover handover = work.get();
            handover.ended().whenComplete((done, failure) -> room.release(payer, bytes));
            return handover.outcome();
        } catch (RuntimeException e) {
            room.release(payer, bytes);
            throw e;
        }
    }

    private record Handover(Outcome outcome, CompletionStage<?> ended) {
        static final Handover NONE = new Handover(Outcome.UNWANTED, CompletableFuture.completedFuture(null));
    }
}
