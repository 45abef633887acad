package io.galata.ethereum.fork;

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

    /** Whether it starts at a timestamp rather than at a block number. */
    public boolean isTimed() {
        return isAtLeast(SHANGHAI);
    }
}
