package io.galata.protocol.genesis;

import io.galata.ethereum.bytes.Address;
import io.galata.ethereum.crypto.Keccak;
import java.math.BigInteger;
import java.nio.charset.StandardCharsets;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Set;
import java.util.regex.Pattern;

/** Warns of keys and values that are read, but perhaps not as they were meant. */
record ValueSlips(Warnings warnings) {
    /** Digits that look decimal: too few to be a hash or an address that happens to have no letter. */
    private static final Pattern LOOKS_DECIMAL = Pattern.compile("[1-9][0-9]{1,30}");

    /** Warns of slips in the section's keys. A repeated key whose values differ is refused where it is read. */
    void keysOf(JsonValue section) {
        Map<String, JsonValue> seen = new HashMap<>();
        for (JsonValue member : section.members()) {
            if (!section.wasRead(member)) {
                continue;
            }
            if (!member.key().equals(member.key().strip())) {
                warnings.add(member, "has a space in its key: it is read here, but Besu would skip it");
            }
            JsonValue earlier = seen.put(member.key().strip().toLowerCase(Locale.ROOT), member);
            if (earlier != null && earlier.source().equals(member.source())) {
                warnings.add(member, "is given twice; was one of them meant to be another key?");
            }
        }
    }

    /** For a value that is hex even without 0x. */
    void hex(JsonValue value) {
        if (LOOKS_DECIMAL.matcher(value.text()).matches()) {
            warnings.add(
                    value,
                    "has %s without 0x, which is read as Besu reads it: hex, %s"
                            .formatted(value.text(), new BigInteger(value.text(), 16)));
        }
    }

    /** An address in mixed case carries a checksum (EIP-55), which a mistyped digit breaks. */
    void address(JsonValue value) {
        String digits = value.hexDigits();
        String lower = digits.toLowerCase(Locale.ROOT);
        if (digits.length() != 2 * Address.SIZE
                || digits.equals(lower)
                || digits.equals(digits.toUpperCase(Locale.ROOT))) {
            return;
        }
        String hash = Keccak.hash(lower.getBytes(StandardCharsets.US_ASCII)).toString();
        for (int i = 0; i < digits.length(); i++) {
            char digit = digits.charAt(i);
            if (Character.isLetter(digit) && Character.isUpperCase(digit) != (hash.charAt(2 + i) >= '8')) {
                warnings.add(value, "fails the checksum in its capitals (EIP-55): look for a typo");
                return;
            }
        }
    }

    void validators(JsonValue list, List<Address> validators) {
        Set<Address> seen = new HashSet<>();
        for (Address validator : validators) {
            if (!seen.add(validator)) {
                warnings.add(list, "names validator " + validator + " twice, and it counts once");
            }
        }
        if (seen.contains(Address.ZERO)) {
            warnings.add(list, "names the zero address as a validator: it has no key, but counts towards the quorum");
        }
    }
}
