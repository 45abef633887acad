package io.galata.node.cli;

import com.typesafe.config.Config;
import com.typesafe.config.ConfigValueFactory;
import io.galata.node.devnet.DevnetFolder;
import io.galata.node.setup.Ports;
import io.galata.node.setup.Settings;
import io.galata.node.setup.UserError;
import io.galata.node.storage.BesuFolder;
import io.galata.node.storage.DataFolder;
import java.nio.file.Path;
import java.util.HashMap;
import java.util.Map;
import java.util.Optional;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Option;

/** The flags that name a node's chain. They override its configuration file and variables. */
final class ChainOptions {
    @Option(names = "--config", paramLabel = "FILE", description = "The node's HOCON configuration.")
    private @Nullable Path config;

    @Option(
            names = "--genesis",
            paramLabel = "FILE",
            description = "Besu's genesis file. Optional once DIR has a chain.")
    private @Nullable Path genesis;

    @Option(names = "--data", paramLabel = "DIR", description = "The node's data folder.")
    private @Nullable Path data;

    Settings settings(Map<String, ?> moreFlags) {
        Map<String, Object> flags = new HashMap<>(moreFlags);
        Optional.ofNullable(genesis).ifPresent(file -> flags.put("genesis", file.toString()));
        Optional.ofNullable(data).ifPresent(folder -> flags.put("data", folder.toString()));
        return Settings.load(Optional.ofNullable(config), flags);
    }

    /** For a command that serves nothing: a devnet's folder means its node 0, and Postgres takes any free port. */
    Settings offline() {
        Settings settings = settings(Map.of());
        DataFolder firstNode = new DevnetFolder(settings.data()).data(0);
        Config changed = settings.root()
                .withValue("galata.database.embedded-port", ConfigValueFactory.fromAnyRef(Ports.anyFree()));
        return new Settings(
                firstNode.hasChain()
                        ? changed.withValue(
                                "galata.data",
                                ConfigValueFactory.fromAnyRef(firstNode.root().toString()))
                        : changed);
    }

    /** As {@link #offline}, for a command that only reads. */
    Settings stored() {
        Settings settings = offline();
        if (!new DataFolder(settings.data()).hasChain()
                && settings.section("database").getString("url").isEmpty()) {
            BesuFolder.refuse(settings.data());
            throw new UserError("there is no chain in " + settings.data());
        }
        return settings;
    }
}
