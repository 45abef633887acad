package io.galata.ethereum.statetest;

import com.fasterxml.jackson.core.JsonFactory;
import com.fasterxml.jackson.core.JsonProcessingException;
import com.fasterxml.jackson.core.StreamReadConstraints;
import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.ObjectMapper;
import io.galata.ethereum.bytes.Address;
import io.galata.ethereum.bytes.Bytes;
import io.galata.ethereum.bytes.Hash;
import io.galata.ethereum.bytes.Word;
import io.galata.ethereum.fork.Fork;
import io.galata.ethereum.state.StateChanges;
import io.galata.ethereum.state.WorldState;
import io.galata.ethereum.trie.NodeSource;
import io.galata.ethereum.trie.Trie;
import java.io.IOException;
import java.math.BigInteger;
import java.util.Arrays;
import java.util.Locale;

/** Reads the notation that Ethereum's public tests share. Every fault is an {@link IllegalArgumentException}. */
public final class Fixtures {
    /** Marks a number that is too large for its field on purpose. */
    private static final String OVERSIZED = "0x:bigint ";

    private static final ObjectMapper JSON = new ObjectMapper(JsonFactory.builder()
            .streamReadConstraints(StreamReadConstraints.builder()
                    .maxStringLength(Integer.MAX_VALUE)
                    .build())
            .build());

    private Fixtures() {}

    public static JsonNode parse(byte[] json) {
        try {
            return JSON.readTree(json);
        } catch (JsonProcessingException e) {
            throw new IllegalArgumentException("not JSON: " + e.getOriginalMessage(), e);
        } catch (IOException e) {
            throw new IllegalArgumentException("not JSON: " + e.getMessage(), e);
        }
    }

    public static Fork fork(String name) {
        return switch (name) {
            case "EIP150" -> Fork.TANGERINE_WHISTLE;
            case "EIP158" -> Fork.SPURIOUS_DRAGON;
            case "ConstantinopleFix" -> Fork.PETERSBURG;
            case "MuirGlacier" -> Fork.ISTANBUL;
            case "ArrowGlacier", "GrayGlacier" -> Fork.LONDON;
            case "Merge" -> Fork.PARIS;
            default ->
                Arrays.stream(Fork.values())
                        .filter(fork -> fork.name().replace("_", "").equals(name.toUpperCase(Locale.ROOT)))
                        .findFirst()
                        .orElseThrow(() -> new IllegalArgumentException("unknown fork " + name));
        };
    }

    /** The state that a map from addresses to accounts describes. */
    public static StateChanges state(JsonNode accounts) {
        WorldState state = new WorldState(NodeSource.EMPTY, Trie.EMPTY_ROOT);
        accounts.forEachEntry((key, account) -> {
            Address address = Address.fromHex(key);
            state.setBalance(address, number(account.required("balance")));
            state.setNonce(address, unsignedLong(account.required("nonce")));
            state.setCode(address, bytes(account.required("code")));
            account.required("storage")
                    .forEachEntry(
                            (slot, value) -> state.setStorage(address, Word.of(number(slot)), Word.of(number(value))));
        });
        return state.commit(0);
    }

    /** Zero if the node is missing. */
    public static BigInteger number(JsonNode node) {
        return node.isMissingNode() ? BigInteger.ZERO : number(node.asText());
    }

    public static long unsignedLong(JsonNode node) {
        BigInteger value = number(node);
        if (value.signum() < 0 || value.bitLength() > Long.SIZE) {
            throw new IllegalArgumentException(value + " does not fit in 64 bits");
        }
        return value.longValue();
    }

    public static Bytes bytes(JsonNode node) {
        return Bytes.fromHex(node.asText());
    }

    public static Hash hash(JsonNode node) {
        return Hash.fromHex(node.asText());
    }

    public static Address address(JsonNode node) {
        return Address.fromHex(node.asText());
    }

    private static BigInteger number(String text) {
        String plain = text.startsWith(OVERSIZED) ? text.substring(OVERSIZED.length()) : text;
        return plain.startsWith("0x") ? new BigInteger("0" + plain.substring(2), 16) : new BigInteger(plain);
    }
}
