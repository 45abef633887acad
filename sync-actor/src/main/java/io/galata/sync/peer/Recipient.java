package io.galata.sync.peer;

import io.galata.ethereum.bytes.Address;
import java.net.URI;
import org.jspecify.annotations.Nullable;

/**
 * A peer that frames are queued for.
 *
 * @param validator null if it is none
 * @param isStranger whether it is neither a validator nor at a configured URL
 */
public record Recipient(URI url, @Nullable Address validator, boolean isStranger) {
    public static Recipient configured(URI url) {
        return new Recipient(url, null, false);
    }

    /** A validator's queues follow it from URL to URL, or it could leave full ones behind at each. */
    Object key() {
        return validator == null ? url : validator;
    }
}
