package io.galata.ethereum.fork;

import java.util.Arrays;
import java.util.Locale;
import java.util.stream.Collectors;

/** Ethereum's rule changes, oldest first. Forks that only moved the difficulty bomb are left out. */
public enum Fork {
    FRONTIER,
    HOMESTEAD,
    TANGERINE_WHISTLE,
    SPURIOUS_DRAGON,
    BYZANTIUM,
    CONSTANTINOPLE,
    PETERSBURG,
    ISTANBUL,
    BERLIN,
    LONDON,
    PARIS,
    SHANGHAI,
    CANCUN,
    PRAGUE,
    OSAKA;

    public boolean isAtLeast(Fork other) {
        return compareTo(other) >= 0;
    }

    /** Its name in prose, such as "Spurious Dragon". */
    public String title() {
        return Arrays.stream(name().split("_"))
                .map(word -> word.charAt(0) + word.substring(1).toLowerCase(Locale.ROOT))
                .collect(Collectors.joining(" "));
    }

    /** Whether it starts at a timestamp rather than at a block number. */
    public boolean isTimed() {
        return isAtLeast(SHANGHAI);
    }
}
