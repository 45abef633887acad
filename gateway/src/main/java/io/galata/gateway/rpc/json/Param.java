package io.galata.gateway.rpc.json;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.TextNode;
import io.galata.ethereum.bytes.Address;
import io.galata.ethereum.bytes.Bytes;
import io.galata.ethereum.bytes.Hash;
import java.math.BigInteger;
import java.util.List;
import java.util.Optional;
import java.util.function.BiConsumer;
import java.util.function.Function;
import java.util.regex.Pattern;
import java.util.stream.IntStream;

/** A request's parameters, or any part of them. Each reader throws an {@link RpcException} that names the part. */
public record Param(String name, JsonNode node) {
    private static final Pattern QUANTITY = Pattern.compile("0[xX]\\p{XDigit}{1,64}");
    private static final Pattern DECIMAL = Pattern.compile("\\d{1,77}");

    public Param at(int index) {
        return new Param(name + "[" + index + "]", node.path(index));
    }

    public Param field(String key) {
        if (isPresent() && !node.isObject()) {
            throw invalid("must be an object");
        }
        return new Param(name + "." + key, node.path(key));
    }

    public boolean isPresent() {
        return !node.isMissingNode() && !node.isNull();
    }

    public Param required() {
        if (!isPresent()) {
            throw invalid("is missing");
        }
        return this;
    }

    public <T> Optional<T> optional(Function<Param, T> reader) {
        return isPresent() ? Optional.of(reader.apply(this)) : Optional.empty();
    }

    /** Empty if absent. */
    public <T> List<T> list(Function<Param, T> reader) {
        if (isPresent() && !node.isArray()) {
            throw invalid("must be an array");
        }
        return IntStream.range(0, node.size()).mapToObj(this::at).map(reader).toList();
    }

    /** Visits each key of an object, and its value. */
    public void forEachField(BiConsumer<Param, Param> visitor) {
        if (isPresent() && !node.isObject()) {
            throw invalid("must be an object");
        }
        node.fieldNames()
                .forEachRemaining(
                        key -> visitor.accept(new Param("a key of " + name, TextNode.valueOf(key)), field(key)));
    }

    public String text() {
        if (!required().node.isTextual()) {
            throw invalid("must be a string");
        }
        return node.textValue();
    }

    /** False if absent. */
    public boolean flag() {
        if (isPresent() && !node.isBoolean()) {
            throw invalid("must be true or false");
        }
        return node.booleanValue();
    }

    /** Below 2^256. Besides hex, it may be decimal, as some clients send counts that way. */
    public BigInteger quantity() {
        String text = required().node.asText();
        if (QUANTITY.matcher(text).matches()) {
            return new BigInteger(text.substring(2), 16);
        }
        if (DECIMAL.matcher(text).matches()) {
            return new BigInteger(text);
        }
        throw invalid("must be a hex number below 2^256");
    }

    public long number() {
        BigInteger value = quantity();
        if (value.bitLength() >= Long.SIZE) {
            throw invalid("must be below 2^63");
        }
        return value.longValue();
    }

    /** As {@link #number}, for a limit, where anything larger means the same. */
    public long ceiling() {
        return quantity().min(BigInteger.valueOf(Long.MAX_VALUE)).longValue();
    }

    public Bytes data() {
        return hex(Bytes::fromHex, "must be whole bytes in hex");
    }

    public Address address() {
        return hex(Address::fromHex, "must be an address, 20 bytes in hex");
    }

    public Hash hash() {
        return hex(Hash::fromHex, "must be 32 bytes in hex");
    }

    /** A storage slot or value, which may leave out its leading zeros. */
    public Hash word() {
        return hex(
                text -> {
                    String digits = text.substring(text.startsWith("0x") ? 2 : 0);
                    return Hash.fromHex("0".repeat(2 * Hash.SIZE - digits.length()) + digits);
                },
                "must be at most 32 bytes in hex");
    }

    public RpcException invalid(String complaint) {
        return RpcException.invalidParams("Invalid params: " + name + " " + complaint);
    }

    private <T> T hex(Function<String, T> parser, String complaint) {
        try {
            return parser.apply(text());
        } catch (IllegalArgumentException e) {
            throw invalid(complaint);
        }
    }
}
