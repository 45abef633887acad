package io.galata.ethereum.evm;

/** How a call or creation ended. */
public enum Status {
    SUCCESS("success"),
    REVERTED("execution reverted"),
    OUT_OF_GAS("out of gas"),
    INVALID_OPCODE("invalid opcode"),
    INACTIVE_OPCODE("opcode not active on this chain"),
    INVALID_JUMP("invalid jump destination"),
    STACK_UNDERFLOW("stack underflow"),
    STACK_OVERFLOW("stack overflow"),
    WRITE_IN_STATIC_CALL("state change in a static call"),
    RETURN_DATA_OUT_OF_BOUNDS("read past the end of the return data"),
    INVALID_PRECOMPILE_INPUT("invalid input to a precompile"),
    TOO_DEEP("call depth limit reached"),
    INSUFFICIENT_BALANCE("insufficient balance for the transfer"),
    NONCE_OVERFLOW("the creator's nonce is at its maximum"),
    ADDRESS_COLLISION("the new contract's address is in use"),
    CODE_TOO_LARGE("code too large"),
    RESERVED_CODE_PREFIX("new code starts with 0xef"),
    FOOTPRINT_EXCEEDED("the transaction needs more memory than the node allows"),
    HEAP_EXCEEDED("the block would take more of this node's heap than it allows"),
    INTERRUPTED("execution was interrupted");

    private final String words;

    Status(String words) {
        this.words = words;
    }

    public String words() {
        return words;
    }

    /** Whether it ends every call of the transaction, not just the one it arose in. */
    boolean endsAllCalls() {
        return this == FOOTPRINT_EXCEEDED || this == HEAP_EXCEEDED || this == INTERRUPTED;
    }
}
