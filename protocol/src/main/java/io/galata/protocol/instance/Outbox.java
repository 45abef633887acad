package io.galata.protocol.instance;

import io.galata.protocol.header.ProofKind;
import io.galata.protocol.message.Message.Commit;
import java.util.ArrayList;
import java.util.Collection;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Set;
import java.util.function.Predicate;

/**
 * Record, then send: holds back each outward effect until every log entry stored before it is durable. One write runs
 * at a time. Its user calls {@link #release} and then {@link #startWrite} after every change.
 */
public final class Outbox {
    /** Entries for the next write. */
    private final List<LogEntry> unwritten = new ArrayList<>();

    /** Effects that wait for the next write. It is a set, so resends do not make it grow while the log is slow. */
    private final Set<Effect.Outward> behindUnwritten = new LinkedHashSet<>();

    /** Effects that wait only for the write under way, if there is one. */
    private final Set<Effect.Outward> behindWriting = new LinkedHashSet<>();

    /** The entries of the write under way; empty if there is none. */
    private List<LogEntry> writing = List.of();

    /** Whether effects must wait for the write under way. They need not if it holds only a withdrawn Commit. */
    private boolean writeMatters;

    public void store(LogEntry entry) {
        unwritten.add(entry);
    }

    public void add(Effect.Outward outward) {
        if (outward instanceof Effect.Finalise finalise
                && finalise.block().header().extra().kind() == ProofKind.PREPARES) {
            withdrawCommit();
        }
        (unwritten.isEmpty() ? behindWriting : behindUnwritten).add(outward);
    }

    /** The entries to write next, in one go. None while a write is under way. */
    public List<LogEntry> startWrite() {
        if (!writing.isEmpty() || unwritten.isEmpty()) {
            return List.of();
        }
        writing = drain(unwritten);
        writeMatters = true;
        behindWriting.addAll(drain(behindUnwritten));
        return writing;
    }

    /** The write under way is durable. */
    public void written() {
        writing = List.of();
        writeMatters = false;
    }

    /** Takes out the effects whose log entries are all durable. */
    public List<Effect.Outward> release() {
        return writeMatters ? List.of() : drain(behindWriting);
    }

    /**
     * Drops this validator's Commit if it has not been sent, as the Prepares have finalised the block. A Commit that is
     * never sent need not be durable, so the block does not wait for its write.
     */
    private void withdrawCommit() {
        Predicate<Effect.Outward> sendsCommit =
                effect -> effect instanceof Effect.Send send && send.message() instanceof Commit;
        behindWriting.removeIf(sendsCommit);
        behindUnwritten.removeIf(sendsCommit);
        unwritten.removeIf(entry -> entry.message() instanceof Commit);
        if (unwritten.isEmpty()) {
            behindWriting.addAll(drain(behindUnwritten));
        }
        writeMatters = !writing.stream().allMatch(entry -> entry.message() instanceof Commit);
    }

    private static <T> List<T> drain(Collection<T> source) {
        List<T> all = List.copyOf(source);
        source.clear();
        return all;
    }
}
