package io.galata.simulator;

import io.galata.ethereum.bytes.Hash;
import io.galata.protocol.chain.ChainTip;
import io.galata.protocol.driver.SignedBefore;
import io.galata.protocol.header.IbftBlock;
import io.galata.protocol.instance.LogEntry;
import io.galata.protocol.message.Message;
import io.galata.protocol.validators.Committee;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** What survives a crash: the journal of blocks, and the signing log. */
final class Disk {
    static final int USUAL_WRITE = 3;
    static final int SLOW_WRITE = 300;

    /** @param before the entry that was stored just before, on which its bytes depend */
    private record Row(
            Hash committee, LogEntry entry, @Nullable LogEntry before) {
        /** As the real log's query sorts them. */
        static final Comparator<Row> ORDER = Comparator.comparing((Row row) -> row.committee.toString())
                .thenComparingInt(row -> row.message().round())
                .thenComparing(row -> row.message().type());

        Message message() {
            return entry.message();
        }
    }

    private final List<IbftBlock> journal = new ArrayList<>();
    private final List<Row> log = new ArrayList<>();
    private ChainTip tip;
    private @Nullable LogEntry lastStored;
    private long stall;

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

    /** Reads the journal up to {@code head} afresh, as after an edit to the genesis file, and loses the rest. */
    void reopen(ChainTip genesis, long head) {
        List<IbftBlock> kept = blocksFrom(1, (int) head);
        journal.clear();
        tip = genesis;
        kept.forEach(this::append);
    }

    void loseLog() {
        log.clear();
    }

    /** The next downloaded blocks take so much longer to append. */
    void stall(long millis) {
        stall = millis;
    }

    long takeStall() {
        long millis = stall;
        stall = 0;
        return millis;
    }

    /** Prunes earlier heights, as the real log does. */
    void store(Committee committee, LogEntry entry) {
        log.removeIf(old -> old.message().height() < committee.height());
        log.add(new Row(committee.id(), entry, lastStored));
        lastStored = entry;
    }

    /** Goes through the stored form, so that a restart gets back only what the bytes hold. */
    SignedBefore load(Committee committee) {
        lastStored = null;
        long highest =
                log.stream().mapToLong(row -> row.message().height()).max().orElse(0);
        List<LogEntry> entries = new ArrayList<>();
        List<SignedBefore.Earlier> underOtherRules = new ArrayList<>();
        LogEntry entry = null;
        for (Row row : log.stream()
                .filter(row -> row.message().height() == committee.height())
                .sorted(Row.ORDER)
                .toList()) {
            entry = LogEntry.decode(row.entry().encode(row.before()), entry);
            if (row.committee().equals(committee.id())) {
                entries.add(entry);
            } else {
                underOtherRules.add(new SignedBefore.Earlier(row.committee(), entry.message()));
            }
        }
        return new SignedBefore(entries, underOtherRules, highest);
    }

    boolean holds(Message message) {
        return log.stream()
                .anyMatch(row -> row.message()
                        .signed()
                        .signature()
                        .equals(message.signed().signature()));
    }
}
