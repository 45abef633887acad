package io.galata.protocol.config;

import io.galata.ethereum.execution.SystemCalls;
import io.galata.ethereum.fork.Rules;
import io.galata.protocol.validators.ValidatorSet;
import java.math.BigInteger;
import java.time.Duration;
import java.util.List;
import java.util.Objects;
import java.util.Optional;
import java.util.OptionalInt;
import java.util.OptionalLong;
import org.jspecify.annotations.Nullable;

/**
 * The rules that a genesis file's {@code config} sets.
 *
 * @param firstBaseFee for a London block above 0
 * @param systemCalls null unless the file names all three request contracts, as in Besu
 * @param transitions in ascending order
 */
public record ChainConfig(
        BigInteger chainId,
        ForkSchedule forks,
        boolean zeroBaseFee,
        BigInteger firstBaseFee,
        OptionalInt contractSizeLimit,
        OptionalInt stackLimit,
        @Nullable SystemCalls systemCalls,
        long epochLength,
        Duration requestTimeout,
        BlockSettings settings,
        ConsensusSettings consensus,
        List<Transition> transitions) {

    public Rules rulesAt(long number, long timestamp) {
        Rules rules = Rules.of(forks.at(number, timestamp), chainId);
        if (contractSizeLimit.isPresent()) {
            rules = rules.withContractSizeLimit(contractSizeLimit.getAsInt());
        }
        if (stackLimit.isPresent()) {
            rules = rules.withStackLimit(stackLimit.getAsInt());
        }
        OptionalLong gasCap = settingsAt(number, timestamp).transactionGasCap();
        if (gasCap.isPresent()) {
            rules = rules.withTransactionGasCap(gasCap.getAsLong());
        }
        return zeroBaseFee ? rules.withZeroBaseFee() : rules;
    }

    /**
     * As in Besu, a transition at or after the first timed fork is itself a timestamp, and that fork brings in every
     * transition before it, reached or not.
     */
    public BlockSettings settingsAt(long number, long timestamp) {
        BlockSettings current = settings;
        for (Transition transition : transitions) {
            if (hasStarted(transition, number, timestamp)) {
                current = transition.settings();
            }
        }
        return current;
    }

    public ConsensusSettings consensusAt(long number) {
        ConsensusSettings current = consensus;
        for (Transition transition : transitions) {
            if (number >= transition.block()) {
                current = transition.consensus();
            }
        }
        return current;
    }

    /** The fewest seconds between a block's timestamp and its parent's. */
    public long leastGap(long number, long timestamp) {
        OptionalLong millis = periodMillis(number, timestamp);
        return millis.isPresent()
                ? millis.getAsLong() / 1000
                : settingsAt(number, timestamp).periodSeconds();
    }

    /** Empty where the period is in seconds. */
    public OptionalLong periodMillis(long number, long timestamp) {
        OptionalLong own = consensusAt(number).periodMillis();
        long besus = settingsAt(number, timestamp).periodMillis();
        return own.isEmpty() && besus > 0 ? OptionalLong.of(besus) : own;
    }

    boolean hasStarted(Transition transition, long number, long timestamp) {
        long firstTimestamp = forks.firstTimestamp();
        return transition.block() >= firstTimestamp
                ? timestamp >= transition.block()
                : number >= transition.block() || timestamp >= firstTimestamp;
    }

    public Optional<ValidatorSet> validatorOverrideAt(long number) {
        return transitions.stream()
                .filter(transition -> transition.block() == number)
                .map(Transition::validators)
                .filter(Objects::nonNull)
                .findFirst();
    }
}
