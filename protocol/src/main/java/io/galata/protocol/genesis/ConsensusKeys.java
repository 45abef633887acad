package io.galata.protocol.genesis;

import io.galata.ethereum.bytes.Address;
import io.galata.ethereum.bytes.Bytes;
import io.galata.protocol.config.ConsensusSettings;
import io.galata.protocol.header.BlsKey;
import io.galata.protocol.validators.Profile;
import io.galata.protocol.validators.ProposerPolicy;
import java.time.Duration;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Optional;
import java.util.OptionalLong;
import java.util.TreeMap;

/** Reads the keys of an ibft2 section or transition that Besu does not have. */
final class ConsensusKeys {
    private ConsensusKeys() {}

    static ConsensusSettings read(JsonValue section, ConsensusSettings inherited) {
        Map<Address, Bytes> keys = new TreeMap<>(inherited.blsKeys());
        section.find("blskeys").map(JsonValue::elements).orElse(List.of()).forEach(value -> addKey(keys, value));
        Profile profile = profile(section, inherited.profile());
        if (profile.aggregatesSignatures() && keys.isEmpty()) {
            throw section.error("asks for aggregatesignatures without blskeys; galata bls-key prints a validator's");
        }
        return new ConsensusSettings(
                profile,
                section.find("compactrevision")
                        .map(value -> (int) value.number(1, ConsensusSettings.LATEST_REVISION))
                        .orElse(inherited.revision()),
                section.find("proposerpolicy")
                        .map(ConsensusKeys::proposerPolicy)
                        .orElse(inherited.proposerPolicy()),
                section.find("fairproposer").map(JsonValue::bool).orElse(inherited.fairProposer()),
                section.find("blockperiodmilliseconds")
                        .map(value -> OptionalLong.of(value.number(0, Integer.MAX_VALUE)))
                        .orElse(
                                section.find("blockperiodseconds").isPresent()
                                        ? OptionalLong.empty()
                                        : inherited.periodMillis()),
                section.find("emptyblockperiodseconds")
                        .map(value -> value.number(0, Duration.ofDays(100).toSeconds()))
                        .orElse(inherited.emptyPeriodSeconds()),
                keys);
    }

    private static Profile profile(JsonValue section, Profile inherited) {
        Profile named = section.find("profile").map(ConsensusKeys::named).orElse(inherited.withoutAggregation());
        Optional<JsonValue> aggregate = section.find("aggregatesignatures");
        if (named == Profile.COMPACT) {
            return aggregate.map(JsonValue::bool).orElse(inherited.aggregatesSignatures()) ? Profile.AGGREGATE : named;
        }
        if (aggregate.isPresent() && aggregate.get().bool()) {
            throw aggregate.get().error("needs the compact profile");
        }
        return named;
    }

    private static Profile named(JsonValue value) {
        return switch (value.text().toLowerCase(Locale.ROOT)) {
            case "classic" -> Profile.CLASSIC;
            case "compact" -> Profile.COMPACT;
            default -> throw value.invalid("classic or compact");
        };
    }

    private static ProposerPolicy proposerPolicy(JsonValue value) {
        return switch (value.text().toLowerCase(Locale.ROOT)) {
            case "round-robin" -> ProposerPolicy.ROUND_ROBIN;
            case "sticky" -> ProposerPolicy.STICKY;
            default -> throw value.invalid("round-robin or sticky");
        };
    }

    private static void addKey(Map<Address, Bytes> keys, JsonValue value) {
        BlsKey key = new BlsKey(Bytes.of(value.exactly(BlsKey.SIZE)));
        keys.put(key.owner().orElseThrow(() -> value.error("has no valid proof of possession")), key.publicKey());
    }
}
