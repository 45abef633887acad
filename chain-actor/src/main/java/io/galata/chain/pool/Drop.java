package io.galata.chain.pool;

import io.galata.ethereum.execution.Rejection;
import io.galata.ethereum.transaction.Transaction;

/**
 * A transaction that the pool had taken, and let go without a block.
 *
 * @param local whether a client of this node sent it
 * @param detail the cause in words
 */
public record Drop(Transaction transaction, boolean local, Reason reason, String detail) {
    public enum Reason {
        REPLACED,
        NONCE_USED,
        EXPIRED,
        TOO_SLOW,
        TOO_MUCH_HEAP,
        INSUFFICIENT_FUNDS,
        INVALID,
        NOT_SAVED,
        NOT_RESTORED
    }

    /** The block builder found that no block will take it. */
    static Drop unfit(Transaction transaction, boolean local, Rejection rejection) {
        Reason reason = switch (rejection.reason()) {
            case INTERRUPTED -> Reason.TOO_SLOW;
            case HEAP_LIMIT -> Reason.TOO_MUCH_HEAP;
            case INSUFFICIENT_FUNDS -> Reason.INSUFFICIENT_FUNDS;
            default -> Reason.INVALID;
        };
        return new Drop(transaction, local, reason, rejection.detail() + Limit.sourceOf(rejection.reason()));
    }
}
