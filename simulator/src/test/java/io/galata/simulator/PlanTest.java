package io.galata.simulator;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.time.Duration;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class PlanTest {
    @ParameterizedTest
    @ValueSource(ints = {1, 4, 200})
    void aBlockCostsAProposalAndPreparesFromTheRestAndCommitsFromAll(int n) {
        Plan.Forecast forecast = plan(n, 0, 50, 1);

        assertThat(forecast.blocks()).isEqualTo(1);
        assertThat(forecast.rounds()).isEqualTo(1);
        assertThat(forecast.messages()).isEqualTo((1L + (n - 1) + n) * (n - 1));
        assertThat(forecast.bytes()).isGreaterThanOrEqualTo(forecast.messages() * 100);
    }

    @Test
    void aValidatorThatIsDownCostsARoundAtEachOfItsTurns() {
        assertThat(plan(4, 1, 50, 7).rounds()).isEqualTo(7 + 2);
    }

    /** Three message delays of 2 s fit neither 2 s nor 4 s. */
    @Test
    void aSlowNetworkDecidesOnceTheTimeoutHasDoubledEnough() {
        Plan.Forecast forecast = plan(4, 0, 2_000, 1);

        assertThat(forecast.blocks()).isEqualTo(1);
        assertThat(forecast.rounds()).isEqualTo(3);
    }

    @Test
    void aNetworkWithoutAQuorumIsRefused() {
        assertThatThrownBy(() -> plan(6, 3, 50, 1)).hasMessage("of 6 validators, 0 to 2 may be down");
    }

    private static Plan.Forecast plan(int validators, int down, int latency, int blocks) {
        return new Plan(Profile.CLASSIC, validators, down, Duration.ofMillis(latency), 1, 2, blocks)
                .forecast(() -> false);
    }
}
