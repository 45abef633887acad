package io.galata.protocol.genesis;

import io.galata.ethereum.bytes.Address;
import io.galata.ethereum.execution.SystemCalls;
import io.galata.protocol.config.BlockSettings;
import io.galata.protocol.config.ChainConfig;
import io.galata.protocol.config.ConsensusSettings;
import io.galata.protocol.config.Transition;
import io.galata.protocol.validators.ValidatorSet;
import java.math.BigInteger;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.NavigableMap;
import java.util.Optional;
import java.util.OptionalInt;
import java.util.OptionalLong;
import java.util.TreeMap;
import org.jspecify.annotations.Nullable;

/** Reads a genesis file's {@code config}. */
final class ConfigKeys {
    private static final Map<String, String> OTHER_PROTOCOLS = new TreeMap<>(Map.of(
            "qbft",
            "QBFT",
            "clique",
            "Clique",
            "ibft",
            "IBFT 1.0",
            "istanbul",
            "IBFT 1.0",
            "ethash",
            "proof-of-work (Ethash)"));

    /** These size Besu's queues, and say nothing about the chain. */
    private static final List<String> BESU_TUNING = List.of(
            "messagequeuelimit",
            "gossipedhistorylimit",
            "duplicatemessagelimit",
            "futuremessageslimit",
            "futuremessagesmaxdistance");

    /** Geth's keys, which Besu ignores too and which are common in its files. */
    private static final List<String> HARMLESS =
            List.of("eip155Block", "eip150Hash", "daoForkSupport", "discovery", "blobSchedule", "checkpoint");

    static final List<String> SYSTEM_CONTRACTS = List.of(
            "depositContractAddress", "withdrawalRequestContractAddress", "consolidationRequestContractAddress");

    private final Warnings warnings;
    private final ValueSlips slips;

    ConfigKeys(Warnings warnings) {
        this.warnings = warnings;
        this.slips = new ValueSlips(warnings);
    }

    ChainConfig read(JsonValue config, BigInteger firstBaseFee) {
        JsonValue ibft = ibftSection(config);
        config.find("ecCurve")
                .filter(curve -> !curve.text().equalsIgnoreCase("secp256k1"))
                .ifPresent(curve -> {
                    throw curve.invalid("secp256k1");
                });
        BlockSettings settings = settings(ibft, BlockSettings.DEFAULTS, true);
        ConsensusSettings consensus = ConsensusKeys.read(ibft, ConsensusSettings.DEFAULTS);
        ChainConfig chain = new ChainConfig(
                config.find("chainId").map(id -> id.quantity(250)).orElse(BigInteger.ONE),
                ForkKeys.read(config),
                config.find("zeroBaseFee").map(JsonValue::bool).orElse(false),
                firstBaseFee,
                limit(config, "contractSizeLimit"),
                limit(config, "evmStackSize"),
                systemCalls(config),
                ibft.find("epochlength")
                        .map(value -> value.number(1, Long.MAX_VALUE))
                        .orElse(30_000L),
                Duration.ofSeconds(ibft.find("requesttimeoutseconds")
                        .map(ConfigKeys::positive)
                        .orElse(1L)),
                settings,
                consensus,
                transitions(config, settings, consensus));
        BESU_TUNING.forEach(ibft::find);
        HARMLESS.forEach(config::find);
        warnOfUnread(ibft, UnreadKeys.Place.IBFT);
        warnOfUnread(config, UnreadKeys.Place.CONFIG);
        return chain;
    }

    private static JsonValue ibftSection(JsonValue config) {
        Optional<JsonValue> ibft = config.find("ibft2");
        OTHER_PROTOCOLS.forEach((key, protocol) -> config.find(key).ifPresent(section -> {
            throw section.error(
                    ibft.isPresent()
                            ? "stands beside ibft2; Galata runs IBFT 2.0 alone, and no migration to or from " + protocol
                            : "makes this a genesis file for " + protocol + "; Galata runs IBFT 2.0 (config.ibft2)");
        }));
        return ibft.orElseThrow(() -> config.error("has no ibft2 section, so this is not an IBFT 2.0 genesis file"));
    }

