package io.galata.validator;

import io.galata.ethereum.bytes.Address;
import io.galata.protocol.message.Message;
import org.apache.pekko.actor.typed.ActorRef;

/** A network that hands every message to a probe, whoever it is for. */
record ProbedNetwork(ActorRef<Message> probe) implements Network {
    @Override
    public void multicast(Message message, boolean again) {
        probe.tell(message);
    }

    @Override
    public void send(Address validator, Message message, boolean again) {
        probe.tell(message);
    }
}
