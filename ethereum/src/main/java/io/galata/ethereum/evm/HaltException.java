package io.galata.ethereum.evm;

import io.galata.ethereum.bytes.Bytes;

/** Ends the running call and burns its gas. It is control flow, so it has no stack trace. */
final class HaltException extends RuntimeException {
    private static final long serialVersionUID = 1;

    private final Status status;
    private final String words;

    HaltException(Status status) {
        this(status, "");
    }

    HaltException(Status status, String detail) {
        super(null, null, false, false);
        this.status = status;
        this.words = detail.isEmpty() ? status.words() : status.words() + ": " + detail;
    }

    Outcome outcome() {
        return new Outcome(status, words, 0, Bytes.EMPTY);
    }
}
