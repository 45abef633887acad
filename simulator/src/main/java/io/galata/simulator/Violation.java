package io.galata.simulator;

/** Ends a run in which the protocol broke a promise. */
public final class Violation extends RuntimeException {
    private static final long serialVersionUID = 1;

    public enum Property {
        /** No two blocks are finalised at one height, and no invalid one. */
        PERSISTENCE,
        /** With the fair proposer, nobody builds two of any f+1 blocks in a row. */
        FAIRNESS,
        /** After GST every correct node's chain grows, by blocks that correct validators built. */
        LIVENESS,
        /** After GST each block comes within the recovery bound. */
        RECOVERY,
        /** No honest validator signs two things for one step of one round. */
        SINGLE_SIGNING,
        /** What an honest validator sends is in its log, hides nothing, and is valid to other honest nodes. */
        HONESTY,
        /** An honest validator signs each step only for a cause that has really reached it. */
        CAUSE,
        /** The protocol refuses every invalid message and proof, and no valid message. */
        SCRUTINY,
        /** The production code throws nothing. */
        NO_EXCEPTION
    }

    private final Property property;

    Violation(Property property, String what) {
        super(property + " violated: " + what);
        this.property = property;
    }

    public Property property() {
        return property;
    }
}
