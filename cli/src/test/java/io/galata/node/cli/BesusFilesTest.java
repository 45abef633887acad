package io.galata.node.cli;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatCode;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.galata.node.setup.AllowedPeers;
import io.galata.node.storage.BesuFolder;
import io.galata.node.storage.DataFolder;
import io.galata.protocol.BesuChain;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

/** Besu's files are refused as what they are, with the next step. */
class BesusFilesTest {
    private static final String GUIDE = "docs/manual/moving-from-besu.md";

    @TempDir
    private Path folder;

    @ParameterizedTest
    @CsvSource(delimiter = '|', quoteCharacter = '`', textBlock = """
            rpc-http-enabled=true;data-path="data"               | Besu's configuration
            [Network];# ours;p2p-port = 30303;host-allowlist=['*'] | Besu's configuration
            min-gas-price=0                                      | Besu's configuration
            nodes-allowlist=[;"enode://ab@127.0.0.1:30303";]     | Besu's permissions_config.toml
            // peers;["enode://ab@127.0.0.1:30303"]              | Besu's static-nodes.json
            accounts-whitelist=[]                                | Besu's permissions_config.toml
            [;  "enode://ab@127.0.0.1:30303";]                   | Besu's static-nodes.json
            """)
    void aFileIsKnownByItsContentWhereverItIsGiven(String lines, String kind) throws IOException {
        Path file = Files.writeString(folder.resolve("file"), lines.replace(";", "\r\n"));

        Cli.run("node", "--config", file).refused(kind, GUIDE);
        Cli.run("genesis", "inspect", file).refused(kind, GUIDE);
        Cli.run("bls-key", file).refused(kind, GUIDE);
        assertThatThrownBy(() -> new AllowedPeers(file)).hasMessageContaining(kind);
    }

    @Test
    void besusNameForASettingIsAnsweredWithOurs() throws IOException {
        Path file = Files.writeString(folder.resolve("galata.conf"), "galata {\nrpc-http-port = 1\n}");

        Cli.run("node", "--config", file).refused("Besu's name for rpc.port");
        Cli.run("node", "--peer", "enode://ab@127.0.0.1:30303").refused("enode URL", GUIDE);
    }

    @Test
    void aKeyInThePlaceOfAnotherFileIsNotQuoted() throws IOException {
        Path key = Files.writeString(folder.resolve("key"), "0x" + "ab".repeat(32));

        for (Cli run : List.of(Cli.run("node", "--config", key), Cli.run("genesis", "inspect", key))) {
            run.refused("looks like a private key");
            assertThat(run.err()).doesNotContain("abab");
        }
    }

    @ParameterizedTest
    @ValueSource(
            strings = {
                "DATABASE_METADATA.json",
                "VERSION_METADATA.json",
                "besu.ports",
                "database/000012.sst",
                "caches/logBloom-current.cache"
            })
    void everyCommandRefusesBesusDataFolderAndWritesNothing(String entry) throws IOException {
        Path data = folderWith(entry);
        Path genesis = Files.write(folder.resolve("genesis.json"), new BesuChain("prague").file("genesis.json"));
        Path blocks = Files.write(folder.resolve("blocks.rlp"), new byte[0]);
        List<Path> before = tree(folder);

        for (Cli run : List.of(
                Cli.run("node", "--data", data, "--genesis", genesis),
                Cli.run("node", "--data", data),
                Cli.run("devnet", "--data", data),
                Cli.run("import", "--data", data, "--genesis", genesis, blocks),
                Cli.run("export", "--data", data, folder.resolve("out.rlp")),
                Cli.run("verify", "--data", data))) {
            run.refused("Besu's data folder", entry, "galata import", GUIDE);
        }
        assertThat(tree(folder)).isEqualTo(before);
    }

    @ParameterizedTest
    @ValueSource(strings = {"key key.pub", "database/notes.txt", "DATABASE_METADATA.json last-genesis.json"})
    void aKeyAloneOrGalatasOwnChainIsNotRefused(String entries) throws IOException {
        DataFolder data = new DataFolder(folderWith(entries.split(" ")));

        assertThatCode(() -> BesuFolder.check(data)).doesNotThrowAnyException();
    }

    @Test
    void aStartThatFailedThereDoesNotMakeTheFolderGalatas() throws IOException {
        DataFolder data = new DataFolder(folderWith("DATABASE_METADATA.json", DataFolder.LOCK, "postgres/PG_VERSION"));

        assertThatThrownBy(() -> BesuFolder.check(data)).hasMessageContaining("Besu's data folder");
    }

    private Path folderWith(String... entries) throws IOException {
        Path data = folder.resolve("data");
        for (String entry : entries) {
            Files.createDirectories(data.resolve(entry).getParent());
            Files.createFile(data.resolve(entry));
        }
        return data;
    }

    private static List<Path> tree(Path root) throws IOException {
        try (Stream<Path> paths = Files.walk(root)) {
            return paths.sorted().toList();
        }
    }
}
