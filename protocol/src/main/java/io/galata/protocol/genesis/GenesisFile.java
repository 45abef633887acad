package io.galata.protocol.genesis;

import io.galata.ethereum.block.BlockHeader;
import io.galata.ethereum.bytes.Address;
import io.galata.ethereum.bytes.Bytes;
import io.galata.ethereum.bytes.Hash;
import io.galata.ethereum.bytes.Hex;
import io.galata.ethereum.fork.BaseFee;
import io.galata.ethereum.fork.Fork;
import io.galata.ethereum.rlp.RlpException;
import io.galata.ethereum.state.StateChanges;
import io.galata.ethereum.state.WorldState;
import io.galata.ethereum.trie.NodeSource;
import io.galata.ethereum.trie.Trie;
import io.galata.protocol.config.ChainConfig;
import io.galata.protocol.header.ExtraData;
import io.galata.protocol.header.IbftBlock;
import io.galata.protocol.header.IbftHeader;
import io.galata.protocol.validators.ValidatorSet;
import java.math.BigInteger;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.OptionalLong;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** Reads Besu's genesis files. Every fault is a {@link GenesisException}. */
public final class GenesisFile {
    /** Block 0 has these only from Cancun on. */
    private static final List<String> BLOB_FIELDS = List.of("blobGasUsed", "excessBlobGas", "parentBeaconBlockRoot");

    private final Warnings warnings = new Warnings();
    private final ValueSlips slips = new ValueSlips(warnings);

    private GenesisFile() {}

    public static Genesis parse(byte[] file) {
        return new GenesisFile().read(JsonReader.read(SavedText.decode(file)));
    }

    /** Reads {@link Genesis#configJson}, to compare it with a later edit. */
    public static ChainConfig parseConfig(String json) {
        return new ConfigKeys(new Warnings()).read(JsonReader.read(json), BaseFee.INITIAL);
    }

    private Genesis read(JsonValue file) {
        if (file.find("config").isEmpty() && file.find("genesis").isPresent()) {
            throw file.require("genesis")
                    .error(
                            "makes this an operator file (ibftConfigFile), not the genesis file that is generated from it");
        }
        Optional<BigInteger> baseFee = file.find("baseFeePerGas").map(value -> javaNumber(value, 256));
        JsonValue configSection = file.require("config");
        ChainConfig config = new ConfigKeys(warnings).read(configSection, baseFee.orElse(BaseFee.INITIAL));
        if (baseFee.isEmpty() && config.forks().londonBlock().equals(OptionalLong.of(0))) {
            baseFee = Optional.of(BaseFee.INITIAL);
        }
        Hash mixHash = hash(file, "mixHash");
        long timestamp = file.find("timestamp")
                .map(value -> javaNumber(value, 62).longValue())
                .orElse(0L);
        List<Address> validators =
                ExtraData.decode(extraData(file.require("extraData"))).validators();
        slips.validators(file.require("extraData"), validators);
        new ScheduleSlips(warnings, configSection, config, timestamp).check(new ValidatorSet(validators));
        checkTopLevel(file, config, timestamp, baseFee.isPresent());
        // Nulls are reported last, as there can be so many that no other warning would be shown.
        file.nulls().forEach(value -> warnings.add(value, "is null, and is read as absent"));
        StateChanges state = allocate(file);
        BlockHeader header = header(file, config, timestamp, state.root(), mixHash, baseFee.orElse(null));
        boolean listsWithdrawals = config.forks().at(0, header.timestamp()).isAtLeast(Fork.SHANGHAI);
        IbftBlock block = new IbftBlock(new IbftHeader(header), List.of(), listsWithdrawals);
        if (config.consensus().profile().aggregatesSignatures()) {
            for (Address validator : block.header().extra().validators()) {
                if (!config.consensus().blsKeys().containsKey(validator)) {
                    throw configSection
                            .require("ibft2")
                            .require("blskeys")
                            .error("has no key of validator " + validator);
                }
            }
        }
        return new Genesis(config, block, () -> state, configSection.source(), warnings.toList());
    }

