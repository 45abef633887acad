package io.galata.node.setup;

import com.typesafe.config.Config;
import com.typesafe.config.ConfigException;
import com.typesafe.config.ConfigFactory;
import com.typesafe.config.ConfigParseOptions;
import com.typesafe.config.ConfigSyntax;
import com.typesafe.config.ConfigValue;
import com.typesafe.config.ConfigValueFactory;
import com.typesafe.config.ConfigValueType;
import java.nio.file.Path;
import java.util.Locale;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.stream.Stream;

/** Layers the configuration: defaults, then the file, then {@code GALATA_*} variables, then flags. */
public final class ConfigSources {
    private static final String ROOT = "galata";

    /** In a file, these are relative to the file. */
    private static final Set<String> PATHS = Set.of(
            "genesis",
            "data",
            "key",
            "key-password-file",
            "pid-file",
            "peer.allowed",
            "peer.tls.certificate",
            "peer.tls.key",
            "peer.tls.authority");

    private ConfigSources() {}

    /** @param flags by key below {@code galata} */
    public static Config load(Optional<Path> file, Map<String, String> environment, Map<String, ?> flags) {
        try {
            Config defaults = ConfigFactory.defaultReference().getConfig(ROOT);
            Config own = file.map(ConfigSources::parse).orElse(ConfigFactory.empty());
            Config fromFile = file.map(path -> normalise(own, defaults, path)).orElse(ConfigFactory.empty());
            return ConfigFactory.parseMap(flags, "the command line")
                    .withFallback(fromEnvironment(environment, defaults))
                    .withFallback(fromFile)
                    .withFallback(defaults)
                    .atKey(ROOT)
                    .withFallback(own.withOnlyPath("pekko"));
        } catch (ConfigException e) {
            throw new UserError("bad configuration", e);
        }
    }

    public static Config parse(Path file) {
        ConfigParseOptions options =
                ConfigParseOptions.defaults().setSyntax(ConfigSyntax.CONF).setOriginDescription(file.toString());
        try {
            return ConfigFactory.parseString(UserFiles.readText(file, "the configuration file"), options)
                    .resolve();
        } catch (ConfigException e) {
            throw new UserError("bad configuration", e);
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
                throw new UserError(value.origin().description() + ": " + entry.getKey()
                        + " is not a setting; docs/configuration.md lists them");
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

    /** Other {@code GALATA_*} variables are passed over: Kubernetes makes some for a Service of that name. */
    private static Config fromEnvironment(Map<String, String> environment, Config defaults) {
        Config config = ConfigFactory.empty();
        for (Map.Entry<String, ConfigValue> setting : defaults.entrySet()) {
            String name = "GALATA_" + setting.getKey().toUpperCase(Locale.ROOT).replaceAll("[.-]", "_");
            String text = environment.get(name);
            if (text != null) {
                Object value = setting.getValue().valueType() == ConfigValueType.LIST
                        ? Stream.of(text.split(","))
                                .map(String::strip)
                                .filter(item -> !item.isEmpty())
                                .toList()
                        : text;
                config = config.withValue(setting.getKey(), ConfigValueFactory.fromAnyRef(value, name));
            }
        }
        return config;
    }
}
