package io.galata.protocol.instance;

/** What a validator has that could go into the next block. */
public enum Work {
    NONE,
    /** At least one transaction that can run. Gossip will have brought it to the proposer too. */
    TRANSACTIONS,
    /** A vote of this validator's, which the others do not know of. */
    VOTE
}
