package io.galata.node.cli;

import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.ObjectMapper;
import io.galata.ethereum.SharedData;
import io.galata.ethereum.bytes.Address;
import io.galata.ethereum.bytes.Hex;
import io.galata.node.setup.KeyFile;
import io.galata.node.setup.Settings;
import io.galata.node.setup.UserFiles;
import io.galata.protocol.Validators;
import io.galata.protocol.genesis.Genesis;
import java.io.IOException;
import java.net.URI;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.attribute.PosixFilePermissions;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;
import org.web3j.crypto.Keys;

/** The files that {@code init}, {@code key} and {@code certificate} write. ConsortiumTest runs them. */
class InitTest {
    /** The first two accounts of Hardhat's mnemonic. */
    private static final String FIRST = "0xf39Fd6e51aad88F6F4ce6aB8827279cffFb92266";

    private static final String SECOND = "0x70997970c51812dc3a010c7d01b50e0d17dc79c8";
    private static final String GENESIS =
            "\"genesis\": {\"config\": {\"ibft2\": {%s}}, \"gasLimit\": 9000000, \"difficulty\": 1, \"ExtraData\": \"0x\"}";

    @TempDir
    private Path folder;

    @Test
    void everyNodeHasAKeyOfTheGenesisAndNobodyElseCanReadIt() throws IOException {
        JsonNode summary = init("--validators", 5, "--chain-id", 77, "--json").json();

        List<Settings> nodes = Stream.of(0, 1, 2, 3, 4).map(this::settings).toList();
        assertThat(nodes.stream().map(node -> node.key().orElseThrow().address()))
                .containsExactlyInAnyOrderElementsOf(validators());
        assertThat(nodes.stream().map(node -> node.ports().rpc())).containsExactly(8545, 8546, 8547, 8548, 8549);
        assertThat(nodes.get(0).peer().peers()).hasSize(4).contains(URI.create("https://127.0.0.1:8749"));
        assertThat(summary.get("hash").asText())
                .isEqualTo(genesis().block().hash().toString());
        assertThat(genesis().config().chainId()).isEqualTo(77);
        for (Path file : files(out())) {
            if (Files.readString(file).matches("(?s).*PRIVATE KEY.*|0x\\p{XDigit}{64}\n|[-\\p{XDigit}]{36}")) {
                assertThat(PosixFilePermissions.toString(Files.getPosixFilePermissions(file)))
                        .as("%s", file)
                        .isEqualTo("rw-------");
            }
        }
    }

    @ParameterizedTest
    @CsvSource({"4, 7-validators", "7, 4-validators"})
    void theManifestsAreThoseInTheDeployFolder(int size, String otherSize) throws IOException {
        init("--validators", size).succeeded();

        Path deploy = Path.of("../deploy");
        List<Path> sources = Stream.concat(
                        files(deploy.resolve("base")).stream(), files(deploy.resolve("overlays")).stream())
                .filter(file -> !file.getParent().endsWith(otherSize))
                .toList();
        assertThat(sources).isNotEmpty();
        for (Path source : sources) {
            assertThat(out().resolve("kubernetes").resolve(deploy.relativize(source)))
                    .hasContent(Files.readString(source).replace("4-validators", size + "-validators"));
        }
    }

    @Test
    void aSecondRunChangesNothing() throws IOException {
        Files.createDirectory(out());
        init().succeeded();
        Path key = out().resolve("node-0/node.key");
        String before = Files.readString(key);
        List<Path> written = files(folder);

        init().refused("not an empty folder");
        Cli.run("key", "new", key).refused("never overwritten");
        Cli.run("certificate", "request", key.getParent()).refused("tls-key.pem is in the way");

        assertThat(key).hasContent(before);
        assertThat(files(folder)).isEqualTo(written);
    }

    @Test
    void aRequestThatCannotBeWrittenWholeLeavesNoKey() throws IOException {
        Path old = Files.writeString(folder.resolve("tls.csr"), "old");

        Cli.run("certificate", "request", folder).refused("tls.csr is in the way");

        assertThat(files(folder)).containsExactly(old);
    }

