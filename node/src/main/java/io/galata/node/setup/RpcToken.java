package io.galata.node.setup;

import com.typesafe.config.Config;
import com.typesafe.config.ConfigValueFactory;
import io.galata.sync.PeerSettings;
import java.io.IOException;
import java.net.URI;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.security.SecureRandom;
import java.util.HexFormat;
import java.util.Optional;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * The token of a node that does not trust loopback and was given none. The node makes it in its data folder, and notes
 * the place in its user's cache. So that user's commands can vote, and a sidecar on the same loopback cannot.
 */
public final class RpcToken {
    private static final Logger LOG = LoggerFactory.getLogger(RpcToken.class);
    private static final String FILE = "rpc.token";

    private RpcToken() {}

    /** The {@code rpc} section, with the node's own token if it needs one. The caller holds the data folder's lock. */
    public static Config complete(Settings settings, Resources resources) {
        Config rpc = settings.section("rpc");
        if (rpc.getBoolean("trust-loopback") || !rpc.getString("token").isBlank()) {
            return rpc;
        }
        Path file = settings.data().resolve(FILE).toAbsolutePath();
        if (!Files.exists(file) || read(file).isEmpty()) {
            byte[] random = new byte[24];
            new SecureRandom().nextBytes(random);
            UserFiles.writeSecret(file, HexFormat.of().formatHex(random).getBytes(StandardCharsets.US_ASCII));
        }
        Path note = noteFor(settings.ports().rpc());
        try {
            if (note.isAbsolute()) {
                Files.createDirectories(note.getParent());
                Files.deleteIfExists(note);
                Files.createSymbolicLink(note, file);
                resources.onClose(() -> Files.deleteIfExists(note));
            }
        } catch (IOException e) {
            LOG.info("galata vote will need --token-file {}, as {} cannot be written", file, note);
        }
        return rpc.withValue("token", ConfigValueFactory.fromAnyRef(read(file)));
    }

    /** The token that the node at this URL made, if it runs here and this user may read it. */
    public static Optional<String> of(URI url, Settings environment) {
        if (!PeerSettings.isLoopback(url.getHost())) {
            return Optional.empty();
        }
        Path file = noteFor(url.getPort());
        boolean hasFolder = !environment.root().getString("galata.data").isEmpty();
        if (!Files.isReadable(file) && hasFolder && environment.ports().rpc() == url.getPort()) {
            file = environment.data().resolve(FILE);
        }
        return Optional.of(file).filter(Files::isReadable).map(RpcToken::read);
    }

    /** Named after the machine too, as containers may share a home and a port number. */
    private static Path noteFor(int port) {
        String name = ThisMachine.name().orElse("localhost") + "-" + port;
        return Path.of(System.getProperty("user.home"), ".cache", "galata", "tokens", name);
    }

    private static String read(Path file) {
        return UserFiles.readText(file, "the JSON-RPC token").strip();
    }
}
