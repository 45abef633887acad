package io.galata.sync.cluster;

import com.typesafe.config.Config;
import java.util.Queue;
import java.util.concurrent.LinkedBlockingQueue;
import org.apache.pekko.actor.ActorRef;
import org.apache.pekko.actor.ActorSystem;
import org.apache.pekko.dispatch.Envelope;
import org.apache.pekko.dispatch.MailboxType;
import org.apache.pekko.dispatch.MessageQueue;
import org.apache.pekko.dispatch.ProducesMessageQueue;
import org.apache.pekko.dispatch.UnboundedMessageQueueSemantics;
import org.jspecify.annotations.Nullable;
import scala.Option;

/**
 * A bounded mailbox for where Pekko's own will not do: the cluster's daemon insists on a queue that calls itself
 * unbounded, and the reader of dead letters must not make more of them by overflowing. gossip.conf names it.
 */
public final class LossyMailbox implements MailboxType, ProducesMessageQueue<LossyMailbox.Letters> {
    private final int capacity;

    public LossyMailbox(ActorSystem.Settings settings, Config config) {
        this.capacity = config.getInt("mailbox-capacity");
    }

    @Override
    public MessageQueue create(Option<ActorRef> owner, Option<ActorSystem> system) {
        return new Letters(new LinkedBlockingQueue<>(capacity));
    }

    record Letters(Queue<Envelope> queue) implements MessageQueue, UnboundedMessageQueueSemantics {
        @Override
        public void enqueue(ActorRef receiver, Envelope envelope) {
            queue.offer(envelope);
        }

        @Override
        public @Nullable Envelope dequeue() {
            return queue.poll();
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
            queue.clear();
        }
    }
}
