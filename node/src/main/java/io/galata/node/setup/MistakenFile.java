package io.galata.node.setup;

import io.galata.protocol.genesis.SavedText;
import java.io.IOException;
import java.io.InputStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Optional;
import java.util.function.Supplier;
import java.util.regex.Pattern;
import java.util.stream.Stream;

/** The files that get given in place of another, most of them Besu's. Each is told by its content, whatever its name. */
public enum MistakenFile {
    BESU_PERMISSIONS(
            "(?m)^\\h*(nodes|accounts)-(allow|white)list\\h*=",
            "is Besu's permissions_config.toml, which Galata does not read. Put the addresses of its nodes in the file"
                    + " of peer.allowed; Galata has no list of accounts. See docs/manual/moving-from-besu.md"),
    BESU_CONFIG(
            "(?ms)\\A(?!.*^\\h*galata\\b).*^\\h*\"?(" + BesuOptions.NAMES + ")\"?\\h*=",
            "is Besu's configuration (config.toml), which Galata does not read. Write a galata.conf:"
                    + " docs/manual/moving-from-besu.md maps Besu's settings to Galata's"),
    BESU_STATIC_NODES(
            "\\A[^={\\[]*\\[\\s*\"enode://",
            "is Besu's static-nodes.json, and Galata does not dial enode URLs. Put each node's HOST:PORT in peer.urls,"
                    + " or its address in the file of peer.allowed. See docs/manual/moving-from-besu.md"),
    BESU_OPERATOR_FILE(
            "(?s)\\A\\s*\\{(?=.*\"genesis\"\\s*:\\s*\\{).*\"blockchain\"\\s*:",
            "is Besu's operator file (ibftConfigFile). galata init makes a network from it"),
    GENESIS(
            "(?s)\\A\\s*\\{(?=.*\"config\"\\s*:\\s*\\{).*\"(ibft2|extraData)\"\\s*:",
            "is a genesis file: give it with --genesis"),
    KEY("\\A\\s*(0[xX])?\\p{XDigit}{64}\\s*\\z", "looks like a private key: a node's is given with --key");

    private static final int BYTES_LOOKED_AT = 64 << 10;

    private final Pattern content;
    private final String advice;

    MistakenFile(String content, String advice) {
        this.content = Pattern.compile(content);
        this.advice = advice;
    }

    /**
     * Reads a file. Only if that fails is it asked whether it is one of these, so no file that can be read is refused.
     *
     * @param expected the kinds for which the reader's own complaint is the better one
     */
    public static <T> T explaining(Path file, Supplier<T> reader, MistakenFile... expected) {
        try {
            return reader.get();
        } catch (UserError e) {
            throw kindOf(file)
                    .filter(kind -> !List.of(expected).contains(kind))
                    .map(kind -> new UserError(file + " " + kind.advice))
                    .orElse(e);
        }
    }

    private static Optional<MistakenFile> kindOf(Path file) {
        if (!Files.isRegularFile(file)) {
            return Optional.empty();
        }
        try (InputStream in = Files.newInputStream(file)) {
            String start = SavedText.decode(in.readNBytes(BYTES_LOOKED_AT));
            return Stream.of(values())
                    .filter(kind -> kind.content.matcher(start).find())
                    .findFirst();
        } catch (IOException unreadable) {
            return Optional.empty();
        }
    }
}
