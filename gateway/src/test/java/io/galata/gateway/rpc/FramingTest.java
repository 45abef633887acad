package io.galata.gateway.rpc;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import java.io.IOException;
import java.net.InetAddress;
import java.net.Socket;
import java.util.List;
import org.junit.jupiter.api.Test;

/** Chunks and text that are legal but unusual, or nearly legal. */
class FramingTest extends NodeTestBase {
    private static final String CALL = TestNode.request(1, "eth_chainId");

    @Test
    void aMalformedChunkSizeIsRefused() throws IOException {
        start("");
        assertThat(chunk("50", 0x50)).contains("0x539");
        assertThat(chunk("5 0", 0x50)).startsWith("HTTP/1.1 400").doesNotContain("0x539");
    }

    @Test
    void oneChunkMayBeAsLargeAsARequest() throws IOException {
        start("max-request-size = 2MiB");
        assertThat(chunk("200000", 2 << 20)).contains("0x539");
        assertThat(chunk("200001", CALL.length())).startsWith("HTTP/1.1 413").contains("max-request-size");
    }

    @Test
    void halfOfASurrogatePairComesBackAsItWasSent() {
        start("");
        for (String text : List.of("\\ud800", "a\\udc00\\ud800b", "\\ud83d\\ude00")) {
            JsonNode id = TestNode.parse('"' + text + '"');
            for (String rest : List.of(",\"method\":\"eth_chainId\"", ",\"method\":\"" + text + '"', "")) {
                JsonNode answer = node.exchange("{\"jsonrpc\":\"2.0\",\"id\":\"" + text + '"' + rest + "}");

                assertThat(answer.get("id")).isEqualTo(id);
                assertThat(answer.at("/error/code").asInt()).isIn(0, -32600, -32601);
            }
        }
    }

    private String chunk(String size, int length) throws IOException {
        try (Socket socket = new Socket(
                InetAddress.getLoopbackAddress(), node.server.address().getPort())) {
            socket.setSoTimeout(30_000);
            String head =
                    "POST / HTTP/1.1\r\nHost: localhost\r\nConnection: close\r\nTransfer-Encoding: chunked\r\n\r\n";
            String body = CALL + " ".repeat(length - CALL.length());
            socket.getOutputStream().write((head + size + "\r\n" + body + "\r\n0\r\n\r\n").getBytes(UTF_8));
            return new String(socket.getInputStream().readAllBytes(), UTF_8);
        }
    }
}
