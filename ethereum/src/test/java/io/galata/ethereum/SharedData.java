package io.galata.ethereum;

import static org.junit.jupiter.api.Assumptions.assumeTrue;

import java.nio.file.Files;
import java.nio.file.Path;

/** Finds the public test data, which is other people's and lives outside the project. */
public final class SharedData {
    private SharedData() {}

    /** A file or folder of the data. Without it the test is skipped, or fails if the data is required. */
    public static Path path(String relative) {
        Path path = Path.of(System.getProperty("galata.shared", "../../shared"), relative)
                .normalize();
        String reason = path + " is missing; set -Dgalata.shared to the folder of public test data";
        if (Boolean.getBoolean("galata.shared.required") && !Files.exists(path)) {
            throw new AssertionError(reason);
        }
        assumeTrue(Files.exists(path), reason);
        return path;
    }
}
