package io.galata.node.setup;

import com.typesafe.config.Config;
import com.typesafe.config.ConfigException;
import com.typesafe.config.ConfigFactory;
import com.typesafe.config.ConfigObject;
import com.typesafe.config.ConfigValueType;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.TreeMap;
import java.util.regex.Pattern;

/** Finds what an operator has set that has no effect, or that falls back on something else. */
public final class IgnoredSettings {
    private static final List<String> LEVELS = List.of("ALL", "TRACE", "DEBUG", "INFO", "WARN", "ERROR", "OFF");
    private static final Pattern INCLUDE = Pattern.compile("(?m)^\\h*include\\h+(file\\()?\"[^\"\\n]*\"\\)?");

    private IgnoredSettings() {}

    /** The settings of a node that others leave without effect. */
    public static List<String> of(Settings settings) {
        Config config = settings.root().getConfig("galata");
        List<String> warnings = new ArrayList<>();
        if (!isSet(config, "database.url")) {
            idle(
                    config,
                    warnings,
                    "without database.url, so this node uses embedded Postgres",
                    "database.user",
                    "database.password");
        } else {
            idle(config, warnings, "with database.url", "database.embedded-port");
        }
        if (!isSet(config, "key")) {
            idle(
                    config,
                    warnings,
                    "without key, so this is a standard node, which proposes no block",
                    "key-password-file",
                    "chain.target-gas-limit");
        } else if (isHexKey(Path.of(config.getString("key")))) {
            idle(config, warnings, "as the key file is not encrypted", "key-password-file");
        }
        if (!config.getBoolean("peer.pub-sub")) {
            idle(config, warnings, "as peer.pub-sub is off", "peer.cluster-port");
        }
        if (isSet(config, "peer.tls.certificate") && config.getBoolean("peer.allow-plaintext")) {
            idle(config, warnings, "with peer.tls: every peer must use TLS", "peer.allow-plaintext");
        }
        return warnings;
    }

    /** HOCON passes over a null, and over an include that finds nothing. */
    static List<String> inFile(Path file, String text, Config parsed) {
        List<String> warnings = new ArrayList<>();
        nulls(parsed.withoutPath("pekko").root(), "", warnings);
        INCLUDE.matcher(text)
                .results()
                .map(include -> include.group().strip())
                .filter(IgnoredSettings::findsNothing)
                .forEach(include -> warnings.add(file + ": " + include
                        + " finds nothing, and has no effect; write include file(\"/FULL/PATH\")"));
        return warnings;
    }

    /** Those that look like settings, besides the unknown {@code GALATA_*} ones. */
    static List<String> inEnvironment(Map<String, String> environment) {
        List<String> warnings = new ArrayList<>();
        List<String> besus = new ArrayList<>();
        new TreeMap<>(environment).forEach((name, value) -> {
            String lower = name.toLowerCase(Locale.ROOT);
            if (lower.matches("galata[_.-].*") && !name.startsWith("GALATA_")) {
                warnings.add(name + " has no effect: a setting's variable is in capitals, and starts with GALATA_");
            } else if (name.startsWith("BESU_")
                    && lower.substring("besu_".length()).replace('_', '-').matches(BesuOptions.NAMES)) {
                besus.add(name);
            } else if (name.equals("GALATA_LOG_LEVEL")
                    && !LEVELS.contains(value.strip().toUpperCase(Locale.ROOT))) {
                warnings.add(name + " is none of " + String.join(", ", LEVELS) + ", so the log falls back on DEBUG");
            }
        });
        if (!besus.isEmpty()) {
            warnings.add("Besu's variables have no effect: " + String.join(", ", besus)
                    + ". docs/manual/moving-from-besu.md maps Besu's settings to Galata's");
        }
        return warnings;
    }

    private static void nulls(ConfigObject section, String path, List<String> warnings) {
        section.forEach((key, value) -> {
            if (value instanceof ConfigObject inner) {
                nulls(inner, path + key + ".", warnings);
            } else if (value.valueType() == ConfigValueType.NULL) {
                warnings.add(value.origin().description() + ": " + path + key + " is null, so its default holds");
            }
        });
    }

    private static boolean findsNothing(String include) {
        try {
            return ConfigFactory.parseString(include).isEmpty();
        } catch (ConfigException notAnIncludeAlone) {
            return false;
        }
    }

    private static void idle(Config config, List<String> warnings, String why, String... keys) {
        for (String key : keys) {
            if (isSet(config, key)) {
                warnings.add(config.getValue(key).origin().description() + ": " + key + " has no effect " + why);
            }
        }
    }

    private static boolean isSet(Config config, String key) {
        return !List.of("", "auto").contains(config.getString(key));
    }

    /** A key that comes through a pipe can be read only once. */
    private static boolean isHexKey(Path file) {
        return Files.isRegularFile(file)
                && !UserFiles.readText(file, "the key file").strip().startsWith("{");
    }
}
