package io.galata.gateway.rpc;

import static java.util.Objects.requireNonNull;
import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import java.net.http.WebSocket;
import java.util.concurrent.BlockingQueue;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CompletionStage;
import java.util.concurrent.LinkedBlockingQueue;
import java.util.concurrent.TimeUnit;

/** A WebSocket client that keeps what it is sent, and can stop reading. */
final class TestSocket implements WebSocket.Listener, AutoCloseable {
    final CompletableFuture<Boolean> ended = new CompletableFuture<>();
    final BlockingQueue<JsonNode> received = new LinkedBlockingQueue<>();

    private final StringBuilder partial = new StringBuilder();
    private final WebSocket socket;
    private volatile boolean reading = true;

    TestSocket(TestNode node, String... header) {
        WebSocket.Builder builder = TestNode.HTTP.newWebSocketBuilder();
        if (header.length > 0) {
            builder.header(header[0], header[1]);
        }
        socket = builder.buildAsync(node.uri("ws"), this).join();
    }

    void send(String message) {
        socket.sendText(message, true).join();
    }

    JsonNode call(String method, Object... params) {
        send(TestNode.request(1, method, params));
        return next();
    }

    String subscribe(Object... params) {
        return call("eth_subscribe", params).get("result").asText();
    }

    JsonNode next() {
        try {
            return requireNonNull(received.poll(30, TimeUnit.SECONDS), "no message came");
        } catch (InterruptedException e) {
            throw new IllegalStateException(e);
        }
    }

    /** The next message, which must be a notification of this subscription. */
    JsonNode nextOf(String subscription) {
        JsonNode notification = next();
        assertThat(notification.at("/params/subscription").asText()).isEqualTo(subscription);
        return notification.at("/params/result");
    }

    void pause() {
        reading = false;
    }

    void resume() {
        reading = true;
        socket.request(1);
    }

    @Override
    public CompletionStage<?> onText(WebSocket from, CharSequence part, boolean last) {
        partial.append(part);
        if (last) {
            received.add(TestNode.parse(partial.toString()));
            partial.setLength(0);
        }
        if (reading) {
            from.request(1);
        }
        return null;
    }

    @Override
    public CompletionStage<?> onClose(WebSocket from, int status, String reason) {
        ended.complete(true);
        return null;
    }

    @Override
    public void onError(WebSocket from, Throwable error) {
        ended.complete(true);
    }

    @Override
    public void close() {
        socket.abort();
    }
}
