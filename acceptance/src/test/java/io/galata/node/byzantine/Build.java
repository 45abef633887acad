package io.galata.node.byzantine;

import static org.assertj.core.api.Assertions.assertThat;
import static org.junit.jupiter.api.Assumptions.assumeTrue;

import io.galata.node.faults.Shell;
import io.galata.node.setup.UserFiles;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Optional;

/** The classes that a real node runs. */
record Build(String classPath) {
    static final Build CURRENT = new Build(System.getProperty("java.class.path"));

    private static final String LAST_RELEASE = "fe3e7b0bc6863402ea3f70b4b467ae26019c5a11";

    /** The jar that a system property names, with its lib folder beside it. */
    static Optional<Build> namedBy(String property) {
        return Optional.ofNullable(System.getProperty(property)).map(Path::of).map(Build::of);
    }

    /** Built from the repository's history, once. The test is skipped in a clone that lacks the commit. */
    static Build lastRelease() throws IOException {
        Path folder =
                Path.of("target", "release-" + LAST_RELEASE.substring(0, 7)).toAbsolutePath();
        Path done = folder.resolve("built");
        if (!Files.exists(done)) {
            assumeTrue(isInClone(), "this clone lacks the last release, commit " + LAST_RELEASE);
            UserFiles.deleteTree(folder);
            String archive =
                    Files.createDirectories(folder).resolve("source.tar").toString();
            Shell.run("git", "-C", "..", "archive", "--output", archive, LAST_RELEASE);
            Shell.run("tar", "-xf", archive, "-C", folder.toString());
            // Offline, as the fault tests have no network.
            Shell.run("mvn", "-B", "-o", "-q", "-f", folder.toString(), "-Dquick", "-DskipTests", "package");
            Files.createFile(done);
        }
        return of(folder.resolve("node/target/galata.jar"));
    }

    private static Build of(Path jar) {
        assertThat(jar).isRegularFile();
        return new Build(jar.toAbsolutePath().toString());
    }

    private static boolean isInClone() throws IOException {
        Process git = new ProcessBuilder("git", "cat-file", "-e", LAST_RELEASE).start();
        return git.onExit().join().exitValue() == 0;
    }
}
