package io.galata.protocol.instance;

import java.util.ArrayList;
import java.util.Collection;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Set;

/** Record, then send: holds each effect that would leave this validator until all that was signed before it is durable. */
public final class Outbox {
    private final List<LogEntry> unwritten = new ArrayList<>();

    /** Resends repeat what is already here, so the set stays small however long the log takes. */
    private final Set<Effect> behindUnwritten = new LinkedHashSet<>();

    private final Set<Effect> behindWriting = new LinkedHashSet<>();
    private boolean writing;

    public void store(LogEntry entry) {
        unwritten.add(entry);
    }

    public void add(Effect outward) {
        (unwritten.isEmpty() ? behindWriting : behindUnwritten).add(outward);
    }

    /** The entries to write next, in one go. None while a write is under way. */
    public List<LogEntry> startWrite() {
        if (writing || unwritten.isEmpty()) {
            return List.of();
        }
        writing = true;
        behindWriting.addAll(drain(behindUnwritten));
        return drain(unwritten);
    }

    public void written() {
        writing = false;
    }

    /** The effects that wait for nothing any more. */
    public List<Effect> release() {
        return writing ? List.of() : drain(behindWriting);
    }

    private static <T> List<T> drain(Collection<T> source) {
        List<T> all = List.copyOf(source);
        source.clear();
        return all;
    }
}
