package io.galata.node.setup;

import com.typesafe.config.Config;
import com.typesafe.config.ConfigException;
import com.typesafe.config.ConfigFactory;
import com.typesafe.config.ConfigParseOptions;
import com.typesafe.config.ConfigSyntax;
import com.typesafe.config.ConfigValue;
import com.typesafe.config.ConfigValueFactory;
import com.typesafe.config.ConfigValueType;
import io.galata.protocol.genesis.Spelling;
import java.nio.file.Path;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.TreeSet;
import java.util.function.Consumer;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** Layers the configuration: defaults, then the file, then {@code GALATA_*} variables, then flags. */
public final class ConfigSources {
    private static final Logger LOG = LoggerFactory.getLogger(ConfigSources.class);
    private static final String ROOT = "galata";
    private static final String PREFIX = "GALATA_";
    private static final Pattern SERVICE_LINK =
            Pattern.compile(".*_(SERVICE_(HOST|PORT.*)|PORT_\\d+_(TCP|UDP|SCTP).*)");

    /** The one variable that is no key: logback.xml reads it. */
    private static final String LOG_LEVEL = "LOG_LEVEL";

    /** In a file, these are relative to the file. */
    private static final Set<String> PATHS = Set.of(
            "genesis",
            "data",
            "key",
            "key-password-file",
            "pid-file",
            "management.token-file",
            "peer.allowed",
            "peer.tls.certificate",
            "peer.tls.key",
            "peer.tls.authority");

    private ConfigSources() {}

    /** @param flags by key below {@code galata} */
    public static Config load(Optional<Path> file, Map<String, String> environment, Map<String, ?> flags) {
        return load(file, environment, flags, LOG::warn);
    }

    static Config load(
            Optional<Path> file, Map<String, String> environment, Map<String, ?> flags, Consumer<String> warnings) {
        try {
            Config defaults = ConfigFactory.defaultReference().getConfig(ROOT);
            Config own = file.map(path -> MistakenFile.explaining(path, () -> parse(path, warnings)))
                    .orElse(ConfigFactory.empty());
            Config fromFile = file.map(path -> MistakenFile.explaining(path, () -> normalise(own, defaults, path)))
                    .orElse(ConfigFactory.empty());
            IgnoredSettings.inEnvironment(environment).forEach(warnings);
            return ConfigFactory.parseMap(flags, "the command line")
                    .withFallback(fromEnvironment(environment, defaults, fromFile, warnings))
                    .withFallback(fromFile)
                    .withFallback(defaults)
                    .atKey(ROOT)
                    .withFallback(own.withOnlyPath("pekko"));
        } catch (ConfigException e) {
            throw new UserError("bad configuration", e);
        }
    }

    public static Config parse(Path file) {
        return parse(file, warning -> {});
    }

    private static Config parse(Path file, Consumer<String> warnings) {
        ConfigParseOptions options =
                ConfigParseOptions.defaults().setSyntax(ConfigSyntax.CONF).setOriginDescription(file.toString());
        String text = UserFiles.readText(file, "the configuration file");
        try {
            Config parsed = ConfigFactory.parseString(text, options).resolve();
            IgnoredSettings.inFile(file, text, parsed).forEach(warnings);
            return parsed;
        } catch (ConfigException e) {
            throw Secrets.badConfiguration(text, e);
        }
    }

    /** Folds the keys' case, refuses unknown ones, and anchors paths. */
    private static Config normalise(Config own, Config defaults, Path file) {
        Config known = ConfigFactory.empty();
        for (Map.Entry<String, ConfigValue> entry : own.withoutPath("pekko").entrySet()) {
            String folded = entry.getKey().toLowerCase(Locale.ROOT);
            String key = folded.startsWith(ROOT + ".") ? folded.substring(ROOT.length() + 1) : folded;
            ConfigValue value = entry.getValue();
            if (!defaults.hasPath(key) || defaults.getValue(key).valueType() == ConfigValueType.OBJECT) {
                String advice = BesuOptions.advice(key)
                        .orElseGet(() -> "the nearest is " + Spelling.nearest(key, keys(defaults))
                                + ", and docs/manual/reference/configuration.md lists them all");
                throw new UserError(
                        value.origin().description() + ": " + entry.getKey() + " is not a setting; " + advice);
            }
            if (PATHS.contains(key) && value.unwrapped() instanceof String path && !path.isEmpty()) {
                value = ConfigValueFactory.fromAnyRef(file.toAbsolutePath()
                                .resolveSibling(path)
                                .normalize()
                                .toString())
                        .withOrigin(value.origin());
            }
            if (known.hasPath(key) && !known.getValue(key).equals(value)) {
                throw new UserError(
                        value.origin().description() + ": " + entry.getKey() + " is set twice, in different spellings");
            }
            known = known.withValue(key, value);
        }
        return known;
    }

    private static Config fromEnvironment(
            Map<String, String> environment, Config defaults, Config fromFile, Consumer<String> warnings) {
        Map<String, String> keys =
                keys(defaults).stream().collect(Collectors.toMap(ConfigSources::variable, key -> key));
        Config config = ConfigFactory.empty();
        for (String name : new TreeSet<>(environment.keySet())) {
            String text = environment.getOrDefault(name, "");
            if (!name.startsWith(PREFIX) || isServiceLink(name, text)) {
                continue;
            }
            String key = keys.get(name.substring(PREFIX.length()));
            if (key == null) {
                checkUnknown(name.substring(PREFIX.length()), keys.keySet(), warnings);
                continue;
            }
            if (text.isEmpty()
                    && fromFile.hasPath(key)
                    && !fromFile.getValue(key).equals(defaults.getValue(key))) {
                warnings.accept(name + " is empty, and so erases the configuration file's " + key);
            }
            Object value = defaults.getValue(key).valueType() == ConfigValueType.LIST
                    ? Stream.of(text.split(","))
                            .map(String::strip)
                            .filter(item -> !item.isEmpty())
                            .toList()
                    : text;
            config = config.withValue(key, ConfigValueFactory.fromAnyRef(value, name));
        }
        return config;
    }

    /** Kubernetes makes these for every Service. One named galata-rpc gives GALATA_RPC_PORT=tcp://..., which is not ours. */
    private static boolean isServiceLink(String name, String value) {
        return SERVICE_LINK.matcher(name).matches() || (name.endsWith("_PORT") && value.matches("(tcp|udp|sctp)://.*"));
    }

    /** A variable that is far from every setting may be a script's own, such as GALATA_HOME. */
    private static void checkUnknown(String name, Set<String> settings, Consumer<String> warnings) {
        String nearest = Spelling.nearest(
                name, Stream.concat(settings.stream(), Stream.of(LOG_LEVEL)).toList());
        if (name.equals(nearest)) {
            return;
        }
        String problem = PREFIX + name + " is not a setting; the nearest is " + PREFIX + nearest;
        if (Spelling.isSlip(name, nearest)) {
            throw new UserError(problem);
        }
        warnings.accept(problem);
    }

    private static String variable(String key) {
        return key.toUpperCase(Locale.ROOT).replaceAll("[.-]", "_");
    }

    private static List<String> keys(Config defaults) {
        return defaults.entrySet().stream().map(Map.Entry::getKey).toList();
    }
}
