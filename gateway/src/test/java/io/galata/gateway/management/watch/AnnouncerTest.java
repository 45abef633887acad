package io.galata.gateway.management.watch;

import static org.assertj.core.api.Assertions.assertThat;

import io.galata.gateway.management.watch.Status.State;
import java.util.ArrayList;
import java.util.List;
import org.junit.jupiter.api.Test;

class AnnouncerTest {
    private final List<String> log = new ArrayList<>();
    private final Announcer announcer = new Announcer((level, line) -> log.add(level + " " + line), 0);
    private long now;

    @Test
    void aLastingStateIsToldOnceAndSoIsItsRealEnd() {
        lasts(State.HEALTHY, 5);
        lasts(State.SYNCING, 2);
        lasts(State.NO_QUORUM, 60);
        lasts(State.HEALTHY, 1);
        lasts(State.NO_QUORUM, 60);
        assertThat(log).containsExactly("WARN Now no-quorum. Why.");

        lasts(State.HEALTHY, 60);
        assertThat(log).containsExactly("WARN Now no-quorum. Why.", "INFO No longer no-quorum. Why.");
    }

    @Test
    void aStateThatAGraverOneHidesHasNotEndedAndWhatItsOwnerLogsIsNotRepeated() {
        lasts(State.REFUSING_BLOCKS, 10);
        lasts(State.DATABASE_AWAY, 10);
        lasts(State.REFUSING_BLOCKS, 10);

        assertThat(log).containsExactly("WARN Now refusing-blocks. Why.");
    }

    @Test
    void peersAreGivenTimeToStart() {
        lasts(State.ISOLATED, 25);
        assertThat(log).isEmpty();

        lasts(State.ISOLATED, 10);
        assertThat(log).containsExactly("WARN Now isolated. Why.");
    }

    private void lasts(State state, int seconds) {
        for (int i = 0; i < seconds; i++) {
            now += 1_000;
            announcer.saw(state, "Why.", state.isOfDatabase(), now);
        }
    }
}
