package io.galata.node.setup;

import io.galata.ethereum.bytes.Address;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.function.Function;
import java.util.regex.Pattern;
import org.web3j.crypto.Keys;

/** Addresses as people type and list them. No error quotes what is not an address, as it may be a private key. */
public final class Addresses {
    private static final Pattern COMMENT = Pattern.compile("(#|(?<!:)//).*");
    private static final Pattern ENTRY =
            Pattern.compile("(?:@\\[[\\p{XDigit}:.]+]|[^\\h\\s\\p{Cf},;\\[\\]\"'\u2018\u2019\u201c\u201d])++");

    private Addresses() {}

    public static Address parse(String text) {
        String digits = digits(text);
        if (!digits.matches("\\p{XDigit}*")) {
            throw new UserError("an address is 40 hex digits, and this is not hex");
        }
        if (digits.length() != 2 * Address.SIZE) {
            throw new UserError("an address is 40 hex digits, and this has " + digits.length()
                    + (digits.length() == 64 ? ", like a private key, which must stay with its owner" : ""));
        }
        boolean hasChecksum =
                !digits.equals(digits.toLowerCase(Locale.ROOT)) && !digits.equals(digits.toUpperCase(Locale.ROOT));
        if (hasChecksum && !Keys.toChecksumAddress(digits).endsWith(digits)) {
            throw new UserError("0x" + digits + " fails the checksum in its capitals (EIP-55): look for a typo");
        }
        return Address.fromHex(digits);
    }

    public static String digits(String hex) {
        return hex.strip().replaceFirst("^0[xX]", "");
    }

    /** One entry a line, or with commas, or as a JSON list. */
    public static <T> List<T> readList(Path file, String what, Function<String, T> parser) {
        return MistakenFile.explaining(file, () -> entries(file, what, parser), MistakenFile.KEY);
    }

    private static <T> List<T> entries(Path file, String what, Function<String, T> parser) {
        List<T> entries = new ArrayList<>();
        List<String> lines = UserFiles.readText(file, what).lines().toList();
        for (int i = 0; i < lines.size(); i++) {
            try {
                ENTRY.matcher(COMMENT.matcher(lines.get(i)).replaceFirst(""))
                        .results()
                        .forEach(entry -> entries.add(parser.apply(entry.group())));
            } catch (UserError e) {
                throw new UserError(file + ": line " + (i + 1), e);
            }
        }
        return entries;
    }
}
