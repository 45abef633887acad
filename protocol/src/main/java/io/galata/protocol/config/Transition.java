package io.galata.protocol.config;

import io.galata.protocol.validators.ValidatorSet;
import org.jspecify.annotations.Nullable;

/**
 * An entry of {@code config.transitions.ibft2}.
 *
 * @param block a block number or a timestamp: see {@link ChainConfig#settingsAt}
 * @param settings with what the entry leaves out inherited
 * @param consensus likewise, and always by block number
 * @param validators replaces the set, always by block number
 */
public record Transition(
        long block,
        BlockSettings settings,
        ConsensusSettings consensus,
        @Nullable ValidatorSet validators) {}
