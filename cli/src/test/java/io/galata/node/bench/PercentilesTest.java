package io.galata.node.bench;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.stream.LongStream;
import org.junit.jupiter.api.Test;

class PercentilesTest {
    @Test
    void eachIsTheSampleAtItsNearestRank() {
        assertThat(Percentiles.ofNanos(LongStream.rangeClosed(1, 200).map(i -> (201 - i) * 1_000_000)))
                .isEqualTo(new Percentiles(100, 180, 198, 200));
        assertThat(Percentiles.ofNanos(LongStream.of(1_234_567))).isEqualTo(new Percentiles(1.23, 1.23, 1.23, 1.23));
        assertThat(Percentiles.ofNanos(LongStream.empty())).isEqualTo(new Percentiles(0, 0, 0, 0));
    }
}
