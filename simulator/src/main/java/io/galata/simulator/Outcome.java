package io.galata.simulator;

import java.util.List;
import java.util.Optional;

/**
 * What one seed led to.
 *
 * @param blocks the length of the longest honest chain
 * @param heldOpen whether a block met the recovery bound only with the allowance for a round that was held open
 * @param trace empty unless there was a violation, or it was asked for
 */
public record Outcome(long seed, long blocks, boolean heldOpen, Optional<Violation> violation, List<String> trace) {}
