package io.galata.validator;

import io.galata.protocol.message.Message;
import org.jspecify.annotations.Nullable;

/** Lets a mailbox tell the commands that bring a peer's message, which it may drop, from the node's own. */
public final class Deliveries {
    private Deliveries() {}

    /** The peer's message that the command brings; null if it brings none. */
    public static @Nullable Message messageIn(Object command) {
        if (command instanceof HeightSupervisor.Received received) {
            return received.message();
        }
        return command instanceof RoundActor.Deliver deliver ? deliver.message() : null;
    }
}