    private void checkTopLevel(JsonValue file, ChainConfig config, long timestamp, boolean hasBaseFee) {
        if (ScheduleSlips.looksLikeMillis(timestamp)) {
            warnings.add(
                    file.require("timestamp"),
                    "looks like milliseconds, but is read as seconds, so block 1 never falls due");
        }
        if (config.forks().starts().tailMap(Fork.LONDON).isEmpty()) {
            file.find("baseFeePerGas")
                    .ifPresent(value ->
                            warnings.add(value, "changes block 0's hash, but sets no fee without londonBlock"));
        }
        boolean hasBlobFields = hasBaseFee && config.forks().at(0, timestamp).isAtLeast(Fork.CANCUN);
        for (JsonValue member : file.unread()) {
            String key = member.key().strip();
            if (Stream.of("number", "gasUsed").anyMatch(key::equalsIgnoreCase)) {
                unlessZero(member, "has no effect, as in Besu: block 0 has 0");
            } else if (!hasBlobFields && BLOB_FIELDS.stream().anyMatch(key::equalsIgnoreCase)) {
                unlessZero(member, "has no effect, as block 0 lacks Cancun's fields");
            } else if (key.equalsIgnoreCase("gasTarget")
                    && file.find("gasLimit").isPresent()) {
                warnings.add(member, "has no effect beside gasLimit; a node's target is chain.target-gas-limit");
            }
        }
        file.skip(BLOB_FIELDS);
        file.skip(List.of(
                "number",
                "gasUsed",
                "gasTarget",
                "gasLimit",
                "difficulty",
                "coinbase",
                "mixHash",
                "parentHash",
                "nonce",
                "alloc"));
        UnreadKeys.warn(file, UnreadKeys.Place.TOP, warnings);
        slips.keysOf(file);
    }

    private void unlessZero(JsonValue value, String problem) {
        if (!value.isNull() && !value.source().strip().matches("(0[xX])?0*")) {
            warnings.add(value, problem);
        }
    }

    private BlockHeader header(
            JsonValue file,
            ChainConfig config,
            long timestamp,
            Hash stateRoot,
            Hash mixHash,
            @Nullable BigInteger baseFee) {
        slips.hex(file.require("difficulty"));
        JsonValue gasLimit =
                file.find("gasLimit").or(() -> file.find("gasTarget")).orElseGet(() -> file.require("gasLimit"));
        if (javaNumber(gasLimit, 63).longValue() < 5000) {
            throw gasLimit.invalid("at least 5000");
        }
        // Besu's encoding stops at the first absent field, so without a base fee no later fork's field is hashed.
        Fork fork = baseFee == null ? Fork.FRONTIER : config.forks().at(0, timestamp);
        return new BlockHeader(
                hash(file, "parentHash"),
                BlockHeader.NO_OMMERS,
                file.find("coinbase").map(this::accountAddress).orElse(Address.ZERO),
                stateRoot,
                Trie.EMPTY_ROOT,
                Trie.EMPTY_ROOT,
                Bytes.of(new byte[BlockHeader.BLOOM_SIZE]),
                file.require("difficulty").hexQuantity(256),
                0,
                javaNumber(gasLimit, 63).longValue(),
                0,
                timestamp,
                extraData(file.require("extraData")),
                mixHash,
                hexLong(file, "nonce"),
                baseFee,
                fork.isAtLeast(Fork.SHANGHAI) ? Trie.EMPTY_ROOT : null,
                fork.isAtLeast(Fork.CANCUN)
                        ? new BlockHeader.BlobFields(
                                hexLong(file, "blobGasUsed"),
                                hexLong(file, "excessBlobGas"),
                                hash(file, "parentBeaconBlockRoot"))
                        : null,
                fork.isAtLeast(Fork.PRAGUE) ? BlockHeader.NO_REQUESTS : null);
    }

    private static Bytes extraData(JsonValue value) {
        Bytes bytes = value.bytes();
        ExtraData extra;
        try {
            extra = ExtraData.decode(bytes);
        } catch (RlpException e) {
            throw value.error(otherProtocolOf(bytes.array())
                    .map(protocol -> "is in the format of " + protocol + ", not of IBFT 2.0")
                    .orElse("is not IBFT 2.0's [vanity, validators, vote, round, seals]: " + e.getMessage()));
        }
        if (extra.validators().isEmpty()) {
            throw value.error("names no validator");
        }
        return bytes;
    }

