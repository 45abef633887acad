package io.galata.node.deploy;

import static io.galata.node.Chains.eventually;
import static org.assertj.core.api.Assertions.assertThat;

import io.galata.ethereum.transaction.Transaction;
import io.galata.node.Chains;
import io.galata.node.cli.Cli;
import io.galata.node.faults.Shell;
import io.galata.node.setup.Ports;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.List;
import java.util.Map;
import java.util.jar.JarFile;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.CleanupMode;
import org.junit.jupiter.api.io.TempDir;

/** The two ways in which Galata reaches a new user. Each runs {@code galata devnet} with no argument. */
@Tag("deploy")
class ReleaseTest {
    @TempDir(cleanup = CleanupMode.ON_SUCCESS)
    private Path folder;

    static Path unpack(Path target) throws IOException {
        assertThat(Boolean.getBoolean("galata.isolated"))
                .as("these tests use the default ports and make interfaces, and run only under -Pdeploy")
                .isTrue();
        Files.createDirectories(target);
        Shell.run("tar", "-xzf", System.getProperty("galata.archive"), "-C", target.toString(), "--strip-components=1");
        return target;
    }

    @Test
    void theArchiveRunsTheDevnetFromAnyFolderWithOnlyAJre() throws IOException {
        Path launcher = unpack(folder.resolve("my programs")).resolve("galata");
        try (JarFile jar = new JarFile(launcher.resolveSibling("galata.jar").toFile())) {
            assertThat(jar.getManifest()
                            .getMainAttributes()
                            .getValue("Class-Path")
                            .split(" "))
                    .allSatisfy(library ->
                            assertThat(launcher.resolveSibling(library)).exists());
        }
        Path jre = folder.resolve("jre");
        Shell.run(
                Shell.jdkTool("jlink"),
                "--add-modules",
                "java.se,jdk.unsupported,jdk.crypto.ec,jdk.security.auth",
                "--output",
                jre.toString());

        assertRunsTheDevnet(
                Files.createSymbolicLink(folder.resolve("link"), launcher), Map.of("JAVA_HOME", jre.toString()));
        assertThat(launcher.resolveSibling("cli")).as("nothing was built").doesNotExist();
    }

    /** Of the last commit. There is no network here, so Maven has only what the enclosing build has fetched. */
    @Test
    void aCloneBuildsItselfAndRunsTheDevnet() throws IOException {
        Path clone = folder.resolve("clone");
        Shell.run("git", "clone", "--quiet", "file://" + Path.of("..").toRealPath(), clone.toString());

        assertRunsTheDevnet(clone.resolve("galata"), Map.of());
        assertThat(Shell.run("git", "-C", clone.toString(), "status", "--porcelain"))
                .isEmpty();
    }

    private void assertRunsTheDevnet(Path launcher, Map<String, String> environment) throws IOException {
        Path output = folder.resolve("output");
        ProcessBuilder builder = new ProcessBuilder(launcher.toString(), "devnet")
                .directory(Files.createDirectory(folder.resolve("elsewhere")).toFile())
                .redirectErrorStream(true)
                .redirectOutput(output.toFile());
        builder.environment().putAll(environment);
        Process devnet = builder.start();
        try {
            eventually()
                    .atMost(Duration.ofMinutes(10))
                    .until(() -> !devnet.isAlive() || Files.readString(output).contains("Chain id"));
            assertThat(devnet.isAlive()).as(Files.readString(output)).isTrue();
            Transaction transfer = Chains.transfer(Chains.ACCOUNTS.get(0), 0);
            Chains.send(Chains.rpc(Ports.DEFAULT_RPC), List.of(transfer));
            Chains.awaitReceipt(Chains.rpc(Ports.DEFAULT_RPC + 3), transfer);
            assertThat(Cli.run("status", "--json").json().get("validators")).hasSize(4);
            assertThat(output).content().doesNotContain("did not load");
        } finally {
            devnet.destroy();
            eventually().until(() -> !devnet.isAlive());
        }
    }
}
