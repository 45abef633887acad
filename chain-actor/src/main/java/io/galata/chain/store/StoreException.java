package io.galata.chain.store;

import org.jspecify.annotations.Nullable;

/** The state store cannot answer: it is closed, damaged or being rebuilt, or its disk has failed. */
public final class StoreException extends RuntimeException {
    private static final long serialVersionUID = 1;

    public StoreException(String message, @Nullable Throwable cause) {
        super(message, cause);
    }
}
