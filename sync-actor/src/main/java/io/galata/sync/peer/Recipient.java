package io.galata.sync.peer;

import io.galata.ethereum.bytes.Address;
import java.net.URI;
import org.jspecify.annotations.Nullable;

/**
 * A peer that frames are queued for.
 *
 * @param validator its key if it is a validator, and otherwise null
 * @param isStranger whether it is neither a validator nor at a configured URL
 */
public record Recipient(URI url, @Nullable Address validator, boolean isStranger) {
    public static Recipient configured(URI url) {
        return new Recipient(url, null, false);
    }

    /**
     * What its queues are kept under. A validator's go by its key, or it could leave full queues behind at URL after
     * URL.
     */
    Object key() {
        return validator == null ? url : validator;
    }
}
