package io.galata.node.cli;

import com.fasterxml.jackson.databind.JsonNode;
import io.galata.node.client.NodeUrl;
import io.galata.node.client.StatusClient;
import io.galata.node.setup.Ports;
import java.time.Instant;
import java.util.ArrayList;
import java.util.List;
import java.util.Objects;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;

@Command(name = "status", description = "Says how a node and its chain are, and why if the chain is halted.")
final class StatusCommand extends ReportingCommand {
    private static final int DEFAULT_PORT = Ports.from(Ports.DEFAULT_RPC).management();

    @Parameters(
            paramLabel = "URL",
            arity = "0..1",
            description = "The node's management or JSON-RPC URL, HOST:PORT or port (default: ${DEFAULT-VALUE}).")
    private String url = "127.0.0.1:" + DEFAULT_PORT;

    @Option(
            names = {"--url", "--rpc", "--rpc-port"},
            paramLabel = "URL",
            description = "The same, as galata vote takes it.")
    private @Nullable String flag;

    @Override
    public Integer call() {
        JsonNode status = StatusClient.fetch(NodeUrl.parse(Objects.requireNonNullElse(flag, url), DEFAULT_PORT));
        return report(status, describe(status));
    }

    private static List<String> describe(JsonNode status) {
        JsonNode head = status.path("head");
        boolean halted = status.path("halted").asBoolean();
        List<String> lines = new ArrayList<>(List.of(
                row(halted ? "HALTED" : "status", status.path("reason").asText()),
                row(
                        "node",
                        "%s, %s, %s, %s"
                                .formatted(
                                        status.path("address").asText(),
                                        status.path("validator").asBoolean() ? "a validator" : "not a validator",
                                        status.path("ready").asBoolean() ? "ready" : "not ready",
                                        status.path("state").asText())),
                row(
                        "head",
                        "%s at %s, %s"
                                .formatted(
                                        head.path("number"),
                                        Instant.ofEpochSecond(
                                                head.path("timestamp").asLong()),
                                        head.path("hash").asText())),
                row("consensus", "height " + status.path("height") + ", round " + status.path("round")),
                row("peers", status.path("peers")),
                row("validators", status.path("validators").size() + ", with a quorum of " + status.path("quorum"))));
        lines.addAll(rows(
                "silent",
                status.path("silent").valueStream().map(JsonNode::asText).toList()));
        if (status.path("needed").asInt() > 0) {
            lines.add(row("needed", status.path("needed") + " more"));
        }
        lines.addAll(rows(
                "EVIDENCE",
                status.path("evidence")
                        .valueStream()
                        .map(StatusCommand::doubleSigning)
                        .toList()));
        return lines;
    }

    private static String doubleSigning(JsonNode proof) {
        long times = proof.path("times").asLong();
        return "%s signed twice at height %s%s; /validators has the proof"
                .formatted(
                        proof.path("validator").asText(),
                        proof.path("height"),
                        times > 1 ? ", and at " + (times - 1) + " more" : "");
    }
}
