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
            return rejection.detail();
        }
    }

    /** This node's own rules. */
    enum Policy implements Refusal {
        KNOWN("the transaction is already in the pool"),
        REPLACEMENT_UNDERPRICED("a replacement must raise both fees by 10%"),
        BELOW_MINIMUM_PRICE("the gas price is below this node's minimum"),
        NONCE_TOO_DISTANT("the nonce is " + PendingTransactions.MAX_NONCES_AHEAD + " or more above the sender's"),
        TOO_LARGE("the transaction is larger than " + Admission.MAX_TRANSACTION_BYTES + " bytes"),
        TOO_SLOW("the transaction needed more time or memory than a block may take"),
        BLOBS("blob transactions (type 3) are not accepted: an IBFT chain has nowhere to keep blobs"),
        FULL("the transaction pool is full; try again shortly");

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
