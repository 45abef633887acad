package io.galata.chain.journal;

/** Pekko counts the journal's events once, so the chain actor must start again to learn of a repair. */
final class JournalMovedException extends RuntimeException {
    private static final long serialVersionUID = 1;
}
