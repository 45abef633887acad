package io.galata.protocol.instance;

import io.galata.ethereum.bytes.Address;
import io.galata.protocol.validators.Committee;
import java.util.Comparator;
import java.util.HashMap;
import java.util.Map;

/** The highest round in which each validator has been heard, and when each was last heard in the current round. */
final class Whereabouts {
    private final Map<Address, Integer> highestRound = new HashMap<>();
    private final Map<Address, Long> lastHeardInRound = new HashMap<>();

    /** Time is counted in resend intervals, as the protocol reads no clock. */
    private long now;

    private long roundEntered;

    /**
     * How many resend intervals a round gets before it can count as deserted. It doubles whenever a round is left
     * early, so that a slow network still decides.
     */
    private long patience = 2;

    /** Any of the four steps counts, as a validator that a Proposal took to a round sent no Round-Change for it. */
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
     * Whether this validator should leave the round early. It must have waited out its patience, and then either the
     * proposer has left, so nobody will resend the Proposal, or some validator has left and fewer than a quorum have
     * been heard in the round lately.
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
