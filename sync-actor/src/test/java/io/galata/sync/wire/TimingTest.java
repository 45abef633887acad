package io.galata.sync.wire;

import static io.galata.sync.wire.Timing.BEACON_LATE;
import static io.galata.sync.wire.Timing.BLOCKS_TIMEOUT;
import static io.galata.sync.wire.Timing.BOTH_PATHS_AFTER_RESEND;
import static io.galata.sync.wire.Timing.CALM_INTERVAL;
import static io.galata.sync.wire.Timing.CONNECT_TIMEOUT;
import static io.galata.sync.wire.Timing.FOUNDING_TURN;
import static io.galata.sync.wire.Timing.IDLE_CONNECTION;
import static io.galata.sync.wire.Timing.JOIN_INTERVAL;
import static io.galata.sync.wire.Timing.LINK_DOWN;
import static io.galata.sync.wire.Timing.MOST_FOUNDING_TURNS;
import static io.galata.sync.wire.Timing.PASS_LIFE;
import static io.galata.sync.wire.Timing.PASS_RENEWAL;
import static io.galata.sync.wire.Timing.PUB_SUB_AVOIDED;
import static io.galata.sync.wire.Timing.REBUILD_AFTER;
import static io.galata.sync.wire.Timing.STATUS_INTERVAL;
import static io.galata.sync.wire.Timing.STATUS_TIMEOUT;
import static io.galata.sync.wire.Timing.TWIN_GONE;
import static org.assertj.core.api.Assertions.assertThat;

import io.galata.protocol.sync.SyncDriver;
import java.time.Duration;
import org.junit.jupiter.api.Test;

class TimingTest {
    private static final int MOST_STRETCH = Timing.stretch(Integer.MAX_VALUE);
    private static final Duration SLOWEST_STATUSES = STATUS_INTERVAL.multipliedBy(MOST_STRETCH);

    @Test
    void oneLostBeaconChangesNothingAndAPeerIsCalledBeforeItsLastExpires() {
        assertThat(BEACON_LATE).isGreaterThan(STATUS_INTERVAL.multipliedBy(2));
        assertThat(BEACON_LATE.plus(STATUS_INTERVAL)).isLessThan(LINK_DOWN);
    }

    @Test
    void aPeerThatAnswersInTimeIsNotDropped() {
        assertThat(STATUS_TIMEOUT).isGreaterThan(CONNECT_TIMEOUT);
        assertThat(LINK_DOWN).isGreaterThanOrEqualTo(STATUS_INTERVAL.plus(STATUS_TIMEOUT));
    }

    @Test
    void aRunningTwinProvesItselfAgainBeforeItCountsAsGone() {
        assertThat(TWIN_GONE).isGreaterThan(SLOWEST_STATUSES.multipliedBy(2));
    }

    @Test
    void aDetourFromPubSubLastsUntilStatusesHaveToldOfItsCause() {
        assertThat(BOTH_PATHS_AFTER_RESEND).isGreaterThan(LINK_DOWN.plus(STATUS_INTERVAL));
        assertThat(PUB_SUB_AVOIDED).isGreaterThan(SLOWEST_STATUSES);
    }

    @Test
    void aRequestForBlocksEndsNoLaterThanTheDriverOrTheServerGivesItUp() {
        assertThat(BLOCKS_TIMEOUT)
                .isLessThanOrEqualTo(SyncDriver.REQUEST_TIMEOUT)
                .isLessThanOrEqualTo(Timing.forBody(0));
    }

    @Test
    void aCalmPeersConnectionStaysOpenBetweenCalls() {
        assertThat(IDLE_CONNECTION).isGreaterThan(CALM_INTERVAL.multipliedBy(MOST_STRETCH));
    }

    @Test
    void aPassIsGoodUntilItsRenewalEvenOnAClockInTheWrongTimeZone() {
        assertThat(PASS_LIFE).isGreaterThan(PASS_RENEWAL.plusHours(14));
    }

    @Test
    void nodesFoundAClusterInTurnAndTheLastTurnComesBeforeARebuild() {
        assertThat(FOUNDING_TURN).isGreaterThan(JOIN_INTERVAL.plus(STATUS_INTERVAL));
        assertThat(REBUILD_AFTER)
                .isGreaterThan(FOUNDING_TURN.multipliedBy(MOST_FOUNDING_TURNS).plus(JOIN_INTERVAL));
    }
}
