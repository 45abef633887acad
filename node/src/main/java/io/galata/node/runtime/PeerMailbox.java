package io.galata.node.runtime;

import com.typesafe.config.Config;
import io.galata.protocol.header.IbftBlock;
import io.galata.protocol.message.Message;
import io.galata.sync.download.Sync;
import io.galata.sync.share.Room;
import io.galata.sync.share.Sender;
import io.galata.sync.share.Warnings;
import io.galata.sync.wire.Frame;
import io.galata.validator.Deliveries;
import java.util.Queue;
import java.util.concurrent.ConcurrentLinkedQueue;
import org.apache.pekko.actor.ActorRef;
import org.apache.pekko.actor.ActorSystem;
import org.apache.pekko.dispatch.Envelope;
import org.apache.pekko.dispatch.MailboxType;
import org.apache.pekko.dispatch.MessageQueue;
import org.jspecify.annotations.Nullable;
import scala.Option;

/**
 * A mailbox that limits what each peer has waiting in it. Timers and the node's own events always get in, and the order
 * is kept. actors.conf names the actors that have one.
 */
public final class PeerMailbox implements MailboxType {
    static final Room.Limit SMALL = new Room.Limit(256, 0);

    /** Messages with a block or a certificate have room apart, so that they push out no Prepare or Commit. */
    static final Room.Limit LARGE = new Room.Limit(64, 2L * Frame.MAX_BYTES);

    /** Only validators and the peers in the table get this far, and each has its own room. */
    private static final Room.Limit NO_STRANGERS = new Room.Limit(0, 0);

    private record Charge(Room room, Sender sender, long bytes) {}

    private record Letter(Envelope envelope, @Nullable Charge charge) {}

    private final Warnings warnings = new Warnings(PeerMailbox.class);

    /** Pekko calls this constructor. */
    public PeerMailbox(ActorSystem.Settings settings, Config config) {}

    @Override
    public MessageQueue create(Option<ActorRef> owner, Option<ActorSystem> system) {
        return new Letters();
    }

    private Room room(String name, Room.Limit limit) {
        return new Room(name, limit, NO_STRANGERS, warnings);
    }

    private final class Letters implements MessageQueue {
        private final Queue<Letter> queue = new ConcurrentLinkedQueue<>();
        private final Room small = room("messages waiting for an actor", SMALL);
        private final Room large = room("large messages waiting for an actor", LARGE);

        @Override
        public void enqueue(ActorRef receiver, Envelope envelope) {
            Charge charge = chargeFor(envelope.message());
            if (charge == null || charge.room().take(charge.sender(), charge.bytes())) {
                queue.add(new Letter(envelope, charge));
            }
        }

        @Override
        public @Nullable Envelope dequeue() {
            Letter letter = queue.poll();
            if (letter == null) {
                return null;
            }
            Charge charge = letter.charge();
            if (charge != null) {
                charge.room().release(charge.sender(), charge.bytes());
            }
            return letter.envelope();
        }

        @Override
        public int numberOfMessages() {
            return queue.size();
        }

        @Override
        public boolean hasMessages() {
            return !queue.isEmpty();
        }

        @Override
        public void cleanUp(ActorRef owner, MessageQueue deadLetters) {
            for (Envelope envelope = dequeue(); envelope != null; envelope = dequeue()) {
                deadLetters.enqueue(owner, envelope);
            }
        }

        private @Nullable Charge chargeFor(Object command) {
            Message message = Deliveries.messageIn(command);
            if (message != null) {
                return chargeForMessage(message);
            }
            return command instanceof Sync.Claim claim ? new Charge(small, new Sender.Node(claim.peer()), 0) : null;
        }

        private Charge chargeForMessage(Message message) {
            Sender sender = new Sender.Node(message.sender());
            IbftBlock block = message.block();
            if (block != null) {
                return new Charge(large, sender, block.weight());
            }
            return new Charge(message instanceof Message.Supply ? large : small, sender, 0);
        }
    }
}
