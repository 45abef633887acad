package io.galata.simulator;

import java.util.ArrayList;
import java.util.List;
import java.util.stream.Collectors;

/**
 * The keys of a run's genesis file that choose its profile, proposers and pace.
 *
 * @param keys those of the ibft2 section
 * @param transitions the entries of the list
 */
record Variant(String keys, List<String> transitions) {
    /** BLS is some fifty times slower than all else in a run, so mixed seeds use it seldom, and in small networks. */
    private static final int AGGREGATE_PERCENT = 3;

    private static final int MOST_AGGREGATING = 7;

    static Variant plain(Profile profile, int validators) {
        return new Variant(profileKeys(profile, validators), List.of());
    }

    /** @param mayIdle false where a vote may never be carried, which would keep a chain on demand busy for ever */
    static Variant drawn(Profile profile, int validators, boolean mayIdle, Dice dice) {
        return switch (profile) {
            case CLASSIC -> plain(profile, validators);
            case COMPACT, AGGREGATE -> new Variant(drawKeys(profile, validators, mayIdle, dice), List.of());
            case MIXED -> mixed(validators, mayIdle, dice);
        };
    }

    private static Variant mixed(int validators, boolean mayIdle, Dice dice) {
        String keys = drawKeys(drawProfile(validators, dice), validators, mayIdle, dice);
        List<String> transitions = new ArrayList<>();
        int block = 1;
        while (dice.chance(50)) {
            block += dice.between(1, 3);
            transitions.add("{\"block\": " + block + ", "
                    + drawKeys(drawProfile(validators, dice), validators, mayIdle, dice) + "}");
        }
        return new Variant(keys, transitions);
    }

    boolean mayBeOnDemand() {
        return toString().contains("blockperiodmilliseconds");
    }

    Variant with(String more) {
        return new Variant(keys + ", " + more, transitions);
    }

    @Override
    public String toString() {
        return (keys + (transitions.isEmpty() ? "" : ", then " + transitions))
                .replaceAll(", \"blskeys\": \\[.*?]|\"", "");
    }

    private static Profile drawProfile(int validators, Dice dice) {
        boolean aggregates = validators <= MOST_AGGREGATING && dice.chance(AGGREGATE_PERCENT);
        return aggregates ? Profile.AGGREGATE : dice.chance(75) ? Profile.COMPACT : Profile.CLASSIC;
    }

    private static String drawKeys(Profile profile, int validators, boolean mayIdle, Dice dice) {
        boolean onDemand = mayIdle && dice.chance(35);
        String revision = switch (profile) {
            case CLASSIC -> "";
            case COMPACT, AGGREGATE, MIXED -> ", \"compactrevision\": " + (dice.chance(70) ? 2 : 1);
        };
        return "%s, \"proposerpolicy\": \"%s\", \"fairproposer\": %s, %s"
                .formatted(
                        profileKeys(profile, validators) + revision,
                        dice.chance(30) ? "sticky" : "round-robin",
                        dice.chance(40),
                        onDemand
                                ? "\"blockperiodmilliseconds\": 0, \"emptyblockperiodseconds\": 10"
                                : "\"blockperiodseconds\": 1, \"emptyblockperiodseconds\": 0");
    }

    private static String profileKeys(Profile profile, int validators) {
        return switch (profile) {
            case CLASSIC, COMPACT, MIXED -> "\"profile\": \"%s\", \"aggregatesignatures\": false".formatted(profile);
            case AGGREGATE -> aggregateKeys(validators);
        };
    }

    private static String aggregateKeys(int validators) {
        return Keys.validators(validators).members().stream()
                .map(validator -> "\"" + Keys.blsKeyOf(validator).bytes() + "\"")
                .collect(Collectors.joining(
                        ", ", "\"profile\": \"compact\", \"aggregatesignatures\": true, \"blskeys\": [", "]"));
    }
}
