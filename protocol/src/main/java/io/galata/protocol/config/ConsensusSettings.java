package io.galata.protocol.config;

import io.galata.ethereum.bytes.Address;
import io.galata.ethereum.bytes.Bytes;
import io.galata.protocol.validators.Profile;
import io.galata.protocol.validators.ProposerPolicy;
import java.time.Duration;
import java.util.Map;
import java.util.Optional;
import java.util.OptionalLong;

/**
 * The ibft2 settings that Besu does not have. A transition changes them by block number, whatever the forks.
 *
 * @param revision of the compact format; from 2 on, signatures name the chain
 * @param periodMillis overrides Besu's periods; zero for a block as soon as there is work
 * @param emptyPeriodSeconds zero if the file names none
 * @param blsKeys the public keys that the file has given so far
 */
public record ConsensusSettings(
        Profile profile,
        int revision,
        ProposerPolicy proposerPolicy,
        boolean fairProposer,
        OptionalLong periodMillis,
        long emptyPeriodSeconds,
        Map<Address, Bytes> blsKeys) {

    public static final ConsensusSettings DEFAULTS = new ConsensusSettings(
            Profile.CLASSIC, 1, ProposerPolicy.ROUND_ROBIN, false, OptionalLong.empty(), 0, Map.of());

    public static final int LATEST_REVISION = 2;

    private static final Duration USUAL_HEARTBEAT = Duration.ofMinutes(1);

    public boolean namesChain() {
        return profile.hasRevisions() && revision >= 2;
    }

    /** How long an idle chain waits for work. Empty if it makes a block in every period. */
    public Optional<Duration> heartbeat() {
        if (emptyPeriodSeconds > 0) {
            return Optional.of(Duration.ofSeconds(emptyPeriodSeconds));
        }
        return periodMillis.equals(OptionalLong.of(0)) ? Optional.of(USUAL_HEARTBEAT) : Optional.empty();
    }
}
