package io.galata.ethereum.execution;

/**
 * Why a transaction cannot be in a block.
 *
 * @param detail the cause in words, fit to show to the sender
 */
public record Rejection(Reason reason, String detail) implements TransactionResult {
    public enum Reason {
        UNSUPPORTED_TYPE,
        WRONG_CHAIN_ID,
        INVALID_SIGNATURE,
        /** A blob or set-code transaction without a recipient, blobs or authorizations, or with bad blobs. */
        MALFORMED,
        INTRINSIC_GAS,
        TRANSACTION_GAS_CAP,
        INIT_CODE_TOO_LARGE,
        TIP_ABOVE_FEE_CAP,
        NONCE_OVERFLOW,
        NONCE_TOO_LOW,
        NONCE_TOO_HIGH,
        SENDER_HAS_CODE,
        INSUFFICIENT_FUNDS,
        FEE_BELOW_BASE_FEE,
        FEE_BELOW_BLOB_BASE_FEE,
        /** The block has no room left for it: in gas, in blobs, or in the memory that a block may take. */
        BLOCK_GAS_LIMIT,
        /** With it the block would pass this node's {@link Allowance} of heap. */
        HEAP_LIMIT,
        INTERRUPTED
    }
}