    @Test
    void membersAreNamedInAnyPublicWayAndGetNoKey() throws IOException {
        JsonNode third =
                Cli.run("key", "new", folder.resolve("third.key"), "--json").json();
        JsonNode fourth =
                Cli.run("key", "new", folder.resolve("fourth.key"), "--json").json();
        Path list = Files.writeString(
                folder.resolve("members.txt"),
                "# Banks\r\n\"%s@a.example\",\r\n\r\nenode://%s@[fd00::1]:30303?discport=0 // Besu's\r\n%s\r\n"
                        .formatted(
                                FIRST,
                                third.get("publicKey").asText().substring(2),
                                fourth.get("blsKey").asText()),
                StandardCharsets.UTF_16);

        init("--members", list, "--member", SECOND, "--host", "b.example,a.example")
                .succeeded();

        assertThat(validators())
                .containsExactlyInAnyOrder(
                        Address.fromHex(FIRST),
                        Address.fromHex(SECOND),
                        Address.fromHex(third.get("address").asText()),
                        KeyFile.read(folder.resolve("fourth.key"), Optional.empty())
                                .address());
        assertThat(settings(0).section("peer").getStringList("urls"))
                .containsExactly("a.example:8745", "[fd00::1]:8745", "a.example:8746");
        assertThat(files(out())).noneMatch(file -> file.toString().matches(".*(node.key|tls-key.pem|yaml)"));
    }

    @ParameterizedTest
    @CsvSource(
            delimiter = '|',
            value = {
                "--validators 0 | 1 to 100 validators",
                "--validators 101 | 1 to 100 validators",
                "--rpc-port 65200 | between 1 and 65535",
                "--chain-id 0 | at least 1",
                "--host a,b | which makes 4, not 2",
                "--host a,b,c,d:80 | without a port",
                "--host a,b,c,0.0.0.0 | not one host's name",
                "--host a,b,c,localhost | loopback",
                "--fund 0x12 | this has 2",
                "--member 0xF39Fd6e51aad88F6F4ce6aB8827279cffFb92266 | checksum",
                "--member 0x0000000000000000000000000000000000000000 | zero address",
                "--member " + SECOND + "," + SECOND + " | listed twice",
                "--validators 1 --member " + FIRST + "," + SECOND + " | fewer than the 2 members",
                "--members absent | no such file",
                "--validators 4 --operator-file x | does not go with"
            })
    void aMistakeIsNamedAndLeavesNothing(String arguments, String message) {
        init((Object[]) arguments.split(" ")).refused(message);

        assertThat(folder).isEmptyDirectory();
    }

    @Test
    void aPrivateKeyInTheListOfMembersIsRefusedAndNotShown() throws IOException {
        String secret = Hex.encode(Validators.keyOf("careless").secret());

        Cli run = init("--members", Files.writeString(folder.resolve("members"), FIRST + "\n" + secret));

        run.refused("line 2", "like a private key");
        assertThat(run.err()).doesNotContain(secret.substring(2, 20));
    }

    @ParameterizedTest
    @CsvSource({"hyperledger-labs__yui-ibc-solidity, 1, 2018", "sladage__cbs-besu-net-cfg, 4, 227"})
    void besusOperatorFilesGenerateKeys(String name, int count, int chainId) {
        init("--operator-file", operatorFile(name)).succeeded();

        assertThat(validators())
                .hasSize(count)
                .contains(settings(count - 1).key().orElseThrow().address());
        assertThat(genesis().config().chainId()).isEqualTo(chainId);
    }

    @Test
    void besusOperatorFileImportsPublicKeys() throws IOException {
        Path file = operatorFile("besu-eth__besu");
        init("--operator-file", file).succeeded();

        assertThat(validators())
                .containsExactlyInAnyOrderElementsOf(new ObjectMapper()
                        .readTree(file.toFile())
                        .at("/blockchain/nodes/keys")
                        .valueStream()
                        .map(key -> Address.fromHex(Keys.getAddress(key.asText())))
                        .toList());
        assertThat(out().resolve("node-0/node.key")).doesNotExist();
    }

    @Test
    void withTheSameValidatorsAnOperatorFileGivesBesusBlockZero() throws IOException {
        Path besus = SharedData.path("genesis/sladage__cbs-besu-net-cfg.json");
        Genesis expected = UserFiles.readGenesis(besus);
        List<String> keys = expected.block().header().extra().validators().stream()
                .map(key -> "\"" + key + "\"")
                .toList();
        String text = Files.readString(operatorFile("sladage__cbs-besu-net-cfg"))
                .replace("\"generate\": true", "\"keys\": " + keys);

        init("--operator-file", Files.writeString(folder.resolve("operator.json"), text))
                .succeeded();

        assertThat(genesis().block().hash()).isEqualTo(expected.block().hash());
    }