    private static Optional<String> otherProtocolOf(byte[] extraData) {
        if (Hex.encode(extraData).endsWith("c080c0")) {
            return Optional.of("QBFT");
        }
        if (extraData.length <= 32 || extraData[0] < 0) {
            return Optional.empty();
        }
        // Both start with 32 raw bytes. Clique goes on with raw addresses and a seal, IBFT 1.0 with an RLP list.
        boolean endsWithList = extraData[extraData.length - 1] == (byte) 0xc0;
        return Optional.of(endsWithList ? "IBFT 1.0" : "Clique");
    }

    private StateChanges allocate(JsonValue file) {
        WorldState state = new WorldState(NodeSource.EMPTY, Trie.EMPTY_ROOT);
        Optional<JsonValue> alloc = file.find("alloc");
        alloc.filter(section -> !section.key().equals("alloc"))
                .ifPresent(section -> warnings.add(section, "is read here, but Besu would skip it: write it as alloc"));
        Map<Address, JsonValue> seen = new HashMap<>();
        for (JsonValue account : alloc.map(JsonValue::members).orElse(List.of())) {
            Address address = accountAddress(account.keyAsValue());
            JsonValue earlier = seen.put(address, account);
            if (earlier != null && !earlier.source().equals(account.source())) {
                throw account.error("is allocated twice, differently; keep one of them");
            }
            if (earlier != null) {
                warnings.add(account, "is allocated twice, and gets its balance once");
            }
            state.setBalance(
                    address,
                    account.find("balance").map(value -> value.quantity(256)).orElse(BigInteger.ZERO));
            state.setNonce(address, hexLong(account, "nonce"));
            state.setCode(address, account.find("code").map(JsonValue::bytes).orElse(Bytes.EMPTY));
            account.find("storage").ifPresent(storage -> store(state, address, storage));
            UnreadKeys.warn(account, UnreadKeys.Place.ACCOUNT, warnings);
            slips.keysOf(account);
        }
        return state.commit(0);
    }

    private void store(WorldState state, Address address, JsonValue storage) {
        Map<Hash, Hash> slots = new HashMap<>();
        for (JsonValue slot : storage.members()) {
            Hash value = Hash.of(slot.leftPadded(Hash.SIZE));
            Hash earlier = slots.put(Hash.of(slot.keyAsValue().leftPadded(Hash.SIZE)), value);
            slips.hex(slot.keyAsValue());
            slips.hex(slot);
            if (earlier != null && !earlier.equals(value)) {
                throw slot.error("is set twice, differently; keep one of them");
            }
        }
        slots.forEach((slot, value) -> state.setStorage(address, slot, value));
    }

    private Address accountAddress(JsonValue value) {
        Address address = Address.of(value.leftPadded(Address.SIZE));
        if (value.hexDigits().length() != 2 * Address.SIZE && !address.equals(Address.ZERO)) {
            warnings.add(value, "does not have 40 hex digits, and is read as " + address);
        }
        slips.address(value);
        return address;
    }

    /** Besu reads these as Java literals, in which a leading zero means octal. */
    private BigInteger javaNumber(JsonValue value, int bits) {
        if (!value.text().matches("0+[1-9][0-9]{0,19}")) {
            return value.quantity(bits);
        }
        if (!value.text().matches("[0-7]+")) {
            throw value.invalid("written without its leading zero, which Besu takes for octal");
        }
        BigInteger octal = new BigInteger(value.text(), 8);
        warnings.add(value, "has a leading zero, and is read as Besu reads it: octal, " + octal);
        return octal;
    }

    private static Hash hash(JsonValue section, String key) {
        return section.find(key).map(value -> Hash.of(value.exactly(Hash.SIZE))).orElse(Hash.ZERO);
    }

    private long hexLong(JsonValue section, String key) {
        Optional<JsonValue> found = section.find(key);
        found.ifPresent(slips::hex);
        return found.map(value -> value.hexQuantity(64).longValue()).orElse(0L);
    }
}
