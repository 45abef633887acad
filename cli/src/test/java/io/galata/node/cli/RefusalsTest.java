package io.galata.node.cli;

import static org.assertj.core.api.Assertions.assertThat;

import io.galata.node.Chains;
import io.galata.node.PortRange;
import io.galata.node.TestDevnet;
import io.galata.node.setup.KeyFile;
import io.galata.protocol.BesuChain;
import java.io.IOException;
import java.net.InetAddress;
import java.net.ServerSocket;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Optional;
import java.util.OptionalInt;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** Each mistake gets one clear line and a non-zero exit, and costs the chain nothing. */
class RefusalsTest {
    private final PortRange ports = PortRange.claim();

    @TempDir
    private Path folder;

    @AfterEach
    void releasePorts() throws IOException {
        ports.close();
    }

    @ParameterizedTest
    @CsvSource({"2, JSON-RPC", "101, management", "203, the peer channel", "300, pub-sub"})
    void aTakenPortIsNamedBeforeAnyKeyIsMade(int offset, String purpose) throws IOException {
        try (ServerSocket taken = new ServerSocket(ports.first() + offset, 1, InetAddress.getLoopbackAddress())) {
            Cli.run("devnet", "--data", folder, "--rpc-port", ports.first())
                    .refused("port " + taken.getLocalPort(), purpose);
        }
        assertThat(folder.resolve("keys")).doesNotExist();
    }

    @Test
    void anUnreachableDatabaseIsNamedWithoutItsPassword() throws IOException {
        String url = "jdbc:postgresql://127.0.0.1:" + (ports.first() + 450) + "/galata";
        Files.write(folder.resolve("genesis.json"), new BesuChain("prague").file("genesis.json"));
        Path config = Files.writeString(
                folder.resolve("galata.conf"),
                "galata { genesis = genesis.json, data = data, database.url = \"" + url + "?password=hunter2\" }");

        Cli run = Cli.run("node", "--config", config, "--rpc-port", ports.first());

        run.refused("cannot use the database " + url, "refused");
        assertThat(run.err()).doesNotContain("hunter2");
    }

    @Test
    void mistakesInTheArgumentsAreOneLine() throws IOException {
        Path genesis = Files.write(folder.resolve("besu.json"), new BesuChain("prague").file("genesis.json"));

        Cli.run("devnet", "--validators", "0", "--data", folder).refused("1 to 100 nodes");
        Cli.run("devnet", "--validators", "many").refused("--validators");
        Cli.run("devnet", "--data", folder, "--genesis", genesis, "--rpc-port", ports.first())
                .refused("needs its validators' keys");
        Cli.run("node", "--genesis", genesis).refused("--data DIR");
        Cli.run("node", "--genesis", folder.resolve("absent.json"), "--data", folder)
                .refused("absent.json", "no such file");
        Cli.run("export", "--data", folder, folder.resolve("out.rlp")).refused("there is no chain in");
    }

    @Test
    void aChainOutlivesEveryAttemptToRunItWrongly() throws IOException {
        Path data = folder.resolve("devnet");
        Path config = data.resolve("node-0/galata.conf");
        Path key = data.resolve("keys/node-0.key");
        List<String> before;
        try (TestDevnet network = new TestDevnet(data, 1)) {
            before = Chains.hashesAndRoots(network.rpc(0), Chains.growTo(network.rpc(0), 2));
            Cli.run("devnet", "--data", data, "--rpc-port", ports.first()).refused(data.toString(), "in use");
            Cli.run("node", "--config", config, "--rpc-port", ports.first()).refused("node-0", "in use");
        }
        String genesis = Files.readString(data.resolve("genesis.json"));
        Path other = Files.write(folder.resolve("other.json"), new BesuChain("prague").file("genesis.json"));
        Path slower = Files.writeString(
                folder.resolve("slower.json"),
                genesis.replace("\"blockperiodmilliseconds\": 0", "\"blockperiodmilliseconds\": 2"));
        KeyFile.create(folder.resolve("other.key"));

        Cli.run("devnet", "--data", data, "--rpc-port", ports.first(), "--genesis", other)
                .refused("is not the stored chain's genesis");
        Cli.run("devnet", "--data", data, "--rpc-port", ports.first(), "--genesis", slower)
                .refused("blockperiodmilliseconds was 0 and is now 2");
        Cli.run("node", "--config", config, "--genesis", other).refused("is not the stored chain's genesis");
        Cli.run("node", "--config", config, "--key", folder.resolve("other.key"))
                .refused("this node's key was", "--change-key");
        Cli.run("node", "--data", data.resolve("node-0"), "--rpc-port", ports.first())
                .refused("now it has none");
        Files.move(key, folder.resolve("moved.key"));
        Cli.run("devnet", "--data", data, "--rpc-port", ports.first()).refused("cannot read the key file");
        Cli.run("node", "--config", config).refused("cannot read the key file");
        assertThat(key).doesNotExist();
        assertThat(data.resolve("genesis.json")).hasContent(genesis);

        Files.move(folder.resolve("moved.key"), key);
        Path later = Files.writeString(
                folder.resolve("later.json"),
                genesis.replace(
                        "\"zeroBaseFee\"",
                        "\"transitions\": {\"ibft2\": [{\"block\": 9999999999, \"blockperiodseconds\": 2}]}, \"zeroBaseFee\""));
        try (TestDevnet network = new TestDevnet(data, OptionalInt.empty(), Optional.of(later), List.of())) {
            assertThat(Chains.hashesAndRoots(network.rpc(0), Chains.growTo(network.rpc(0), before.size() + 1)))
                    .startsWith(before.toArray(String[]::new));
        }
    }
}
