package io.galata.node.cli;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardCopyOption;
import java.nio.file.attribute.PosixFilePermissions;
import java.util.List;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** The launcher, with a java that prints its arguments. A noexec mount takes root, so chmod is made to fail instead. */
class LauncherTest {
    @TempDir
    private Path folder;

    @BeforeEach
    void install() throws IOException {
        Files.copy(Path.of("../galata"), folder.resolve("galata"), StandardCopyOption.COPY_ATTRIBUTES);
        Files.createFile(folder.resolve("galata.jar"));
        Files.createDirectory(folder.resolve("tmp"));
        Files.createDirectory(folder.resolve("bin"));
        program("java", "printf '%s\\n' \"$@\"");
    }

    @Test
    void aTemporaryFolderThatRunsCodeIsKept() throws IOException {
        assertThat(launch())
                .contains("-Dsun.misc.unsafe.memory.access=allow")
                .filteredOn(option -> option.contains("java.io.tmpdir"))
                .containsExactly("-Djava.io.tmpdir=" + folder.resolve("tmp"));
        assertThat(folder.resolve("tmp")).isEmptyDirectory();
    }

    @Test
    void oneThatDoesNotGivesWayToTheCache() throws IOException {
        program("chmod", "case $2 in */.cache/*) /bin/chmod \"$@\" ;; esac");

        assertThat(launch())
                .containsSubsequence(
                        "-Djava.io.tmpdir=" + folder.resolve("tmp"),
                        "-Djava.io.tmpdir=" + folder.resolve(".cache/galata/tmp"),
                        "node");
    }

    @Test
    void withNoFolderThatDoesItRefusesInOneLine() throws IOException {
        program("chmod", "true");

        assertThat(launch()).singleElement().asString().startsWith("galata: ").contains("noexec", "java.io.tmpdir");
    }

    private void program(String name, String script) throws IOException {
        Path file = Files.writeString(folder.resolve("bin").resolve(name), "#!/bin/sh\n" + script + "\n");
        Files.setPosixFilePermissions(file, PosixFilePermissions.fromString("rwx------"));
    }

    private List<String> launch() throws IOException {
        ProcessBuilder builder = new ProcessBuilder(folder.resolve("galata").toString(), "node");
        builder.environment().put("HOME", folder.toString());
        builder.environment().put("JAVA_HOME", folder.toString());
        builder.environment().put("JAVA_OPTS", "-Djava.io.tmpdir=" + folder.resolve("tmp"));
        builder.environment().put("PATH", folder.resolve("bin") + ":" + System.getenv("PATH"));
        byte[] output =
                builder.redirectErrorStream(true).start().getInputStream().readAllBytes();
        return new String(output, StandardCharsets.UTF_8).lines().toList();
    }
}
