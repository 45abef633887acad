package io.galata.simulator;

import java.util.ArrayList;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * An edit that takes one check out of the protocol, or breaks one rule.
 *
 * @param redundancy why nothing can tell that the check is gone; null if the simulator must
 */
record Removal(
        Profile profile,
        String file,
        String original,
        String replacement,
        @Nullable String redundancy) {

    /** The removals from one file. */
    static final class From {
        private final String file;
        private final List<Removal> removals = new ArrayList<>();

        From(String file) {
            this.file = file + ".java";
        }

        From edit(Profile profile, String original, String replacement) {
            removals.add(new Removal(profile, file, original, replacement, null));
            return this;
        }

        /** For a condition on which something is refused. */
        From never(Profile profile, String condition) {
            return edit(profile, condition, "false");
        }

        /** For a condition that has to hold. */
        From always(Profile profile, String condition) {
            return edit(profile, condition, "true");
        }

        /** For a call that may give a refusal. */
        From skip(Profile profile, String call) {
            return edit(profile, call, "Optional.<String>empty()");
        }

        /** Of the removal just before. */
        From redundant(String why) {
            Removal last = removals.remove(removals.size() - 1);
            removals.add(new Removal(last.profile, file, last.original, last.replacement, why));
            return this;
        }

        List<Removal> list() {
            return removals;
        }
    }

    @Override
    public String toString() {
        return "%s, %s: `%s` -> `%s`".formatted(file, profile, original, replacement);
    }
}
