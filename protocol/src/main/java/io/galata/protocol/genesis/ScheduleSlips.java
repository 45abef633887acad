package io.galata.protocol.genesis;

import io.galata.ethereum.bytes.Address;
import io.galata.ethereum.fork.Fork;
import io.galata.protocol.config.ChainConfig;
import io.galata.protocol.config.ConsensusSettings;
import io.galata.protocol.config.Transition;
import io.galata.protocol.validators.Profile;
import io.galata.protocol.validators.ValidatorSet;
import java.util.Comparator;
import java.util.List;
import java.util.Optional;
import java.util.stream.Stream;

/** Warns of defaults that decide the chain, and of forks and transitions that do not start when they seem to. */
final class ScheduleSlips {
    /** September 2001 in seconds, and 31 years of a block a second: timestamps lie above it, and heights below. */
    private static final long LEAST_TIMESTAMP = 1_000_000_000;

    /** Besu's keys of a transition, whose {@code block} may be a timestamp. */
    private static final List<String> TIMED_KEYS =
            List.of("blockperiodseconds", "blockreward", "miningbeneficiary", "pertxgaslimit");

    private final Warnings warnings;
    private final JsonValue section;
    private final JsonValue ibft;
    private final ChainConfig config;
    private final long genesisTime;

    /** @param section the file's {@code config}, which has been read without a fault */
    ScheduleSlips(Warnings warnings, JsonValue section, ChainConfig config, long genesisTime) {
        this.warnings = warnings;
        this.section = section;
        this.ibft = section.require("ibft2");
        this.config = config;
        this.genesisTime = genesisTime;
    }

    /** Whether the value, read as milliseconds, lies between September 2001 and the year 2286. */
    static boolean looksLikeMillis(long value) {
        return value / 1000 >= LEAST_TIMESTAMP && value / 1000 < 10 * LEAST_TIMESTAMP && !meansNever(value);
    }

    private static boolean looksLikeSeconds(long value) {
        return value >= LEAST_TIMESTAMP && value < 4 * LEAST_TIMESTAMP && !meansNever(value);
    }

    /** Whether the value is one that people write for a start that should never come. */
    private static boolean meansNever(long value) {
        return Long.toString(value).matches("[1-9]0+|9+") || value == Integer.MAX_VALUE;
    }

    void check(ValidatorSet first) {
        defaults(first);
        forks();
        idleKeys(ibft, config.consensus());
        List<JsonValue> entries = ConfigKeys.transitionEntries(section).stream()
                .sorted(Comparator.comparing(entry -> entry.require("block").quantity(63)))
                .toList();
        ValidatorSet validators = first;
        for (int i = 0; i < entries.size(); i++) {
            Transition transition = config.transitions().get(i);
            validators = transition.validators() == null ? validators : transition.validators();
            start(entries.get(i), transition.block());
            period(entries.get(i), transition);
            idleKeys(entries.get(i), transition.consensus());
            blsKeys(entries.get(i), transition.consensus(), validators);
        }
    }

    private void defaults(ValidatorSet first) {
        if (section.find("chainId").isEmpty()) {
            warnings.add(
                    section,
                    "has no chainId, so the chain takes 1, the id of Ethereum's main network, and a transaction signed for one is valid on the other");
        } else if (config.chainId().signum() == 0) {
            warnings.add(section.require("chainId"), "is 0, for which wallets do not sign");
        }
        if (config.forks().starts().isEmpty()) {
            warnings.add(
                    section,
                    "names no fork, such as londonBlock, so the chain runs Frontier, which today's wallets and compilers do not");
        }
        if (ibft.find("blockperiodseconds").isEmpty()
                && config.periodMillis(0, 0).isEmpty()) {
            warnings.add(ibft, "has no blockperiodseconds, so a block is made every second");
        }
        if (ibft.find("requesttimeoutseconds").isEmpty()) {
            warnings.add(ibft, "has no requesttimeoutseconds, so a round has only 1 second");
        }
        if (config.epochLength() - 1 <= first.size() / 2) {
            warnings.add(
                    ibft.find("epochlength").orElse(ibft),
                    "ends all votes before more than half of the validators can cast one");
        }
        List<String> missing = ConfigKeys.SYSTEM_CONTRACTS.stream()
                .filter(key -> section.find(key).isEmpty())
                .toList();
        if (!missing.isEmpty() && missing.size() < ConfigKeys.SYSTEM_CONTRACTS.size()) {
            warnings.add(
                    section,
                    "has no %s, so the other request contracts have no effect and no system call runs"
                            .formatted(String.join(" or ", missing)));
        }
    }

