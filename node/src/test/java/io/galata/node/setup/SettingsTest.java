package io.galata.node.setup;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import com.typesafe.config.ConfigFactory;
import io.galata.ethereum.bytes.Address;
import io.galata.protocol.Validators;
import java.io.IOException;
import java.net.URI;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.regex.Pattern;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class SettingsTest {
    @TempDir
    private Path folder;

    @Test
    void flagsOverrideVariablesWhichOverrideTheFile() throws IOException {
        Path file = Files.writeString(
                folder.resolve("galata.conf"), "galata { rpc.port = 1000, peer.port = 2000, management.port = 3000 }");
        Map<String, String> environment = Map.of(
                "GALATA_RPC_PORT",
                "1001",
                "GALATA_PEER_PORT",
                "2001",
                "GALATA_PEER_URLS",
                "localhost:1, 127.0.0.2:2",
                "GALATA_SERVICE_HOST",
                "x");

        Settings settings = new Settings(ConfigSources.load(Optional.of(file), environment, Map.of("rpc.port", 1002)));

        assertThat(settings.ports()).isEqualTo(new Ports(1002, 3000, 2001, 1302, 1402));
        assertThat(settings.peer().peers())
                .containsExactly(URI.create("http://localhost:1"), URI.create("http://127.0.0.2:2"));
    }

    @Test
    void aTargetGasLimitIsOptionalAndMayBeHexAsInAGenesisFile() throws IOException {
        Optional<Path> file = Optional.of(
                Files.writeString(folder.resolve("galata.conf"), "galata.chain.target-gas-limit = 0x1fffffffffffff"));
        Map<String, String> variable = Map.of("GALATA_CHAIN_TARGET_GAS_LIMIT", "5000");

        assertThat(new Settings(ConfigSources.load(Optional.empty(), Map.of(), Map.of())).targetGasLimit())
                .isEmpty();
        assertThat(new Settings(ConfigSources.load(file, Map.of(), Map.of())).targetGasLimit())
                .hasValue((1L << 53) - 1);
        assertThat(new Settings(ConfigSources.load(file, variable, Map.of())).targetGasLimit())
                .hasValue(5000);
    }

    @ParameterizedTest
    @CsvSource({"4999", "0", "-30000000", "30M", "3.5e7", "9223372036854775808", "0x"})
    void aTargetGasLimitThatNoBlockCanHaveIsRefused(String value) {
        Settings settings = new Settings(
                ConfigSources.load(Optional.empty(), Map.of("GALATA_CHAIN_TARGET_GAS_LIMIT", value), Map.of()));

        assertThatThrownBy(settings::targetGasLimit)
                .hasMessageStartingWith("GALATA_CHAIN_TARGET_GAS_LIMIT: bad value for chain.target-gas-limit: " + value
                        + " is not a whole number from 5000");
    }

    @Test
    void aWindowsFileInAnyCaseMeansTheSameAndItsPathsStartFromIt() throws IOException {
        Path file = Files.writeString(
                folder.resolve("galata.conf"),
                "# mine\r\nGalata {\r\n  DATA = chain\r\n  Rpc.Port = 9000\r\n}\r\n",
                StandardCharsets.UTF_16);

        Settings settings = new Settings(ConfigSources.load(Optional.of(file), Map.of(), Map.of()));

        assertThat(settings.data()).isEqualTo(folder.resolve("chain"));
        assertThat(settings.ports().rpc()).isEqualTo(9000);
    }

    @ParameterizedTest
    @CsvSource(
            delimiter = '|',
            value = {
                "rpc.prot = 1 | galata.conf: 2: galata.rpc.prot is not a setting; the nearest is rpc.port,",
                "peers.url = [] | the nearest is peer.urls,",
                "min-gas-price = 1 | the nearest is pool.min-gas-price,",
                "rpc.port = many | galata.conf: 2: rpc.port has type STRING rather than NUMBER",
                "data = a, Data = b | is set twice",
                "peer.urls = [\"node\"] | galata.conf: 2: bad value for peer.urls",
                "peer.host = 0.0.0.0 | peer.advertised-host must say",
                "peer.advertised-host = node-0.example | would leave loopback unencrypted",
                "peer.urls = [\"node-1.example:8745\"] | would leave loopback unencrypted",
                "peer.tls.key = galata.conf | needs all of certificate, key and authority"
            })
    void whatIsWrongIsNamed(String line, String message) throws IOException {
        Path file = Files.writeString(folder.resolve("galata.conf"), "galata {\n" + line + "\n}");

        assertThatThrownBy(() -> new Settings(ConfigSources.load(Optional.of(file), Map.of(), Map.of())).peer())
                .hasMessageContaining(message);
    }

    @ParameterizedTest
    @CsvSource({
        "GALATA_RPC_PROT, GALATA_RPC_PORT",
        "GALATA_PEER_URL, GALATA_PEER_URLS",
        "GALATA_KEYS, GALATA_KEY",
        "GALATA_LOGLEVEL, GALATA_LOG_LEVEL",
        "GALATA_database_url, GALATA_DATABASE_URL"
    })
    void aMisspeltVariableIsRefusedWithTheNearestName(String typed, String meant) {
        assertThatThrownBy(() -> ConfigSources.load(Optional.empty(), Map.of(typed, "1"), Map.of()))
                .hasMessage(typed + " is not a setting; the nearest is " + meant);
    }

    @Test
    void theVariablesThatKubernetesMakesForServicesChangeNothing() {
        Map<String, String> environment = Map.of(
                "GALATA_PORT", "tcp://10.0.0.1:8545",
                "GALATA_RPC_PORT", "tcp://10.0.0.2:8545",
                "GALATA_PEER_PORT", "tcp://10.0.0.3:8745",
                "GALATA_RPC_PORT_8545_TCP_ADDR", "10.0.0.2",
                "GALATA_RPC_SERVICE_HOST", "10.0.0.2",
                "GALATA_RPC_SERVICE_PORT_HTTP", "8545",
                "GALATA_LOG_LEVEL", "DEBUG",
                "GALATA_HOME", "/opt/galata");

        assertThat(ConfigSources.load(Optional.empty(), environment, Map.of()))
                .isEqualTo(ConfigSources.load(Optional.empty(), Map.of(), Map.of()));
    }

    @Test
    void theDocsListEverySettingAndNoOther() throws IOException {
        String page = Files.readString(Path.of("../docs/manual/reference/configuration.md"));

        assertThat(Pattern.compile("(?m)^\\| `([^`]+)` \\|")
                        .matcher(page)
                        .results()
                        .map(row -> row.group(1)))
                .containsExactlyInAnyOrderElementsOf(
                        ConfigFactory.parseResources("reference.conf").getConfig("galata").entrySet().stream()
                                .map(Map.Entry::getKey)
                                .toList());
    }

    @Test
    void plaintextOffLoopbackMustBeAskedForByName() {
        Map<String, Object> flags = Map.of("peer.urls", List.of("node-1.example:8745"), "peer.allow-plaintext", true);

        assertThat(new Settings(ConfigSources.load(Optional.empty(), Map.of(), flags))
                        .peer()
                        .peers())
                .hasSize(1);
    }

    @Test
    void theAllowListFollowsItsFileAndSurvivesABadEdit() throws IOException {
        Address first = Validators.keyOf("first").address();
        Address second = Validators.keyOf("second").address();
        Path file = Files.writeString(folder.resolve("allowed"), first + " # the bank\n");
        AllowedPeers allowed = new AllowedPeers(file);
        assertThat(allowed).accepts(first).rejects(second);

        Files.writeString(file, second.toString().substring(2));
        allowed.reload();
        assertThat(allowed).accepts(second).rejects(first);

        Files.writeString(file, "oops");
        allowed.reload();
        assertThat(allowed).accepts(second);
    }
}
