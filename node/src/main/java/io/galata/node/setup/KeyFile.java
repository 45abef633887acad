package io.galata.node.setup;

import io.galata.ethereum.bytes.Hex;
import io.galata.ethereum.crypto.PrivateKey;
import java.nio.charset.StandardCharsets;
import java.nio.file.Path;
import java.security.SecureRandom;
import java.util.List;
import java.util.Optional;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/** Key files: hex or a V3 keystore. No error here quotes the file, as that would put the key in a log. */
public final class KeyFile {
    private static final Pattern HEX_KEY = Pattern.compile("[\"']?(?:0[xX])?([0-9a-fA-F]*)[\"']?");

    private KeyFile() {}

    /** @param passwordFile for a keystore */
    public static PrivateKey read(Path file, Optional<Path> passwordFile) {
        return MistakenFile.explaining(file, () -> parse(file, passwordFile), MistakenFile.KEY);
    }

    private static PrivateKey parse(Path file, Optional<Path> passwordFile) {
        String text = UserFiles.readText(file, "the key file").strip();
        try {
            return text.startsWith("{") ? fromKeystore(text, passwordFile) : fromHex(text);
        } catch (IllegalArgumentException e) {
            throw new UserError("the key file " + file + " " + e.getMessage());
        }
    }

    /** Never replaces a key. */
    public static PrivateKey create(Path file) {
        PrivateKey key = PrivateKey.generate(new SecureRandom());
        UserFiles.createSecret(file, text(key).getBytes(StandardCharsets.US_ASCII));
        return key;
    }

    public static String text(PrivateKey key) {
        return Hex.encode(key.secret()) + "\n";
    }

    private static PrivateKey fromHex(String text) {
        List<String> lines = text.lines()
                .map(line -> line.replaceFirst("(#|//).*", "").strip())
                .filter(line -> !line.isEmpty())
                .toList();
        if (lines.size() != 1) {
            throw new IllegalArgumentException("has " + lines.size() + " lines besides comments, and needs one");
        }
        Matcher hex = HEX_KEY.matcher(lines.get(0));
        if (!hex.matches()) {
            throw new IllegalArgumentException("is neither hex nor a V3 keystore");
        }
        if (hex.group(1).length() != 64) {
            throw new IllegalArgumentException(
                    "has " + hex.group(1).length() + " hex digits, and a private key has 64");
        }
        return fromSecret(Hex.decode(hex.group(1)));
    }

    private static PrivateKey fromKeystore(String json, Optional<Path> passwordFile) {
        Keystore keystore = new Keystore(json);
        String password = passwordFile
                .map(file -> UserFiles.readText(file, "the password file")
                        .lines()
                        .findFirst()
                        .orElse(""))
                .orElseThrow(() -> new IllegalArgumentException(
                        "is a keystore: name its password with key-password-file or GALATA_KEY_PASSWORD_FILE"));
        return fromSecret(keystore.decrypt(password));
    }

    private static PrivateKey fromSecret(byte[] secret) {
        try {
            return PrivateKey.of(secret);
        } catch (IllegalArgumentException e) {
            throw new IllegalArgumentException("holds no key: " + e.getMessage(), e);
        }
    }
}
