package io.galata.node.cli;

import com.fasterxml.jackson.databind.JsonNode;
import io.galata.node.client.NodeUrl;
import io.galata.node.client.RpcClient;
import io.galata.node.setup.Addresses;
import io.galata.node.setup.Ports;
import io.galata.node.setup.RpcToken;
import io.galata.node.setup.Settings;
import io.galata.node.setup.UserError;
import io.galata.node.setup.UserFiles;
import java.io.IOException;
import java.net.URI;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;

@Command(
        name = "vote",
        description = "Has a validator vote on the validator set. A change needs more than half of them.",
        subcommands = {
            VoteCommand.Add.class,
            VoteCommand.Remove.class,
            VoteCommand.Discard.class,
            VoteCommand.Listing.class
        })
final class VoteCommand {
    @Command(name = "add", description = "Votes to make a node a validator.")
    static final class Add extends Ballot {
        @Option(
                names = "--bls-key",
                paramLabel = "HEX",
                description = "The candidate's, from galata key show, on a chain with aggregate signatures.")
        private @Nullable String blsKey;

        @Override
        public Integer call() {
            return vote(true, Optional.ofNullable(blsKey));
        }
    }

    @Command(name = "remove", description = "Votes to drop a validator.")
    static final class Remove extends Ballot {
        @Override
        public Integer call() {
            return vote(false, Optional.empty());
        }
    }

    @Command(name = "discard", description = "Stops casting a pending vote.")
    static final class Discard extends NodeCall {
        @Parameters(paramLabel = "ADDRESS")
        private String address = "";

        @Override
        public Integer call() {
            String subject = Addresses.parse(address).toString();
            ask("ibft_discardValidatorVote", subject);
            return report(Map.of("address", subject), List.of("This node has no pending vote on " + subject + " now."));
        }
    }

    @Command(name = "list", description = "Shows the validators, and this node's pending votes.")
    static final class Listing extends NodeCall {
        @Override
        public Integer call() {
            Map<String, String> votes = new LinkedHashMap<>();
            ask("ibft_getPendingVotes")
                    .properties()
                    .forEach(vote ->
                            votes.put(vote.getKey(), verb(vote.getValue().asBoolean())));
            List<String> validators = validators();
            List<String> lines = new ArrayList<>(rows("validators", validators));
            votes.forEach((subject, verb) -> lines.add(row(verb, subject)));
            if (votes.isEmpty()) {
                lines.add("This node has no pending votes.");
            }
            return report(Map.of("validators", validators, "votes", votes), lines);
        }
    }

    abstract static class Ballot extends NodeCall {
        /** @param pending false if the set is already as the vote would have it */
        record Outcome(String address, String vote, boolean pending, int majority) {}

        @Parameters(paramLabel = "ADDRESS")
        private String address = "";

        @Option(names = "--force", description = "Vote even if the new set's quorum is not in reach of this node.")
        private boolean force;

        final int vote(boolean add, Optional<String> blsKey) {
            String subject = Addresses.parse(address).toString();
            List<String> validators = validators();
            Outcome outcome =
                    new Outcome(subject, verb(add), validators.contains(subject) != add, validators.size() / 2 + 1);
            if (!outcome.pending()) {
                return report(
                        outcome,
                        List.of(subject + (add ? " is a validator already" : " is not a validator")
                                + ", so there is nothing to vote on."));
            }
            List<Object> params = new ArrayList<>(List.of(subject, add, force));
            blsKey.ifPresent(params::add);
            ask("ibft_proposeValidatorVote", params.toArray());
            return report(
                    outcome,
                    List.of("This node votes to %s %s in the blocks that it proposes. It takes %s of the %s validators."
                            .formatted(outcome.vote(), subject, outcome.majority(), validators.size())));
        }
    }

    abstract static class NodeCall extends ReportingCommand {
        @Option(
                names = {"--url", "--rpc", "--rpc-port"},
                paramLabel = "URL",
                description = "The node's JSON-RPC URL, HOST:PORT or port (default: ${DEFAULT-VALUE}).")
        private String url = "127.0.0.1:" + Ports.DEFAULT_RPC;

        @Option(
                names = "--token-file",
                paramLabel = "FILE",
                description = "The node's rpc.token (default: GALATA_RPC_TOKEN, or the token that a node of this user"
                        + " on this machine has made).")
        private @Nullable Path tokenFile;

        final List<String> validators() {
            return ask("ibft_getValidatorsByBlockNumber", "latest")
                    .valueStream()
                    .map(JsonNode::asText)
                    .toList();
        }

        final JsonNode ask(String method, Object... params) {
            URI place = NodeUrl.parse(url, Ports.DEFAULT_RPC);
            RpcClient node = new RpcClient(place, Duration.ofSeconds(30), token(place));
            try {
                return node.call(method, params);
            } catch (IOException e) {
                // The node speaks of its parameters, which are flags here.
                throw new UserError(NodeUrl.shown(place) + ": "
                        + UserError.describe(e)
                                .replace("true as a third parameter", "--force")
                                .replace("as a fourth parameter", "with --bls-key")
                                .replace("The fourth parameter", "--bls-key")
                                .replace("needs a bearer token", "needs a bearer token, from --token-file"));
            }
        }

        private Optional<String> token(URI place) {
            String token = tokenFile == null
                    ? tokenAtHand(place)
                    : UserFiles.readText(tokenFile, "the token file").strip();
            if (!token.matches("\\p{Print}*")) {
                throw new UserError("a token is one line of ASCII");
            }
            return Optional.of(token).filter(text -> !text.isEmpty());
        }

        private static String tokenAtHand(URI place) {
            Settings environment = Settings.load(Optional.empty(), Map.of());
            String given = environment.section("rpc").getString("token").strip();
            return given.isEmpty() ? RpcToken.of(place, environment).orElse("") : given;
        }
    }

    private static String verb(boolean add) {
        return add ? "add" : "remove";
    }
}
