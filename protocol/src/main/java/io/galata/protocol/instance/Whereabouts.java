package io.galata.protocol.instance;

import io.galata.ethereum.bytes.Address;
import java.util.Comparator;
import java.util.HashMap;
import java.util.Map;

/** How far each validator is known to have come, and which of them still speak in this validator's round. */
final class Whereabouts {
    private final Map<Address, Integer> highestRound = new HashMap<>();
    private final Map<Address, Long> lastHeardInRound = new HashMap<>();

    /** Time is counted in resend intervals, as the protocol reads no clock. */
    private long now;

    private long roundEntered;

    /** Every time that a round is given up early, the next is given twice as long, so slow networks still decide. */
    private long patience = 2;

    void sawRoundChange(Address validator, int round) {
        highestRound.merge(validator, round, Math::max);
    }

    /** The highest round that at least {@code count} validators have reached. */
    int reachedBy(int count) {
        return highestRound.values().stream()
                .sorted(Comparator.reverseOrder())
                .skip(count - 1L)
                .findFirst()
                .orElse(0);
    }

    void enteredRound() {
        lastHeardInRound.clear();
        roundEntered = now;
    }

    void heardInRound(Address validator) {
        lastHeardInRound.put(validator, now);
    }

    void tick() {
        now++;
    }

    /** Whether some have left the round for a later one, and fewer than a quorum have lately been heard in it. */
    boolean isDeserted(int round, int quorum, Address self) {
        long present = lastHeardInRound.entrySet().stream()
                .filter(heard -> !heard.getKey().equals(self) && now - heard.getValue() <= patience)
                .filter(heard -> highestRound.getOrDefault(heard.getKey(), 0) <= round)
                .count();
        return now - roundEntered > patience && reachedBy(1) > round && present + 1 < quorum;
    }

    void growPatience() {
        patience = Math.min(2 * patience, Integer.MAX_VALUE);
    }
}
