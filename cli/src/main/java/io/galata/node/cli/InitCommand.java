package io.galata.node.cli;

import io.galata.node.devnet.NewGenesis;
import io.galata.node.init.Member;
import io.galata.node.init.NewNetwork;
import io.galata.node.init.OperatorFile;
import io.galata.node.init.Roster;
import io.galata.node.setup.Addresses;
import io.galata.node.setup.Ports;
import io.galata.node.setup.UserError;
import io.galata.node.setup.UserFiles;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Objects;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Option;

@Command(
        name = "init",
        description = "Writes a new network: keys, TLS certificates, genesis, a configuration for each node,"
                + " and Kubernetes manifests. It overwrites nothing.")
final class InitCommand extends ReportingCommand {
    static final String DEFAULT_FOLDER = "network";
    private static final int DEFAULT_VALIDATORS = 4;

    @Option(
            names = "--validators",
            paramLabel = "N",
            description = "How many in all (default: the members, or 4). A key is made for each that is no member.")
    private @Nullable Integer validators;

    @Option(
            names = "--member",
            paramLabel = "ADDRESS[@HOST],...",
            split = ",",
            hideParamSyntax = true,
            arity = "1..*",
            description = "A validator that keeps its own key: its address, public key, BLS key or enode URL.")
    private List<String> members = new ArrayList<>();

    @Option(names = "--members", paramLabel = "FILE", description = "A list of such members.")
    private @Nullable Path membersFile;

    @Option(
            names = "--operator-file",
            paramLabel = "FILE",
            description = "Besu's ibftConfigFile.json, which gives both the genesis and the validators.")
    private @Nullable Path operatorFile;

    @Option(
            names = "--host",
            paramLabel = "NAME,...",
            split = ",",
            hideParamSyntax = true,
            description = "Where each node runs that has no @HOST, in order (default: all on this machine).")
    private List<String> hosts = new ArrayList<>();

    @Option(
            names = "--rpc-port",
            paramLabel = "P",
            description = "Of the first node on each host; the other ports follow (default: ${DEFAULT-VALUE}).")
    private int rpcPort = Ports.DEFAULT_RPC;

    @Option(names = "--chain-id", paramLabel = "ID", description = "Default: 1337. Give a lasting network its own.")
    private @Nullable Long chainId;

    @Option(
            names = "--fund",
            paramLabel = "ADDRESS,...",
            split = ",",
            hideParamSyntax = true,
            description = "Starts with a million ether.")
    private List<String> funded = new ArrayList<>();

    @Option(names = "--out", paramLabel = "DIR", description = "A new or empty folder (default: ${DEFAULT-VALUE}).")
    private Path folder = Path.of(DEFAULT_FOLDER);

    @Override
    public Integer call() {
        NewNetwork.Summary network = (operatorFile == null ? fromFlags() : from(operatorFile)).writeTo(folder);
        List<String> lines = new ArrayList<>(List.of(
                row("folder", network.folder()), row("genesis", network.hash() + ", chain id " + network.chainId())));
        network.nodes()
                .forEach(node -> lines.add(
                        row(node.name(), node.address() + " at " + node.peer() + (node.member() ? ", a member" : ""))));
        lines.addAll(rows("warning", network.warnings()));
        lines.add("");
        lines.add(
                "Run a node:     galata node --config " + network.nodes().get(0).config());
        if (network.kubernetes()) {
            lines.add("On Kubernetes:  kubectl apply -k " + network.folder());
        }
        if (network.nodes().stream().anyMatch(NewNetwork.NodeSummary::member)) {
            lines.add(
                    "Send each member genesis.json, ca.pem and its folder, whose galata.conf says what is left to do.");
        }
        lines.add("No node needs ca-key.pem, which admits new peers: keep it somewhere safe.");
        return report(network, lines);
    }

    private NewNetwork fromFlags() {
        List<Member> all = new ArrayList<>(members.stream().map(Member::parse).toList());
        if (membersFile != null) {
            all.addAll(Addresses.readList(membersFile, "the list of members", Member::parse));
            if (all.size() == members.size()) {
                throw new UserError(membersFile + " names no member");
            }
        }
        if (chainId != null && chainId < 1) {
            throw new UserError("--chain-id must be at least 1");
        }
        int size = Objects.requireNonNullElse(validators, all.isEmpty() ? DEFAULT_VALIDATORS : all.size());
        Roster roster = Roster.of(size, all, hosts, rpcPort);
        byte[] genesis = NewGenesis.of(
                Objects.requireNonNullElse(chainId, NewGenesis.DEFAULT_CHAIN_ID),
                roster.validators(),
                funded.stream().map(Addresses::parse).distinct().toList());
        return new NewNetwork(roster, genesis, UserFiles.parseGenesis(Path.of("genesis.json"), genesis));
    }

    private NewNetwork from(Path file) {
        if (validators != null || !members.isEmpty() || membersFile != null || chainId != null || !funded.isEmpty()) {
            throw new UserError("--operator-file gives the validators and the genesis, so it does not go with"
                    + " --validators, --member, --members, --chain-id or --fund");
        }
        return new OperatorFile(file).network(hosts, rpcPort);
    }
}
