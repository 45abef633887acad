package io.galata.node.setup;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class IgnoredSettingsTest {
    @TempDir
    private Path folder;

    @ParameterizedTest
    @CsvSource(delimiter = '|', textBlock = """
            database.password = secret                       | database.password has no effect without database.url
            database { url = x, embedded-port = 1 }          | database.embedded-port has no effect
            key-password-file = x                            | this is a standard node
            key = node.key, key-password-file = x            | the key file is not encrypted
            chain.target-gas-limit = 9000                    | chain.target-gas-limit has no effect without key
            peer { pub-sub = off, cluster-port = 1 }         | peer.cluster-port has no effect
            peer { tls.certificate = x, allow-plaintext = on } | peer.allow-plaintext has no effect
            key = null                                       | key is null, so its default holds
            include "absent.conf"                            | finds nothing
            """)
    void aSettingWithoutEffectIsNamed(String text, String warning) throws IOException {
        assertThat(warnings(text, Map.of()))
                .singleElement()
                .asString()
                .contains(warning)
                .doesNotContain("secret");
    }

    @ParameterizedTest
    @CsvSource(delimiter = '|', textBlock = """
            galata_rpc_port  | 1     | galata_rpc_port has no effect
            GALATA_KEY       | ''    | erases the configuration file's key
            GALATA_LOG_LEVEL | quiet | falls back on DEBUG
            GALATA_COLOUR    | 1     | is not a setting
            BESU_DATA_PATH   | x     | Besu's variables have no effect: BESU_DATA_PATH
            """)
    void aVariableWithoutEffectIsNamed(String name, String value, String warning) throws IOException {
        assertThat(warnings("key = node.key", Map.of(name, value)))
                .singleElement()
                .asString()
                .contains(warning);
    }

    @Test
    void settingsThatWorkGetNoWarning() throws IOException {
        Path more = Files.writeString(folder.resolve("more.conf"), "database { url = x, user = y }");
        String text = "key = node.key\ninclude file(\"" + more + "\")";

        assertThat(warnings(text, Map.of("GALATA_LOG_LEVEL", "debug", "GALATA_RPC_TOKEN", "", "BESU_HOME", "/")))
                .isEmpty();
    }

    private List<String> warnings(String text, Map<String, String> environment) throws IOException {
        KeyFile.create(folder.resolve("node.key"));
        Path file = Files.writeString(folder.resolve("galata.conf"), text);
        List<String> warnings = new ArrayList<>();
        Settings settings = new Settings(ConfigSources.load(Optional.of(file), environment, Map.of(), warnings::add));
        warnings.addAll(IgnoredSettings.of(settings));
        return warnings;
    }
}
