package io.galata.chain.pool;

import io.galata.ethereum.execution.Rejection;
import java.util.Optional;

/** The limits at which this node refuses a transaction that may be valid. */
public enum Limit {
    MIN_GAS_PRICE,
    BASE_FEE,
    FEE_CAP,
    BLOCK_GAS_LIMIT,
    TRANSACTION_GAS_CAP,
    SIZE,
    NONCE_DISTANCE,
    REPLACEMENT_PRICE,
    FULL,
    BUSY;

    /** The limit behind a refusal, if there is one. */
    static Optional<Limit> of(Refusal refusal) {
        if (refusal instanceof Refusal.Invalid invalid) {
            return switch (invalid.rejection().reason()) {
                case BLOCK_GAS_LIMIT -> Optional.of(BLOCK_GAS_LIMIT);
                case TRANSACTION_GAS_CAP -> Optional.of(TRANSACTION_GAS_CAP);
                default -> Optional.empty();
            };
        }
        return switch ((Refusal.Policy) refusal) {
            case BELOW_MINIMUM_PRICE -> Optional.of(MIN_GAS_PRICE);
            case BELOW_LEAST_BASE_FEE -> Optional.of(BASE_FEE);
            case TOO_LARGE -> Optional.of(SIZE);
            case NONCE_TOO_DISTANT -> Optional.of(NONCE_DISTANCE);
            case REPLACEMENT_UNDERPRICED -> Optional.of(REPLACEMENT_PRICE);
            case FULL -> Optional.of(FULL);
            case BUSY -> Optional.of(BUSY);
            case KNOWN, TOO_SLOW, BLOBS -> Optional.empty();
        };
    }

    /** What sets the limit behind a rejection, as words to add to its detail. Empty if it is no limit. */
    public static String sourceOf(Rejection.Reason reason) {
        return switch (reason) {
            case BLOCK_GAS_LIMIT -> " (gasLimit in the genesis file, and galata.chain.target-gas-limit)";
            case TRANSACTION_GAS_CAP -> " (pertxgaslimit in the genesis file; without it, fixed by the Osaka fork)";
            case INIT_CODE_TOO_LARGE -> " (fixed by the Shanghai fork)";
            case HEAP_LIMIT -> " (a share of the JVM's -Xmx, which grows no further from 900 MiB)";
            default -> "";
        };
    }
}
