package io.galata.protocol.genesis;

/** A genesis file that cannot be used. The message names the key and its line. */
public final class GenesisException extends IllegalArgumentException {
    private static final long serialVersionUID = 1;

    GenesisException(String message) {
        super(message);
    }
}
