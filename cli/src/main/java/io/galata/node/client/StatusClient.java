package io.galata.node.client;

import com.fasterxml.jackson.databind.JsonNode;
import io.galata.node.setup.Ports;
import io.galata.node.setup.UserError;
import java.io.IOException;
import java.net.URI;
import java.time.Duration;
import java.util.Optional;

/** Fetches a node's {@code /status}, given either its management URL or its JSON-RPC one. */
public final class StatusClient {
    private static final Duration TIMEOUT = Duration.ofSeconds(10);

    private StatusClient() {}

    public static JsonNode fetch(URI url) {
        try {
            JsonNode answer = get(url);
            if (isStatus(answer)) {
                return answer;
            }
            if (url.getPort() < 0 || new RpcClient(url, TIMEOUT).head().isEmpty()) {
                throw new IOException("it is not a Galata node's management port");
            }
            return besideRpc(url);
        } catch (IOException e) {
            throw new UserError("no status from " + NodeUrl.shown(url), e);
        }
    }

    private static JsonNode besideRpc(URI rpc) {
        URI management = NodeUrl.withPort(rpc, Ports.from(rpc.getPort()).management());
        try {
            JsonNode answer = get(management);
            if (!isStatus(answer)) {
                throw new IOException("something else answers there");
            }
            return answer;
        } catch (IOException e) {
            throw new UserError(
                    NodeUrl.shown(rpc) + " is JSON-RPC; give the node's management URL, which is not the usual "
                            + management,
                    e);
        }
    }

    private static JsonNode get(URI url) throws IOException {
        String path = url.getRawPath().replaceFirst("(/status)?/*$", "") + "/status";
        return new JsonHttp(url.resolve(path), TIMEOUT, Optional.empty()).get();
    }

    private static boolean isStatus(JsonNode answer) {
        return answer.has("halted");
    }
}
