package io.galata.simulator;

import java.util.List;
import java.util.Locale;
import java.util.stream.Stream;

/** The variant of the protocol that the simulated chain speaks. */
public enum Profile {
    CLASSIC,
    COMPACT,
    AGGREGATE,
    /** Each seed draws a profile, and transitions to others. */
    MIXED;

    /** @throws IllegalArgumentException if no profile has the name */
    public static Profile named(String name) {
        return Stream.of(values())
                .filter(profile -> profile.toString().equals(name))
                .findFirst()
                .orElseThrow(() -> new IllegalArgumentException(
                        "there is no profile '" + name + "'; the profiles are " + List.of(values())));
    }

    /** As a genesis file spells it. */
    @Override
    public String toString() {
        return name().toLowerCase(Locale.ROOT);
    }
}
