package io.galata.sync;

import io.galata.protocol.message.MessageType;
import java.util.EnumMap;
import java.util.Map;
import java.util.Set;
import java.util.function.LongSupplier;

/**
 * Spaces out the resends of large messages: a second for each whole MiB. Every copy costs every node its hashing, and
 * copies that came faster than that would leave each new message waiting behind old ones.
 */
final class ResendPace {
    private static final long MILLIS_PER_MIB = 1_000;

    /** There is one of these for each addressee, and one must not hold back another. The protocol limits them itself. */
    private static final Set<MessageType> UNPACED = Set.of(MessageType.FETCH, MessageType.SUPPLY);

    /**
     * When each type may next be resent. One time for a type is enough, as a validator resends only its latest message
     * of each.
     */
    private final Map<MessageType, Long> restsUntil = new EnumMap<>(MessageType.class);

    private final LongSupplier millis;

    ResendPace(LongSupplier millis) {
        this.millis = millis;
    }

    /** Whether to send the message. If so, no resend of it passes until {@link #encoded} has been called. */
    synchronized boolean admit(MessageType type, boolean again) {
        if (again && !UNPACED.contains(type) && millis.getAsLong() < restsUntil.getOrDefault(type, Long.MIN_VALUE)) {
            return false;
        }
        restsUntil.put(type, Long.MAX_VALUE);
        return true;
    }

    synchronized void encoded(MessageType type, int bytes) {
        restsUntil.put(type, millis.getAsLong() + MILLIS_PER_MIB * (bytes >> 20));
    }
}
