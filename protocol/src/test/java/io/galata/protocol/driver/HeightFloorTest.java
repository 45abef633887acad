package io.galata.protocol.driver;

import static org.assertj.core.api.Assertions.assertThat;

import io.galata.protocol.Validators;
import io.galata.protocol.chain.ChainTip;
import org.junit.jupiter.api.Test;

class HeightFloorTest {
    private final Validators validators = new Validators(4);
    private final HeightDriver driver = new HeightDriver(validators.address(0));
    private final ChainTip genesis = validators.tip();
    private final ChainTip first = after(genesis);
    private final ChainTip second = after(first);

    @Test
    void noHeightRunsThatTheChainIsKnownToHavePassed() {
        driver.uponFinalisedBlock(genesis);
        assertThat(driver.uponCaughtUp()).containsExactly(new HeightDriver.Start(genesis));
        assertThat(driver.uponChainReached(0)).isEmpty();

        assertThat(driver.uponChainReached(2)).containsExactly(new HeightDriver.Stop());
        assertThat(driver.uponChainReached(1)).isEmpty();

        assertThat(driver.uponFinalisedBlock(first)).isEmpty();
        assertThat(driver.uponFinalisedBlock(second)).containsExactly(new HeightDriver.Start(second));
    }

    private ChainTip after(ChainTip tip) {
        return tip.after(Validators.emptyBlock(tip, validators.address(0), 0).header());
    }
}
