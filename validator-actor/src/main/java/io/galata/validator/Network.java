package io.galata.validator;

import io.galata.ethereum.bytes.Address;
import io.galata.protocol.message.Message;

/** The way to the other validators. It may lose messages, and must not block. */
public interface Network {
    /** @param again whether an earlier copy seems not to have arrived */
    void multicast(Message message, boolean again);

    /** As {@link #multicast}, for a message that only one validator needs. It does no harm if others get it too. */
    void send(Address validator, Message message, boolean again);
}
