package io.galata.node.cli;

import static io.galata.node.Chains.eventually;
import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import io.galata.ethereum.bytes.Address;
import io.galata.node.Chains;
import io.galata.node.PortRange;
import io.galata.node.runtime.Node;
import io.galata.node.setup.Ports;
import io.galata.node.setup.Resources;
import io.galata.node.setup.Settings;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Map;
import java.util.Optional;
import java.util.concurrent.CompletableFuture;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** A founder and a member that keeps its keys, through the commands of docs/manual/consortium.md. */
class ConsortiumTest {
    private static final String STRANGER = "0x70997970c51812dc3a010c7d01b50e0d17dc79c8";

    @TempDir
    private Path folder;

    @Test
    void theyFoundANetworkVoteAndAreToldWhyItHalts() throws IOException {
        try (Resources running = new Resources()) {
            int port = running.add(PortRange.claim()).first();
            Path network = folder.resolve("network");
            Path members = network.resolve("node-1");
            String member = Cli.run("key", "new", folder.resolve("node.key"))
                    .succeeded()
                    .lastLine();
            Cli.run("init", "--out", network, "--validators", 2, "--member", member, "--rpc-port", port)
                    .succeeded();
            Files.move(folder.resolve("node.key"), members.resolve("node.key"));
            JsonNode request =
                    Cli.run("certificate", "request", members, "--json").json();
            JsonNode answer = Cli.run(
                            "certificate",
                            "sign",
                            members.resolve("tls.csr"),
                            "--host",
                            "127.0.0.1",
                            "--network",
                            network,
                            "--json")
                    .json();
            assertThat(answer.get("fingerprint")).isEqualTo(request.get("fingerprint"));

            Node founder = running.add(start(network.resolve("node-0")));
            Node second = running.add(start(members));
            Chains.growToProposalBy(Chains.rpc(port), Address.fromHex(member));

            votes(port, founder.backend().self());
            for (Object url : new Object[] {
                port,
                "localhost:" + port,
                "http://127.0.0.1:" + Ports.from(port).management() + "/"
            }) {
                assertThat(Cli.run("status", url, "--json")
                                .json()
                                .get("address")
                                .asText())
                        .isEqualTo(founder.backend().self().toString());
            }

            second.close();
            String halted = eventually()
                    .until(() -> Cli.run("status", port).succeeded().out(), text -> text.startsWith("HALTED"));
            assertThat(halted).contains("silent      " + member, "needed      1 more");
            Cli.run("status", port + 1).refused("no status from", "nothing answers");
            Cli.run("vote", "list", "--url", port + 1).refused("nothing answers");
        }
    }

    @Test
    void aMistypedUrlOrAddressIsRefusedBeforeAnyCall() {
        Cli.run("status", "ftp://127.0.0.1:1").refused("is not an HTTP URL");
        Cli.run("status", "99999").refused("is not an HTTP URL");
        Cli.run("vote", "add", "0x12", "--url", "ftp://127.0.0.1:1").refused("40 hex digits");
    }

    /** One vote of two changes nothing, so it stays pending. */
    private static void votes(int port, Address founder) throws IOException {
        Cli.run("vote", "add", STRANGER, "--url", port).succeeded();
        Cli.run("vote", "remove", founder, "--url", port, "--force").succeeded();
        assertThat(Cli.run("vote", "add", founder, "--url", port).succeeded().out())
                .contains("a validator already");
        Cli.run("vote", "add", STRANGER, "--bls-key", "0x12", "--url", port).refused("--bls-key is not the BLS key");
        JsonNode listed = Cli.run("vote", "list", "--url", port, "--json").json();
        assertThat(listed.get("validators")).hasSize(2);
        assertThat(listed.at("/votes/" + STRANGER).asText()).isEqualTo("add");
        assertThat(listed.at("/votes/" + founder).asText()).isEqualTo("remove");

        Cli.run("vote", "discard", STRANGER, "--url", port).succeeded();
        assertThat(Cli.run("vote", "list", "--url", port).succeeded().out())
                .contains("remove      " + founder)
                .doesNotContain(STRANGER);
    }

    private static Node start(Path node) {
        return Node.start(Settings.load(Optional.of(node.resolve("galata.conf")), Map.of()), new CompletableFuture<>());
    }
}
