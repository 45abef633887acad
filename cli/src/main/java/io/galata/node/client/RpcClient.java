package io.galata.node.client;

import com.fasterxml.jackson.databind.JsonNode;
import java.io.IOException;
import java.net.URI;
import java.time.Duration;
import java.util.Comparator;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.OptionalLong;
import java.util.stream.IntStream;

/** A small, blocking JSON-RPC client for the command line. */
public final class RpcClient {
    public record Call(String method, List<?> params) {}

    private final JsonHttp http;

    public RpcClient(URI url, Duration timeout) {
        this(url, timeout, Optional.empty());
    }

    public RpcClient(URI url, Duration timeout, Optional<String> token) {
        this.http = new JsonHttp(url, timeout, token);
    }

    /** Gives up quickly, as a node on this machine that is slow to answer is most likely frozen. */
    public static RpcClient local(int port) {
        return new RpcClient(URI.create("http://127.0.0.1:" + port), Duration.ofSeconds(3));
    }

    public URI url() {
        return http.url();
    }

    /** The result. An error answer is an {@link IOException} too. */
    public JsonNode call(String method, Object... params) throws IOException {
        JsonNode answer = http.post(request(1, new Call(method, List.of(params))));
        if (!answer.has("result")) {
            throw new IOException(answer.path("error").path("message").asText("its answer is not JSON-RPC"));
        }
        return answer.get("result");
    }

    /** The whole answers, in the order of the calls. */
    public List<JsonNode> batch(List<Call> calls) throws IOException {
        JsonNode answers = http.post(IntStream.range(0, calls.size())
                .mapToObj(id -> request(id, calls.get(id)))
                .toList());
        if (!answers.isArray() || answers.size() != calls.size()) {
            throw new IOException(answers.path("error").path("message").asText("the batch was not answered in full"));
        }
        return answers.valueStream()
                .sorted(Comparator.comparingInt(answer -> answer.path("id").asInt()))
                .toList();
    }

    /** Empty if the node does not answer. */
    public OptionalLong head() {
        try {
            return OptionalLong.of(Long.decode(call("eth_blockNumber").asText()));
        } catch (IOException e) {
            return OptionalLong.empty();
        }
    }

    public JsonNode block(long number) throws IOException {
        return call("eth_getBlockByNumber", quantity(number), false);
    }

    public static String quantity(long number) {
        return "0x" + Long.toHexString(number);
    }

    private static Map<String, Object> request(int id, Call call) {
        return Map.of("jsonrpc", "2.0", "id", id, "method", call.method(), "params", call.params());
    }
}
