package io.galata.node.byzantine;

import java.io.IOException;

/** One thing that a faulty validator does to the others. */
interface Behaviour {
    /**
     * Does it once. It starts in the mock's turn on an idle chain, and ends with the three real nodes level again.
     *
     * @return whether the real nodes showed that it took place; on a busy machine a message may miss its round
     */
    boolean attempt(Stage stage) throws IOException;

    /** The round by which every block must be final. Two rounds are for the mock to spoil, and one for a busy machine. */
    default int lastRound() {
        return 3;
    }
}
