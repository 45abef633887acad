package io.galata.chain.journal;

import io.galata.ethereum.bytes.Bytes;
import java.util.List;
import java.util.function.Consumer;
import org.apache.pekko.actor.typed.ActorSystem;
import org.apache.pekko.persistence.jdbc.query.javadsl.JdbcReadJournal;
import org.apache.pekko.persistence.query.PersistenceQuery;
import org.apache.pekko.persistence.query.javadsl.CurrentEventsByPersistenceIdQuery;
import org.apache.pekko.stream.javadsl.Sink;

/** Reads blocks back from the journal. It waits for the database, so it does not belong in an actor. */
public final class JournalReader {
    static final String PERSISTENCE_ID = "chain";

    /** Blocks can be megabytes each. */
    private static final int PAGE = 16;

    private final ActorSystem<?> system;
    private final CurrentEventsByPersistenceIdQuery journal;

    public JournalReader(ActorSystem<?> system) {
        this(
                system,
                PersistenceQuery.get(system).getReadJournalFor(JdbcReadJournal.class, JdbcReadJournal.Identifier()));
    }

    JournalReader(ActorSystem<?> system, CurrentEventsByPersistenceIdQuery journal) {
        this.system = system;
        this.journal = journal;
    }

    /** Hands over the RLP of blocks {@code first} to {@code last}, which must all exist. */
    public void read(long first, long last, Consumer<byte[]> consumer) {
        for (long from = first; from <= last; from += PAGE) {
            long to = Math.min(from + PAGE - 1, last);
            List<Bytes> page = journal.currentEventsByPersistenceId(PERSISTENCE_ID, from, to)
                    .map(envelope -> ((BlockFinalised) envelope.event()).block())
                    .runWith(Sink.seq(), system)
                    .toCompletableFuture()
                    .join();
            if (page.size() != to - from + 1) {
                throw new IllegalStateException("the journal lacks a block between " + from + " and " + to
                        + "; run the node beside a peer to repair it");
            }
            page.forEach(block -> consumer.accept(block.array()));
        }
    }
}
