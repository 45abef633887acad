package io.galata.simulator;

import java.util.ArrayList;
import java.util.List;
import java.util.SplittableRandom;

/** A run's only source of chance. */
final class Dice {
    private final SplittableRandom random;

    Dice(long seed) {
        this.random = new SplittableRandom(seed);
    }

    /** Both ends included. Only nextLong is used, as the JDK is free to change how it derives the rest. */
    long between(long least, long most) {
        return least + (random.nextLong() >>> 1) % (most - least + 1);
    }

    int between(int least, int most) {
        return (int) between((long) least, (long) most);
    }

    boolean chance(int percent) {
        return percent > 0 && between(1, 100) <= percent;
    }

    <T> T oneOf(List<T> options) {
        return options.get(between(0, options.size() - 1));
    }

    <T> List<T> some(int count, List<T> options) {
        List<T> left = new ArrayList<>(options);
        List<T> chosen = new ArrayList<>();
        while (chosen.size() < count && !left.isEmpty()) {
            chosen.add(left.remove(between(0, left.size() - 1)));
        }
        return chosen;
    }
}
