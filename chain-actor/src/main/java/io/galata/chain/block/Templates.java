package io.galata.chain.block;

import io.galata.protocol.chain.BlockTemplate;
import io.galata.protocol.chain.ChainTip;
import java.time.InstantSource;
import java.util.OptionalLong;

/** The block that this node would propose next. The builder, the pool and clients' pending calls all take it from here. */
public record Templates(InstantSource clock, OptionalLong targetGasLimit) {
    public BlockTemplate after(ChainTip tip) {
        return new BlockTemplate(tip, tip.nextTimestamp(clock.instant().getEpochSecond()), targetGasLimit);
    }
}
