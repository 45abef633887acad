package io.galata.ethereum.rlp;

/** Bytes that are not the canonical encoding of what was expected. */
public final class RlpException extends IllegalArgumentException {
    private static final long serialVersionUID = 1;

    public RlpException(String message) {
        super(message);
    }
}
