package io.galata.node.runtime;

import static org.assertj.core.api.Assertions.assertThat;

import java.time.Duration;
import java.util.concurrent.atomic.AtomicLong;
import org.junit.jupiter.api.Test;

class BlockSizerTest {
    private final AtomicLong now = new AtomicLong();
    private final BlockSizer sizer = new BlockSizer(now::get);
    private long height;

    private int after(int transactions, long millis) {
        sizer.begun(++height, Duration.ofSeconds(5));
        now.addAndGet(Duration.ofMillis(millis).toNanos());
        sizer.finalised(height, transactions);
        return sizer.limit();
    }

    @Test
    void quickBlocksDoubleAndSlowOnesShrinkToAFifthOfTheTimeout() {
        assertThat(after(2048, 100)).isEqualTo(4096);
        assertThat(after(4096, 100)).isEqualTo(8192);
        assertThat(after(8000, 2000)).isEqualTo(4000);
        assertThat(after(4000, 60_000)).isEqualTo(BlockSizer.LEAST);
    }

    @Test
    void aSmallBlockOrOneThatItDidNotWorkOnSaysNothing() {
        after(2048, 100);

        assertThat(after(10, 3000)).isEqualTo(4096);
        sizer.finalised(height + 1, 5000);
        assertThat(sizer.limit()).isEqualTo(4096);
    }
}
