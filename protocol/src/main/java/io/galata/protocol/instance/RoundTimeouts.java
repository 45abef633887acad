package io.galata.protocol.instance;

import java.time.Duration;

/** The durations that follow from the genesis file's requesttimeoutseconds. */
public record RoundTimeouts(Duration roundZero) {
    /** Doubling stops here. */
    public static final Duration LONGEST = Duration.ofDays(1);

    /** The paper's RoundTimerTimeout, saturated. */
    public Duration of(int round) {
        Duration timeout = roundZero;
        for (int i = 0; i < round && timeout.compareTo(LONGEST) < 0; i++) {
            timeout = timeout.multipliedBy(2);
        }
        return timeout.compareTo(LONGEST) < 0 ? timeout : LONGEST;
    }

    public Duration resend() {
        return of(0).dividedBy(2);
    }
}
