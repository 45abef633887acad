package io.galata.protocol.validators;

/** Which of the paper's improvements to messages and proofs are in force. */
public enum Profile {
    /** None: section 3 of the paper, in Besu's bytes. */
    CLASSIC,
    /** Improvements 2, 4, 5, 7, 8 and 10. */
    COMPACT,
    /** Those and improvement 9. */
    AGGREGATE
}
