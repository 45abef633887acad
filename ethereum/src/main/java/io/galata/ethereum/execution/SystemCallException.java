package io.galata.ethereum.execution;

/** A system contract is missing or misbehaved, which makes the block invalid. */
public final class SystemCallException extends Exception {
    private static final long serialVersionUID = 1;

    SystemCallException(String message) {
        super(message);
    }
}
