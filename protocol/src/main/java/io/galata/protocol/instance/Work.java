package io.galata.protocol.instance;

/** What a validator has that could go into the next block. */
public enum Work {
    NONE,
    /** At least one that can run. Gossip will have brought it to the proposer too. */
    TRANSACTIONS,
    /** Nobody else knows of it. */
    VOTE
}
