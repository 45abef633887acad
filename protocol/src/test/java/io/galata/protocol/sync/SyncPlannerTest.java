package io.galata.protocol.sync;

import static org.assertj.core.api.Assertions.assertThat;

import io.galata.ethereum.bytes.Address;
import io.galata.protocol.Validators;
import org.junit.jupiter.api.Test;

class SyncPlannerTest {
    private static final Address HONEST = Validators.keyOf("honest").address();
    private static final Address LIAR = Validators.keyOf("liar").address();

    private final SyncPlanner planner = new SyncPlanner();

    @Test
    void onlyAPeerThatIsAheadIsAskedAndOneAtATime() {
        planner.claimed(HONEST, 5);

        assertThat(planner.next(5, 0)).isEmpty();
        assertThat(planner.next(4, 0)).contains(HONEST);
        assertThat(planner.next(4, 1)).isEmpty();
    }

    @Test
    void aFailedRequestIsTriedAgainAfterALongerRestEachTime() {
        planner.claimed(LIAR, 5);
        planner.next(0, 0);
        planner.failed(0);
        assertThat(planner.next(0, 249)).isEmpty();
        assertThat(planner.next(0, 250)).contains(LIAR);

        planner.failed(250);
        assertThat(planner.next(0, 749)).isEmpty();
        assertThat(planner.next(0, 750)).contains(LIAR);
    }

    @Test
    void theHighestClaimDoesNotKeepThisNodeFromOtherPeers() {
        planner.claimed(LIAR, Long.MAX_VALUE);
        planner.next(0, 0);
        planner.failed(1);
        planner.claimed(HONEST, 5);

        assertThat(planner.target(1)).isEqualTo(5);
        assertThat(planner.target(2)).isEqualTo(Long.MAX_VALUE);
        assertThat(planner.next(0, 10_000)).contains(HONEST);
    }
}
