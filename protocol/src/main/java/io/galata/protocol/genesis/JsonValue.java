package io.galata.protocol.genesis;

import com.fasterxml.jackson.core.JsonToken;
import io.galata.ethereum.bytes.Address;
import io.galata.ethereum.bytes.Bytes;
import java.math.BigInteger;
import java.util.HashSet;
import java.util.List;
import java.util.Locale;
import java.util.Optional;
import java.util.Set;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Stream;

/** A value in a genesis file. Keys match in any case, and every complaint names the key and its line. */
final class JsonValue {
    private static final Pattern HEX = Pattern.compile("(?:0[xX])?([0-9a-fA-F]*)");
    private static final Pattern DECIMAL = Pattern.compile("[0-9]{1,80}");

    private final String key;
    private final String path;
    private final int line;
    private final JsonToken token;
    private final CharSequence source;
    private final List<JsonValue> children;
    private final Set<String> askedFor = new HashSet<>();

    JsonValue(String key, String path, int line, JsonToken token, CharSequence source, List<JsonValue> children) {
        this.key = key;
        this.path = path;
        this.line = line;
        this.token = token;
        this.source = source;
        this.children = children;
    }

    String key() {
        return key;
    }

    /** The key as a value of its own, for maps keyed by address or slot. */
    JsonValue keyAsValue() {
        return new JsonValue(key, path, line, JsonToken.VALUE_STRING, key, List.of());
    }

    /** The value as written. */
    String source() {
        return source.toString();
    }

    String describe(String problem) {
        return "line " + line + ": " + (path.isEmpty() ? "the file" : path) + " " + problem;
    }

    GenesisException error(String problem) {
        return new GenesisException(describe(problem));
    }

    List<JsonValue> members() {
        if (token != JsonToken.START_OBJECT) {
            throw error("must be an object");
        }
        return children;
    }

    List<JsonValue> elements() {
        if (token != JsonToken.START_ARRAY) {
            throw error("must be a list");
        }
        return children;
    }

    /** The member with one of these names. Null counts as absent, and two that differ are refused. */
    Optional<JsonValue> find(String... names) {
        List<String> wanted = Stream.of(names).map(JsonValue::fold).toList();
        askedFor.addAll(wanted);
        JsonValue found = null;
        for (JsonValue member : members()) {
            if (member.token != JsonToken.VALUE_NULL && wanted.contains(fold(member.key))) {
                if (found != null && !found.source().equals(member.source())) {
                    throw member.error("contradicts " + found.key + " on line " + found.line + "; keep one of them");
                }
                found = member;
            }
        }
        return Optional.ofNullable(found);
    }

    JsonValue require(String name) {
        return find(name).orElseThrow(() -> error("has no " + name));
    }

    /** The members that {@link #find} was never asked for. */
    List<JsonValue> unread() {
        return members().stream().filter(member -> !wasRead(member)).toList();
    }

    /** Counts these keys as read, whatever their values. */
    void skip(List<String> names) {
        names.forEach(name -> askedFor.add(fold(name)));
    }

    boolean wasRead(JsonValue member) {
        return askedFor.contains(fold(member.key));
    }

    boolean isNull() {
        return token == JsonToken.VALUE_NULL;
    }

    /** The nulls at any depth below this value. */
    Stream<JsonValue> nulls() {
        return token == JsonToken.VALUE_NULL
                ? Stream.of(this)
                : children.stream().flatMap(JsonValue::nulls);
    }

    String text() {
        if (token.isStructStart()) {
            throw error("must be a single value");
        }
        return source().strip();
    }

    boolean bool() {
        return switch (fold(text())) {
            case "true" -> true;
            case "false" -> false;
            default -> throw invalid("true or false");
        };
    }

    /** Hex after {@code 0x}, otherwise decimal. */
    BigInteger quantity(int bits) {
        if (fold(text()).startsWith("0x")) {
            return hexQuantity(bits);
        }
        if (!DECIMAL.matcher(text()).matches()) {
            throw invalid("a whole number, in decimal or with 0x");
        }
        return within(new BigInteger(text()), bits);
    }

    /** Hex, even without {@code 0x}. */
    BigInteger hexQuantity(int bits) {
        return within(new BigInteger("0" + hexDigits(), 16), bits);
    }

    long number(long least, long most) {
        long value = quantity(63).longValue();
        if (value < least || value > most) {
            throw invalid(value < least ? "at least " + least : "at most " + most);
        }
        return value;
    }

    Bytes bytes() {
        if (hexDigits().length() % 2 != 0) {
            throw error("has an odd number of hex digits");
        }
        return Bytes.fromHex(hexDigits());
    }

    /** All of its digits, since a dropped one would shift the rest. A plain 0x0 will do for zero. */
    byte[] exactly(int size) {
        String digits = hexDigits();
        if (digits.length() != 2 * size && !digits.matches("0{0,2}")) {
            throw error("has " + digits.length() + " hex digits, and needs " + 2 * size);
        }
        return leftPadded(size);
    }

    byte[] leftPadded(int size) {
        return Bytes.padded(hexQuantity(8 * size), size);
    }

    Address address() {
        return Address.of(exactly(Address.SIZE));
    }

    String hexDigits() {
        Matcher hex = HEX.matcher(text());
        if (!hex.matches()) {
            throw invalid("hex");
        }
        return hex.group(1);
    }

    GenesisException invalid(String expected) {
        String text = text();
        return error("must be " + expected + ", not \"" + (text.length() > 80 ? text.substring(0, 80) + "..." : text)
                + "\"");
    }

    private BigInteger within(BigInteger value, int bits) {
        if (value.bitLength() > bits) {
            throw invalid("below 2^" + bits);
        }
        return value;
    }

    private static String fold(String name) {
        return name.strip().toLowerCase(Locale.ROOT);
    }
}
