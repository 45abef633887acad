package io.galata.sync.gossip;

import static org.assertj.core.api.Assertions.assertThat;

import io.galata.ethereum.bytes.Bytes;
import io.galata.sync.Nodes;
import io.galata.sync.wire.Frame;
import java.util.concurrent.atomic.AtomicLong;
import java.util.stream.LongStream;
import org.junit.jupiter.api.Test;

class GatekeeperTest {
    private final AtomicLong now = new AtomicLong();
    private final Gatekeeper gatekeeper = new Gatekeeper(now::get, Nodes.KEYS.set()::contains);

    @Test
    void eachFrameGetsThroughOnceInAnyOrder() {
        assertThat(LongStream.of(2, 1, 2, 3, 1).mapToObj(sequence -> admit(0, sequence)))
                .containsExactly(true, true, false, true, false);
    }

    @Test
    void anOldFrameIsAReplayUnlessItsOriginHasFallenSilent() {
        admit(0, 60_000_000);
        assertThat(admit(0, 1)).isFalse();

        now.set(10_001);
        assertThat(admit(0, 60_000_000)).isFalse();
        assertThat(admit(0, 1)).as("after its clock was put back").isTrue();
        assertThat(admit(0, 2)).isTrue();
    }

    @Test
    void aFloodSpendsOnlyItsOriginsAllowanceForThatKind() {
        assertThat(LongStream.range(0, 5000).filter(sequence -> admit(0, sequence)))
                .hasSize(Gatekeeper.FRAMES_PER_SECOND);
        assertThat(admit(1, 0)).isTrue();
        assertThat(gatekeeper.admit(frame(0, Frame.Kind.TRANSACTIONS, 5000, 1))).isTrue();

        now.set(1000);
        assertThat(admit(0, 4999)).isTrue();
    }

    @Test
    void largeFramesSpendAnAllowanceOfTheirOwnByTheirBytes() {
        assertThat(LongStream.range(0, 10)
                        .filter(sequence -> gatekeeper.admit(frame(0, Frame.Kind.CONSENSUS, sequence, 20 << 20))))
                .hasSize(2);
        assertThat(admit(0, 10)).as("a Prepare").isTrue();
    }

    @Test
    void replaysAfterASilenceAreNotTheOriginsAndSpendNoneOfItsAllowance() {
        admit(0, 60_000_000);
        now.set(20_000);

        assertThat(LongStream.range(0, 5000).filter(sequence -> admit(0, sequence)))
                .hasSize(Gatekeeper.FRAMES_PER_SECOND);
        assertThat(gatekeeper.isRecentOfAValidator(frame(0, Frame.Kind.CONSENSUS, 5000, 1)))
                .isFalse();
        assertThat(admit(0, 80_000_000)).isTrue();
    }

    @Test
    void noCrowdOfKeysMakesItForgetAValidatorsFrames() {
        admit(0, 1);
        for (int key = 1; key <= 4 * Gatekeeper.STRANGERS_SOURCES; key++) {
            for (int sequence = 0; sequence < 8; sequence++) {
                gatekeeper.admit(
                        new Frame(Frame.Kind.CONSENSUS, Nodes.stranger(key), sequence, Bytes.EMPTY, Bytes.EMPTY));
            }
        }

        assertThat(admit(0, 1)).isFalse();
    }

    private boolean admit(int origin, long sequence) {
        return gatekeeper.admit(frame(origin, Frame.Kind.CONSENSUS, sequence, 1));
    }

    private static Frame frame(int origin, Frame.Kind kind, long sequence, int size) {
        return new Frame(kind, Nodes.KEYS.address(origin), sequence, Bytes.EMPTY, Bytes.of(new byte[size]));
    }
}
