package io.galata.node.setup;

import com.typesafe.config.Config;
import io.galata.ethereum.crypto.PrivateKey;
import io.galata.protocol.chain.HeaderRules;
import io.galata.sync.PeerSettings;
import io.galata.sync.peer.MutualTls;
import io.galata.sync.wire.Status;
import java.io.IOException;
import java.math.BigInteger;
import java.net.URI;
import java.nio.file.Path;
import java.security.GeneralSecurityException;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.OptionalInt;
import java.util.OptionalLong;
import java.util.stream.Stream;

/** One node's configuration, read into types. node's reference.conf describes each key. */
public final class Settings {
    private static final String AUTO = "auto";

    private final Config root;
    private final Config config;

    public Settings(Config root) {
        this.root = root;
        this.config = root.getConfig("galata");
    }

    public static Settings load(Optional<Path> file, Map<String, ?> flags) {
        return new Settings(ConfigSources.load(file, System.getenv(), flags));
    }

    /** With any Pekko settings that the operator has added. */
    public Config root() {
        return root;
    }

    public Config section(String name) {
        return config.getConfig(name);
    }

    public Path data() {
        return path("data")
                .orElseThrow(() -> new UserError("no data folder is named: give --data DIR, or --config FILE"));
    }

    public Optional<Path> genesis() {
        return path("genesis");
    }

    public Optional<String> managementToken() {
        String file = section("management").getString("token-file");
        if (file.isEmpty()) {
            return Optional.empty();
        }
        String token = UserFiles.readText(Path.of(file), "the management token").strip();
        if (!token.matches("[\\w.~+/-]+=*")) {
            throw new UserError(file + " must hold one bearer token, of letters, digits and -._~+/");
        }
        return Optional.of(token);
    }

    /** The names that the management port answers to: those listed for it, and all that this node has elsewhere. */
    public List<String> managementHosts() {
        return Stream.of(
                        config.getStringList("management.allowed-hosts").stream(),
                        config.getStringList("rpc.allowed-hosts").stream()
                                .filter(name -> !name.strip().equals("*")),
                        Stream.of("management.host", "rpc.host", "peer.host", "peer.advertised-host")
                                .flatMap(key -> text(key).stream()),
                        ThisMachine.name().stream())
                .flatMap(names -> names)
                .toList();
    }

    public Optional<Path> pidFile() {
        return path("pid-file");
    }

    public Optional<Path> keyPasswordFile() {
        return path("key-password-file");
    }

    /** Empty for a standard node. */
    public Optional<PrivateKey> key() {
        return path("key").map(file -> KeyFile.read(file, keyPasswordFile()));
    }

    public boolean mayChangeKey() {
        return config.getBoolean("change-key");
    }

    public boolean mayChangeProfile() {
        return config.getBoolean("change-profile");
    }

    /** Empty if this node keeps to the limit that the validators have agreed on. */
    public OptionalLong targetGasLimit() {
        String key = "chain.target-gas-limit";
        String text = config.getString(key);
        if (text.isEmpty()) {
            return OptionalLong.empty();
        }
        BigInteger limit = text.matches("[0-9]+")
                ? new BigInteger(text)
                : text.matches("0x\\p{XDigit}+") ? new BigInteger(text.substring(2), 16) : BigInteger.ZERO;
        if (limit.bitLength() >= Long.SIZE || limit.longValue() < HeaderRules.LEAST_GAS_LIMIT) {
            throw invalid(
                    key,
                    "%s is not a whole number from %d to 2^63-1, in decimal or with 0x"
                            .formatted(text, HeaderRules.LEAST_GAS_LIMIT));
        }
        return OptionalLong.of(limit.longValue());
    }

    public Optional<Path> allowedPeers() {
        return path("peer.allowed");
    }

    public BigInteger minimumGasPrice() {
        String text = config.getString("pool.min-gas-price");
        if (!text.matches("[0-9]{1,77}")) {
            throw invalid("pool.min-gas-price", "it is a whole number of wei");
        }
        return new BigInteger(text);
    }

    public Ports ports() {
        Ports derived = Ports.from(config.getInt("rpc.port"));
        return new Ports(
                derived.rpc(),
                port("management.port", derived.management()),
                port("peer.port", derived.peer()),
                port("peer.cluster-port", derived.cluster()),
                port("database.embedded-port", derived.database()));
    }

    public PeerSettings peer() {
        String bindHost = config.getString("peer.host");
        String host = text("peer.advertised-host").orElse(bindHost);
        if (List.of("0.0.0.0", "::").contains(host)) {
            throw invalid(
                    "peer.host", "it names no one address, so peer.advertised-host must say how peers reach this node");
        }
        MutualTls tls = tls().orElse(null);
        List<URI> peers = config.getStringList("peer.urls").stream()
                .map(url -> peerUrl(url, tls != null))
                .toList();
        Optional<String> outside = Stream.concat(
                        Stream.of(bindHost, host), peers.stream().map(URI::getHost))
                .filter(name -> !PeerSettings.isLoopback(name))
                .findFirst();
        if (outside.isPresent() && tls == null && !config.getBoolean("peer.allow-plaintext")) {
            throw new UserError("peer traffic with " + outside.get()
                    + " would leave loopback unencrypted: set peer.tls, or peer.allow-plaintext = true");
        }
        return new PeerSettings(
                bindHost,
                host,
                ports().peer(),
                config.getBoolean("peer.pub-sub") ? OptionalInt.of(ports().cluster()) : OptionalInt.empty(),
                peers,
                config.getBoolean("peer.discover"),
                tls,
                config.getDuration("peer.first-start-patience"));
    }

    private URI peerUrl(String text, boolean secure) {
        String scheme = secure ? "https" : "http";
        if (text.startsWith("enode://")) {
            throw invalid(
                    "peer.urls",
                    "an enode URL is Besu's, and Galata does not dial it: give the HOST:PORT of a Galata node's peer"
                            + " channel. See docs/manual/moving-from-besu.md");
        }
        URI url;
        try {
            url = Status.peerUrl(text.contains("://") ? text : scheme + "://" + text);
        } catch (IllegalArgumentException e) {
            throw invalid("peer.urls", Secrets.url(text) + " is not HOST:PORT or " + scheme + "://HOST:PORT");
        }
        if (!url.getScheme().equals(scheme)) {
            throw invalid(
                    "peer.urls", text + " must be " + scheme + ", as peer.tls is " + (secure ? "set" : "not set"));
        }
        return url;
    }

    private Optional<MutualTls> tls() {
        List<String> pems = Stream.of("certificate", "key", "authority")
                .flatMap(part ->
                        path("peer.tls." + part).map(file -> UserFiles.readText(file, "the TLS " + part)).stream())
                .toList();
        if (pems.isEmpty()) {
            return Optional.empty();
        }
        if (pems.size() < 3) {
            throw new UserError("peer.tls needs all of certificate, key and authority");
        }
        try {
            return Optional.of(MutualTls.of(pems.get(0), pems.get(1), pems.get(2)));
        } catch (GeneralSecurityException | IOException | IllegalArgumentException e) {
            throw new UserError("cannot use peer.tls", e);
        }
    }

    private int port(String key, int derived) {
        return config.getString(key).equals(AUTO) ? derived : config.getInt(key);
    }

    private Optional<String> text(String key) {
        return Optional.of(config.getString(key)).filter(value -> !value.isEmpty());
    }

    private Optional<Path> path(String key) {
        return text(key).map(Path::of);
    }

    private UserError invalid(String key, String reason) {
        return new UserError(config.getValue(key).origin().description() + ": bad value for " + key + ": " + reason);
    }
}
