package io.galata.node.init;

import io.galata.node.init.Roster.Seat;
import io.galata.node.setup.KeyFile;
import io.galata.protocol.genesis.Genesis;
import io.galata.sync.PeerSettings;
import java.math.BigInteger;
import java.nio.charset.StandardCharsets;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.Collectors;

/** Everything that {@code galata init} writes. docs/manual/consortium.md shows the folder. */
public final class NewNetwork {
    public record Summary(
            String folder,
            String hash,
            BigInteger chainId,
            List<NodeSummary> nodes,
            boolean kubernetes,
            List<String> warnings) {}

    public record NodeSummary(String name, String address, String peer, String config, boolean member) {}

    private static final String MEMBER_STEPS = """
            # This node's keys never leave you. In this folder:
            #   1. Put its key in node.key.
            #   2. Run `galata certificate request`, and send tls.csr to whoever ran `galata init`.
            #   3. They run `galata certificate sign tls.csr --host %s`, and send back tls.pem.
            """;

    private static final String CONFIG = """
            # Validator %s. docs/manual/reference/configuration.md lists the other settings.
            galata {
              genesis = "../genesis.json"
              data = data
              key = node.key
              rpc.port = %s
              peer {
                host = "%s"
                advertised-host = "%s"
                urls = [%s]
                tls { certificate = tls.pem, key = tls-key.pem, authority = "../ca.pem" }
              }
            }
            """;

    private final Roster roster;
    private final String genesisText;
    private final Genesis genesis;

    public NewNetwork(Roster roster, byte[] genesisFile, Genesis genesis) {
        this.roster = roster;
        this.genesisText = new String(genesisFile, StandardCharsets.UTF_8);
        this.genesis = genesis;
    }

    public Summary writeTo(Path folder) {
        NewFiles files = new NewFiles()
                .text("genesis.json", genesisText)
                .text(".gitignore", "*.key\n*-key.pem\n*password\n/node-*/data/\n");
        Authority authority = Authority.create();
        authority.addTo(files);
        List<NodeSummary> nodes = new ArrayList<>();
        for (Seat seat : roster.seats()) {
            String config = seat.name() + "/galata.conf";
            files.text(config, config(seat));
            seat.key().ifPresent(key -> {
                files.secret(seat.name() + "/node.key", KeyFile.text(key));
                authority.issue(files, seat.name(), List.of(seat.host()));
            });
            nodes.add(new NodeSummary(
                    seat.name(),
                    seat.validator().address().toString(),
                    seat.peer(),
                    folder.resolve(config).toString(),
                    seat.key().isEmpty()));
        }
        boolean kubernetes = !nodes.stream().allMatch(NodeSummary::member);
        if (kubernetes) {
            Manifests.addTo(files, roster, authority);
        }
        files.writeAs(folder);
        return new Summary(
                folder.toString(),
                genesis.block().hash().toString(),
                genesis.config().chainId(),
                nodes,
                kubernetes,
                warnings());
    }

    private String config(Seat seat) {
        String peers = roster.seats().stream()
                .filter(other -> !other.equals(seat))
                .map(other -> '"' + other.peer() + '"')
                .collect(Collectors.joining(", "));
        String everywhere = seat.host().contains(":") ? "::" : "0.0.0.0";
        String bind = PeerSettings.isLoopback(seat.host()) ? seat.host() : everywhere;
        return (seat.key().isPresent() ? "" : MEMBER_STEPS.formatted(seat.host()))
                + CONFIG.formatted(seat.validator().address(), seat.rpcPort(), bind, seat.host(), peers);
    }

    private List<String> warnings() {
        List<String> warnings = new ArrayList<>();
        genesis.warnings().forEach(warning -> warnings.add("genesis.json: " + warning));
        if (roster.validators().faultsTolerated() == 0) {
            warnings.add("it takes four validators to tolerate a Byzantine one");
        }
        return warnings;
    }
}