    @Test
    void anOperatorFileWithAShortMixHashIsRefused() {
        init("--operator-file", operatorFile("StrataNymph__strata-node")).refused("mixHash has 63 hex digits");

        assertThat(folder).isEmptyDirectory();
    }

    @Test
    void aggregateSignaturesGetTheirKeys() throws IOException {
        String genesis = GENESIS.formatted("\"profile\": \"compact\", \"aggregatesignatures\": true");
        String text =
                "{" + genesis + ", \"Blockchain\": {\"nodes\": {\"generate\": \"true\", \"count\": \"2\",}}} // Two";

        init("--operator-file", Files.writeString(folder.resolve("operator.json"), text))
                .succeeded();

        assertThat(genesis().config().consensus().blsKeys()).containsOnlyKeys(validators());
    }

    @Test
    void aNewNetworksSignaturesNameItsChain() throws IOException {
        init("--validators", 1).succeeded();

        assertThat(genesis().config().consensus().namesChain()).isTrue();
    }

    @ParameterizedTest
    @CsvSource(
            delimiter = '|',
            value = {
                "\"profile\": \"compact\" | 2",
                "\"profile\": \"compact\", \"CompactRevision\": 1 | 1",
                "\"profile\": \"classic\" | 1"
            })
    void aCompactOperatorFileGetsTheLatestRevisionUnlessItNamesOne(String keys, int revision) throws IOException {
        String text =
                "{" + GENESIS.formatted(keys) + ", \"blockchain\": {\"nodes\": {\"generate\": true, \"count\": 1}}}";

        init("--operator-file", Files.writeString(folder.resolve("operator.json"), text))
                .succeeded();

        assertThat(genesis().config().consensus().revision()).isEqualTo(revision);
    }

    @ParameterizedTest
    @ValueSource(
            strings = {
                "{}",
                "{\"generate\": true}",
                "{\"generate\": true, \"count\": 2.5}",
                "{\"generate\": false, \"count\": 4}",
                "{\"generate\": true, \"count\": 1, \"keys\": [\"" + SECOND + "\"]}",
                "{\"keys\": [\"0x12\"]}",
                "{\"keys\": \"" + SECOND + "\"}"
            })
    void anOperatorFileThatDoesNotSayWhoValidatesIsRefused(String nodes) throws IOException {
        String text = "{" + GENESIS.formatted("") + ", \"blockchain\": {\"nodes\": " + nodes + "}}";

        init("--operator-file", Files.writeString(folder.resolve("operator.json"), text))
                .refused("operator.json: blockchain.nodes");
    }

    @Test
    void signingNeedsARequestAndTheAuthoritysOwnKey() throws IOException {
        init().succeeded();
        Path request = folder.resolve("member/tls.csr");
        Cli.run("certificate", "request", request.getParent()).succeeded();

        Cli.run("certificate", "sign", out().resolve("ca.pem"), "--host", "a", "--network", out())
                .refused("cannot read the certificate request");
        Files.writeString(out().resolve("ca-key.pem"), Files.readString(request.resolveSibling("tls-key.pem")));
        Cli.run("certificate", "sign", request, "--host", "a", "--network", out())
                .refused("is not the key of ca.pem");
    }

    private Cli init(Object... arguments) {
        return Cli.run(Stream.concat(Stream.of("init", "--out", out()), Stream.of(arguments))
                .toArray());
    }

    private Path out() {
        return folder.resolve("network");
    }

    private Genesis genesis() {
        return UserFiles.readGenesis(out().resolve("genesis.json"));
    }

    private List<Address> validators() {
        return genesis().tip().tally().validators().members();
    }

    private Settings settings(int node) {
        return Settings.load(Optional.of(out().resolve("node-" + node + "/galata.conf")), Map.of());
    }

    private static Path operatorFile(String name) {
        return SharedData.path("genesis/" + name + ".ibftConfigFile.json");
    }

    private static List<Path> files(Path root) throws IOException {
        try (Stream<Path> paths = Files.walk(root)) {
            return paths.filter(Files::isRegularFile).sorted().toList();
        }
    }
}
