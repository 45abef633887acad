package io.galata.protocol.genesis;

import io.galata.ethereum.state.StateChanges;
import io.galata.protocol.chain.ChainTip;
import io.galata.protocol.config.ChainConfig;
import io.galata.protocol.header.IbftBlock;
import java.util.List;
import java.util.function.Supplier;

/**
 * What a genesis file means.
 *
 * @param configJson the {@code config} object alone, which {@link GenesisFile#parseConfig} reads back
 * @param warnings what the file says that has no effect, or that may not mean what its author meant
 */
public record Genesis(
        ChainConfig config,
        IbftBlock block,
        Supplier<StateChanges> allocation,
        String configJson,
        List<String> warnings) {
    public StateChanges state() {
        return allocation.get();
    }

    /** Lets go of the state, which can be large and is seldom needed again. */
    public Genesis allocatedBy(Supplier<StateChanges> readAgain) {
        return new Genesis(config, block, readAgain, configJson, warnings);
    }

    public ChainTip tip() {
        return ChainTip.genesis(config, block.header());
    }
}
