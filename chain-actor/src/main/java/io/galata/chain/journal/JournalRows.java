package io.galata.chain.journal;

import io.galata.protocol.header.IbftHeader;
import java.util.List;
import java.util.Optional;

/** The journal's rows, for the repairs that Pekko Persistence has no words for. Every call waits for the database. */
public interface JournalRows {
    /** Blocks that the journal lacks. */
    record Gap(long first, long last) {
        @Override
        public String toString() {
            return first == last ? "block " + first : "blocks " + first + " to " + last;
        }
    }

    long height();

    /** The last block that the journal has, of those up to this number. */
    Optional<IbftHeader> latestUpTo(long number);

    /**
     * The lowest gap.
     *
     * @param everywhere whether to search even the part that is known to be whole
     */
    Optional<Gap> firstGap(boolean everywhere);

    void put(long first, List<byte[]> blocks);

    /** Takes the blocks from this one on out of the journal, and keeps them until they can follow its head again. */
    void strand(long first);
}
