package io.galata.protocol.instance;

import io.galata.protocol.header.ProofKind;
import io.galata.protocol.message.Message.Commit;
import java.util.ArrayList;
import java.util.Collection;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Set;
import java.util.function.Predicate;

/** Record, then send: holds each effect that would leave this validator until all that was signed before it is durable. */
public final class Outbox {
    private final List<LogEntry> unwritten = new ArrayList<>();

    /** Resends repeat what is already here, so the set stays small however long the log takes. */
    private final Set<Effect.Outward> behindUnwritten = new LinkedHashSet<>();

    private final Set<Effect.Outward> behindWriting = new LinkedHashSet<>();
    private List<LogEntry> writing = List.of();

    /** False if nothing is being written, or only a Commit that was withdrawn. */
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

    public void written() {
        writing = List.of();
        writeMatters = false;
    }

    /** The effects that wait for nothing any more. */
    public List<Effect.Outward> release() {
        return writeMatters ? List.of() : drain(behindWriting);
    }

    /** A block that its Prepares finalise needs no Commit, and one that never leaves need not be durable. */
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
