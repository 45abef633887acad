package io.galata.simulator;

import io.galata.protocol.chain.ChainTip;
import io.galata.protocol.header.IbftBlock;
import io.galata.protocol.instance.LogEntry;
import io.galata.protocol.message.Message;
import java.util.ArrayList;
import java.util.List;

/** What survives a crash: the journal of blocks, and the signing log. */
final class Disk {
    static final int USUAL_WRITE = 3;
    static final int SLOW_WRITE = 300;

    private final List<IbftBlock> journal = new ArrayList<>();
    private final List<LogEntry> log = new ArrayList<>();
    private ChainTip tip;

    /** While the database is away, reads and writes of the log and writes to the journal fail. */
    boolean away;

    /** How long a write may take, in milliseconds. */
    int slowestWrite = USUAL_WRITE;

    Disk(ChainTip genesis) {
        this.tip = genesis;
    }

    ChainTip tip() {
        return tip;
    }

    long head() {
        return journal.size();
    }

    void append(IbftBlock block) {
        journal.add(block);
        tip = tip.after(block.header());
    }

    List<IbftBlock> blocksFrom(long first, int most) {
        return journal.stream().skip(first - 1).limit(most).toList();
    }

    /** Prunes earlier heights, as the real log does. */
    void store(LogEntry entry) {
        log.removeIf(old -> old.message().height() < entry.message().height());
        log.add(entry);
    }

    /** Goes through the stored form, so that a restart gets back only what the bytes hold. */
    List<LogEntry> load(long height) {
        List<LogEntry> loaded = new ArrayList<>();
        LogEntry before = null;
        for (LogEntry entry : log) {
            if (entry.message().height() == height) {
                before = LogEntry.decode(entry.encode(before), before);
                loaded.add(before);
            }
        }
        return loaded;
    }

    boolean holds(Message message) {
        return log.stream()
                .anyMatch(entry -> entry.message()
                        .signed()
                        .signature()
                        .equals(message.signed().signature()));
    }
}
