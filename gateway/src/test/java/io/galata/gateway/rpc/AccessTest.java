package io.galata.gateway.rpc;

import static io.galata.gateway.rpc.TestNode.errorOf;
import static io.galata.gateway.rpc.TestNode.request;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.io.IOException;
import java.net.InetAddress;
import java.net.Socket;
import java.net.http.HttpRequest;
import java.net.http.HttpResponse;
import java.net.http.WebSocketHandshakeException;
import java.nio.charset.StandardCharsets;
import java.util.List;
import org.junit.jupiter.api.Test;

/** Host and origin allow-lists, and the token. */
class AccessTest extends NodeTestBase {
    private static final String CHAIN_ID = request(1, "eth_chainId");
    private static final String DEBUG = request(1, "debug_getRawHeader", "0x0");

    @Test
    void listensOnLoopbackByDefault() {
        start("");
        assertThat(node.server.address().getAddress().isLoopbackAddress()).isTrue();
    }

    @Test
    void answersOnlyToKnownHostNames() throws IOException {
        start("allowed-hosts = [localhost, Node.Example.org]");
        for (String host : List.of("localhost:8545", "node.example.org", "192.0.2.1:80", "[::1]:8545")) {
            assertThat(statusWithHost(host)).as(host).isEqualTo("200");
        }
        for (String host : List.of("other.example.org", "localhost.example.org", "127.0.0.1.example.org")) {
            assertThat(statusWithHost(host)).as(host).isEqualTo("403");
        }
    }

    @Test
    void byDefaultOnlyLocalPagesAndWalletExtensionsMayCall() {
        start("");
        for (String origin : List.of("http://localhost:3000", "chrome-extension://abcdef")) {
            assertThat(node.post(CHAIN_ID, "Origin", origin).headers().firstValue("Access-Control-Allow-Origin"))
                    .contains(origin);
        }
        for (String origin : List.of("https://example.org", "http://localhost.example.org", "null")) {
            HttpResponse<String> response = node.post(CHAIN_ID, "Origin", origin);
            assertThat(response.statusCode()).isEqualTo(403);
            assertThat(response.body()).contains("allowed-origins");
            assertThatThrownBy(() -> new TestSocket(node, "Origin", origin))
                    .hasCauseInstanceOf(WebSocketHandshakeException.class);
        }
    }

    @Test
    void anAllowedPageGetsItsPreflightAndItsSocket() {
        start("allowed-origins = [\"https://example.org\"]");
        HttpRequest preflight = HttpRequest.newBuilder(node.uri("http"))
                .method("OPTIONS", HttpRequest.BodyPublishers.noBody())
                .headers("Origin", "https://example.org", "Access-Control-Request-Headers", "content-type")
                .build();

        assertThat(TestNode.HTTP
                        .sendAsync(preflight, HttpResponse.BodyHandlers.discarding())
                        .join()
                        .headers()
                        .map())
                .containsEntry("access-control-allow-origin", List.of("https://example.org"))
                .containsEntry("access-control-allow-headers", List.of("content-type"));
        try (TestSocket socket = new TestSocket(node, "Origin", "https://example.org")) {
            assertThat(socket.call("eth_chainId").get("result").asText()).isEqualTo("0x539");
            assertThat(errorOf(socket.call("debug_getRawHeader", "0x0"))).contains("Unauthorized");
        }
    }

    @Test
    void votingAndDebuggingThroughAProxyNeedTheToken() {
        start("token = sesame");
        String vote = request(1, "ibft_proposeValidatorVote", TestNode.BOB.address(), true);
        String discard = request(1, "ibft_discardValidatorVote", TestNode.BOB.address());
        for (String call : List.of(DEBUG, vote, discard)) {
            assertThat(errorOf(node.exchange(call, "X-Forwarded-For", "192.0.2.1")))
                    .startsWith("-40100");
            assertThat(errorOf(node.exchange(call, "X-Forwarded-For", "192.0.2.1", "Authorization", "Bearer sesam")))
                    .startsWith("-40100");
            assertThat(node.exchange(call, "X-Forwarded-For", "192.0.2.1", "Authorization", "Bearer sesame")
                            .has("result"))
                    .isTrue();
            assertThat(node.exchange(call).has("result")).isTrue();
        }
        assertThat(node.exchange(CHAIN_ID, "X-Forwarded-For", "192.0.2.1").has("result"))
                .isTrue();
    }

    @Test
    void withoutTrustInLoopbackItNeedsTheTokenToo() {
        start("token = sesame, trust-loopback = false");
        assertThat(errorOf(node.exchange(DEBUG))).startsWith("-40100").contains("trust-loopback");
        assertThat(node.exchange(DEBUG, "Authorization", "Bearer sesame").has("result"))
                .isTrue();
        assertThat(node.exchange(CHAIN_ID).has("result")).isTrue();
        try (TestSocket socket = new TestSocket(node)) {
            assertThat(errorOf(socket.call("debug_getRawHeader", "0x0"))).contains("Unauthorized");
        }
    }

    private String statusWithHost(String host) throws IOException {
        try (Socket socket = new Socket(
                InetAddress.getLoopbackAddress(), node.server.address().getPort())) {
            String head =
                    "POST / HTTP/1.1\r\nHost: %s\r\nContent-Length: %d\r\n\r\n".formatted(host, CHAIN_ID.length());
            socket.getOutputStream().write((head + CHAIN_ID).getBytes(StandardCharsets.UTF_8));
            return new String(socket.getInputStream().readNBytes(12), StandardCharsets.UTF_8).substring(9);
        }
    }
}
