package io.galata.chain.pool;

import io.galata.ethereum.execution.Rejection;

/** Why the pool does not take a transaction. */
public sealed interface Refusal {
    String detail();

    /** The next block would reject it. */
    record Invalid(Rejection rejection) implements Refusal {
        Invalid(Rejection.Reason reason, String detail) {
            this(new Rejection(reason, detail));
        }

        @Override
        public String detail() {
            return rejection.detail() + Limit.sourceOf(rejection.reason());
        }
    }

    /** This node's own rules. */
    enum Policy implements Refusal {
        KNOWN("the transaction is already in the pool"),
        REPLACEMENT_UNDERPRICED("a replacement must raise both fees by 10% (a fixed limit)"),
        BELOW_MINIMUM_PRICE("the gas price is below this node's minimum (galata.pool.min-gas-price)"),
        BELOW_LEAST_BASE_FEE("the gas price is below the least that the base fee can fall to"
                + " (only zeroBaseFee in the genesis file makes gas free)"),
        NONCE_TOO_DISTANT(
                "the nonce is " + PendingTransactions.MAX_NONCES_AHEAD + " or more above the sender's (a fixed limit)"),
        TOO_LARGE("the transaction is larger than " + Admission.MAX_TRANSACTION_BYTES + " bytes (a fixed limit)"),
        TOO_SLOW("the transaction needed more time or memory than a block may take"),
        BLOBS("blob transactions (type 3) are not accepted: an IBFT chain has nowhere to keep blobs"),
        FULL("the transaction pool is full; try again shortly (a fixed limit: " + Pool.MAX_COUNT + " transactions or "
                + (Pool.MAX_BYTES >> 20) + " MiB, half of that for those that cannot run yet,"
                + " and three quarters for a sender's further ones)"),
        BUSY("the transaction pool is full at its entrance; try again shortly (a fixed limit: "
                + (TransactionPool.MAX_BYTES_ON_THE_WAY >> 20) + " MiB may wait to be checked)");

        private final String detail;

        Policy(String detail) {
            this.detail = detail;
        }

        @Override
        public String detail() {
            return detail;
        }
    }
}
