package io.galata.node.storage;

import io.galata.node.setup.UserError;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Objects;
import java.util.Optional;
import java.util.stream.Stream;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** Tells Besu's data folder from an empty one, in which its validators would start a second chain from block 0. */
public final class BesuFolder {
    private static final Logger LOG = LoggerFactory.getLogger(BesuFolder.class);

    private BesuFolder() {}

    /** Refuses Besu's folder, unless Galata has its chain there already. It writes nothing. */
    public static void check(DataFolder folder) {
        if (folder.hasChain() || Files.isDirectory(folder.state())) {
            warn(folder.root());
        } else {
            refuse(folder.root());
        }
    }

    /** For a folder with Galata's chain, which an earlier release may have begun there by mistake. */
    public static void warn(Path folder) {
        sign(folder)
                .ifPresent(sign -> LOG.warn(
                        "{} holds Besu's data ({}) beside Galata's chain. Galata never read that data: unless Besu's"
                                + " blocks were imported or synced, this is a second chain from block 0."
                                + " docs/manual/moving-from-besu.md says how to tell, and what to do",
                        folder,
                        sign));
    }

    public static void refuse(Path folder) {
        sign(folder).ifPresent(sign -> {
            throw new UserError(("%s is Besu's data folder (it has %s), which Galata cannot read: starting there would"
                            + " begin a second chain. Run besu blocks export, then galata import with a new folder as"
                            + " --data; see docs/manual/moving-from-besu.md")
                    .formatted(folder, sign));
        });
    }

    /** An entry that shows that Besu has run here. Its key does not, as that is what an operator carries over. */
    private static Optional<String> sign(Path folder) {
        return entry(folder, "(DATABASE|VERSION)_METADATA\\.json|(besu|pantheon)\\.(ports|networks)")
                .or(() -> entry(
                                folder.resolve("database"),
                                "CURRENT|IDENTITY|MANIFEST-\\d+|.*\\.sst|DATABASE_METADATA\\.json")
                        .map(name -> "database/" + name))
                .or(() -> entry(folder.resolve("caches"), "logBloom-.*|CACHE_METADATA\\.json")
                        .map(name -> "caches/" + name))
                .or(() -> entry(folder, "key|caches")
                        .filter(name -> Files.isDirectory(folder.resolve("database")))
                        .map(name -> "database/ and " + name))
                .or(() -> entry(folder, "CURRENT")
                        .flatMap(name -> entry(folder.resolve(".."), "DATABASE_METADATA\\.json"))
                        .map(name -> "../" + name));
    }

    private static Optional<String> entry(Path folder, String pattern) {
        return Stream.of(Objects.requireNonNullElse(folder.toFile().list(), new String[0]))
                .filter(name -> name.matches(pattern))
                .sorted()
                .findFirst();
    }
}
