package io.galata.protocol.genesis;

import java.util.ArrayList;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Set;

/** Collects a genesis file's warnings, up to a limit: a slip repeated in every account must not fill the log. */
final class Warnings {
    static final int MOST = 100;

    private final Set<String> lines = new LinkedHashSet<>();

    void add(JsonValue value, String problem) {
        if (!isFull()) {
            lines.add(value.describe(problem));
        }
    }

    boolean isFull() {
        return lines.size() > MOST;
    }

    List<String> toList() {
        List<String> all = new ArrayList<>(lines);
        if (isFull()) {
            all.set(MOST, "there are more warnings than these " + MOST + " (a fixed limit)");
        }
        return List.copyOf(all);
    }
}
