package io.galata.protocol.instance;

import io.galata.ethereum.bytes.Address;
import io.galata.protocol.validators.Committee;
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

    /** Any message shows it, as one that a Proposal took to its round has sent no Round-Change for it. */
    void sawIn(Address validator, int round) {
        if (round > 0) {
            highestRound.merge(validator, round, Math::max);
        }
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

    /**
     * Whether the round has had its time and lost those that it needs: its proposer, who alone would resend the Proposal,
     * or so many that fewer than a quorum have lately been heard in it.
     */
    boolean isDeserted(int round, Committee committee, Address self) {
        long present = lastHeardInRound.entrySet().stream()
                .filter(heard -> !heard.getKey().equals(self) && now - heard.getValue() <= patience)
                .filter(heard -> !hasLeft(heard.getKey(), round))
                .count();
        boolean tooFew = reachedBy(1) > round && present + 1 < committee.quorum();
        return now - roundEntered > patience && (tooFew || hasLeft(committee.proposer(round), round));
    }

    private boolean hasLeft(Address validator, int round) {
        return highestRound.getOrDefault(validator, 0) > round;
    }

    void growPatience() {
        patience = Math.min(2 * patience, Integer.MAX_VALUE);
    }
}