    private void forks() {
        for (String name : ForkKeys.names()) {
            section.find(name).ifPresent(value -> fork(value, name.endsWith("Time")));
        }
        section.find("eip155Block")
                .filter(value -> value.source().matches("[1-9][0-9]*"))
                .filter(value ->
                        !section.find("eip158Block").map(JsonValue::source).equals(Optional.of(value.source())))
                .ifPresent(value ->
                        warnings.add(value, "has no effect, as in Besu: replay protection starts with eip158Block"));
    }

    private void fork(JsonValue value, boolean timed) {
        long start = value.quantity(63).longValue();
        if (timed && looksLikeMillis(start)) {
            warnings.add(value, "looks like milliseconds, but is read as seconds, so the fork never starts");
        } else if (timed && start > 0 && start < LEAST_TIMESTAMP) {
            warnings.add(value, "is a timestamp, not a block number, so the fork has started by block 1");
        } else if (!timed && start > 1 && isPast(firstTimedFork())) {
            warnings.add(value, "comes too late: a fork by timestamp has brought in its rules by block 1");
        } else if (!timed && looksLikeSeconds(start)) {
            warnings.add(value, "looks like a timestamp, but is read as a block number, so the fork never starts");
        }
    }

    private void start(JsonValue entry, long block) {
        JsonValue start = entry.require("block");
        List<String> given = entry.members().stream()
                .filter(member -> entry.wasRead(member) && !member.isNull())
                .map(member -> member.key().strip())
                .filter(key -> !key.equalsIgnoreCase("block"))
                .toList();
        List<String> timed = given.stream()
                .filter(key -> TIMED_KEYS.stream().anyMatch(key::equalsIgnoreCase))
                .toList();
        boolean isTimestamp = block >= firstTimedFork();
        List<String> byNumber = given.stream()
                .filter(key -> !isTimestamp || !timed.contains(key))
                .toList();
        if (entry.members().size() == 1) {
            warnings.add(entry, "changes nothing");
        } else if (looksLikeMillis(block)) {
            warnings.add(start, "looks like a time in milliseconds, so the transition never applies");
        } else if (looksLikeSeconds(block) && !byNumber.isEmpty()) {
            warnings.add(
                    start,
                    "looks like a timestamp, but is a block number for %s, which will never apply"
                            .formatted(String.join(" and ", byNumber)));
        }
        if (!timed.isEmpty() && block > 1 && isPast(Math.max(block, firstTimedFork()))) {
            warnings.add(
                    start,
                    "does not delay %s, which applies from block 1: as in Besu, once a fork by timestamp has started, only a later timestamp does"
                            .formatted(String.join(" and ", timed)));
        }
    }

    private void period(JsonValue entry, Transition transition) {
        if (transition.settings().periodMillis() > 0
                && transition.consensus().periodMillis().isEmpty()) {
            entry.find("blockperiodseconds")
                    .ifPresent(value -> warnings.add(
                            value, "has no effect, as config.ibft2.xblockperiodmilliseconds overrides it for good"));
        }
    }

    private void idleKeys(JsonValue keys, ConsensusSettings settings) {
        List<Profile> profiles = Stream.concat(
                        Stream.of(settings), config.transitions().stream().map(Transition::consensus))
                .map(ConsensusSettings::profile)
                .toList();
        if (profiles.stream().noneMatch(Profile::hasRevisions)) {
            keys.find("compactrevision")
                    .ifPresent(value -> warnings.add(value, "has no effect, as the profile is classic"));
        }
        if (profiles.stream().noneMatch(Profile::aggregatesSignatures)) {
            keys.find("blskeys").ifPresent(value -> warnings.add(value, "has no effect without aggregatesignatures"));
        }
    }

    /** @param validators the last that the file names; votes may have changed them since */
    private void blsKeys(JsonValue entry, ConsensusSettings settings, ValidatorSet validators) {
        if (!settings.profile().aggregatesSignatures()
                || (entry.find("validators").isEmpty()
                        && entry.find("aggregatesignatures").isEmpty())) {
            return;
        }
        for (Address validator : validators.members()) {
            if (!settings.blsKeys().containsKey(validator)) {
                warnings.add(
                        entry,
                        "has no BLS key of %s in blskeys: while that is a validator, and no vote has brought its key, the chain runs plain compact without aggregatesignatures"
                                .formatted(validator));
            }
        }
    }

    private long firstTimedFork() {
        return config.forks().starts().tailMap(Fork.SHANGHAI).values().stream()
                .min(Long::compare)
                .orElse(Long.MAX_VALUE);
    }

    /** Whether block 1 is sure to have reached this timestamp. */
    private boolean isPast(long timestamp) {
        return timestamp < LEAST_TIMESTAMP || timestamp <= genesisTime;
    }
}
