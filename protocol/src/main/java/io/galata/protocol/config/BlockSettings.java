package io.galata.protocol.config;

import io.galata.ethereum.bytes.Address;
import java.math.BigInteger;
import java.util.OptionalLong;
import org.jspecify.annotations.Nullable;

/**
 * Besu's ibft2 settings that a transition can change.
 *
 * @param periodMillis overrides the seconds if above zero
 * @param beneficiary null to pay the proposer
 * @param transactionGasCap empty for the fork's own; zero for none
 */
public record BlockSettings(
        long periodSeconds,
        long periodMillis,
        BigInteger reward,
        @Nullable Address beneficiary,
        OptionalLong transactionGasCap) {

    public static final BlockSettings DEFAULTS = new BlockSettings(1, 0, BigInteger.ZERO, null, OptionalLong.empty());

    public Address beneficiaryOf(Address proposer) {
        return beneficiary == null ? proposer : beneficiary;
    }
}
