package io.galata.validator;

import io.galata.protocol.message.Message;

/** The way to the other validators. It may lose messages, and must not block. */
public interface Network {
    /** @param again whether an earlier copy seems not to have arrived */
    void multicast(Message message, boolean again);
}
