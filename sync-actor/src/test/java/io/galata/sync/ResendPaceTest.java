package io.galata.sync;

import static io.galata.protocol.message.MessageType.FETCH;
import static io.galata.protocol.message.MessageType.PREPARE;
import static io.galata.protocol.message.MessageType.ROUND_CHANGE;
import static io.galata.protocol.message.MessageType.SUPPLY;
import static org.assertj.core.api.Assertions.assertThat;

import java.util.concurrent.atomic.AtomicLong;
import org.junit.jupiter.api.Test;

class ResendPaceTest {
    private final AtomicLong now = new AtomicLong(-50_000);
    private final ResendPace pace = new ResendPace(now::get);

    @Test
    void aLargeMessageRestsASecondForEachMebibyte() {
        assertThat(pace.admit(ROUND_CHANGE, true)).isTrue();
        pace.encoded(ROUND_CHANGE, 12 << 20);
        now.addAndGet(11_999);
        assertThat(pace.admit(ROUND_CHANGE, true)).isFalse();
        assertThat(pace.admit(PREPARE, true)).isTrue();
        now.addAndGet(1);
        assertThat(pace.admit(ROUND_CHANGE, true)).isTrue();
    }

    @Test
    void aSmallMessageWaitsOnlyForItsLastCopy() {
        pace.admit(ROUND_CHANGE, false);
        assertThat(pace.admit(ROUND_CHANGE, true)).isFalse();
        pace.encoded(ROUND_CHANGE, (1 << 20) - 1);
        assertThat(pace.admit(ROUND_CHANGE, true)).isTrue();
    }

    @Test
    void oneProposersFetchDoesNotHoldBackAnothers() {
        assertThat(pace.admit(FETCH, true)).isTrue();
        assertThat(pace.admit(FETCH, true)).isTrue();
    }

    @Test
    void aLargeSupplyToOneValidatorDoesNotHoldBackAnothers() {
        assertThat(pace.admit(SUPPLY, true)).isTrue();
        pace.encoded(SUPPLY, 2 << 20);
        assertThat(pace.admit(SUPPLY, true)).isTrue();
    }

    @Test
    void aNewMessageNeverWaits() {
        pace.admit(ROUND_CHANGE, false);
        pace.encoded(ROUND_CHANGE, 12 << 20);
        assertThat(pace.admit(ROUND_CHANGE, false)).isTrue();
    }
}