    static List<JsonValue> transitionEntries(JsonValue config) {
        return config.find("transitions")
                .flatMap(all -> all.find("ibft2"))
                .map(JsonValue::elements)
                .orElse(List.of());
    }

    private List<Transition> transitions(JsonValue config, BlockSettings first, ConsensusSettings firstConsensus) {
        NavigableMap<Long, JsonValue> entries = new TreeMap<>();
        for (JsonValue entry : transitionEntries(config)) {
            JsonValue block = entry.require("block");
            if (entries.put(block.number(1, Long.MAX_VALUE), entry) != null) {
                throw block.error("is that of an earlier transition; merge the two");
            }
        }
        List<Transition> transitions = new ArrayList<>();
        BlockSettings settings = first;
        ConsensusSettings consensus = firstConsensus;
        for (Map.Entry<Long, JsonValue> entry : entries.entrySet()) {
            settings = settings(entry.getValue(), settings, false);
            consensus = ConsensusKeys.read(entry.getValue(), consensus);
            ValidatorSet validators =
                    entry.getValue().find("validators").map(this::validators).orElse(null);
            transitions.add(new Transition(entry.getKey(), settings, consensus, validators));
            warnOfUnread(entry.getValue(), UnreadKeys.Place.TRANSITION);
        }
        config.find("transitions").ifPresent(all -> warnOfUnread(all, UnreadKeys.Place.TRANSITIONS));
        return List.copyOf(transitions);
    }

    private BlockSettings settings(JsonValue section, BlockSettings inherited, boolean isMainSection) {
        section.find("xemptyblockperiodseconds")
                .ifPresent(value ->
                        warnings.add(value, "has no effect, as in Besu's IBFT 2.0; emptyblockperiodseconds has"));
        Optional<Long> seconds = section.find("blockperiodseconds").map(ConfigKeys::positive);
        // Besu reads its own spelling in the main section only, and takes 0 for "off".
        Optional<Long> besuMillis = isMainSection
                ? section.find("xblockperiodmilliseconds").map(value -> value.number(0, Integer.MAX_VALUE))
                : Optional.empty();
        Optional<JsonValue> beneficiary = section.find("miningbeneficiary");
        return new BlockSettings(
                seconds.orElse(inherited.periodSeconds()),
                besuMillis.orElse(inherited.periodMillis()),
                section.find("blockreward").map(value -> value.quantity(256)).orElse(inherited.reward()),
                beneficiary.isEmpty()
                        ? inherited.beneficiary()
                        : beneficiary
                                .filter(value -> !value.text().isEmpty())
                                .map(this::address)
                                .orElse(null),
                section.find("pertxgaslimit")
                        .map(value -> OptionalLong.of(value.number(0, Long.MAX_VALUE)))
                        .orElse(inherited.transactionGasCap()));
    }

    private ValidatorSet validators(JsonValue list) {
        if (list.elements().isEmpty()) {
            throw list.error("is empty, which would end the chain");
        }
        List<Address> named = list.elements().stream().map(this::address).toList();
        slips.validators(list, named);
        return new ValidatorSet(named);
    }

    private Address address(JsonValue value) {
        Address address = value.address();
        slips.address(value);
        return address;
    }

    private static @Nullable SystemCalls systemCalls(JsonValue config) {
        List<Address> named = SYSTEM_CONTRACTS.stream()
                .flatMap(key -> config.find(key).stream())
                .map(JsonValue::address)
                .toList();
        return named.size() == 3 ? new SystemCalls(named.get(0), named.get(1), named.get(2)) : null;
    }

    private static OptionalInt limit(JsonValue config, String key) {
        return config.find(key).stream()
                .mapToInt(value -> (int) positive(value))
                .findFirst();
    }

    private static long positive(JsonValue value) {
        return value.number(1, Integer.MAX_VALUE);
    }

    private void warnOfUnread(JsonValue section, UnreadKeys.Place place) {
        UnreadKeys.warn(section, place, warnings);
        slips.keysOf(section);
    }
}
