package io.galata.protocol.validators;

/**
 * Which of the paper's improvements to messages and proofs are in force. Other code asks a profile what it does, or
 * switches over all the profiles, so a new one does not compile until every question about it is answered.
 */
public enum Profile {
    /** None: section 3 of the paper, in Besu's bytes. */
    CLASSIC,
    /** Improvements 2, 4, 5, 7, 8 and 10. */
    COMPACT,
    /** Those and improvement 9. */
    AGGREGATE;

    /** Improvement 9: whether Prepares carry BLS shares, so that every validator needs a BLS key. */
    public boolean aggregatesSignatures() {
        return switch (this) {
            case CLASSIC, COMPACT -> false;
            case AGGREGATE -> true;
        };
    }

    /** The profile that differs from this one only in not aggregating signatures. The two have one message format. */
    public Profile withoutAggregation() {
        return switch (this) {
            case CLASSIC -> CLASSIC;
            case COMPACT, AGGREGATE -> COMPACT;
        };
    }

    /** Whether a certificate or a proof may hold more signatures than it needs, as Besu's may. */
    public boolean admitsExtraSigners() {
        return switch (this) {
            case CLASSIC -> true;
            case COMPACT, AGGREGATE -> false;
        };
    }

    /** Whether the genesis key {@code compactrevision} applies. */
    public boolean hasRevisions() {
        return switch (this) {
            case CLASSIC -> false;
            case COMPACT, AGGREGATE -> true;
        };
    }

    /** The value of the genesis key {@code profile}. Aggregation has a key of its own. */
    public String genesisName() {
        return switch (this) {
            case CLASSIC -> "classic";
            case COMPACT, AGGREGATE -> "compact";
        };
    }
}
