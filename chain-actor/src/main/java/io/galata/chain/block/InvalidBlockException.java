package io.galata.chain.block;

import io.galata.protocol.header.IbftBlock;

/** A block that breaks a rule of the chain. */
public final class InvalidBlockException extends RuntimeException {
    private static final long serialVersionUID = 1;

    private final String reason;

    InvalidBlockException(IbftBlock block, String reason) {
        super("block " + block.number() + " is invalid: " + reason);
        this.reason = reason;
    }

    public String reason() {
        return reason;
    }
}
