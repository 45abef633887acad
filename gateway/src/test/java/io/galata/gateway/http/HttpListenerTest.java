package io.galata.gateway.http;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;

import java.io.IOException;
import java.net.Socket;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CompletionStage;
import org.apache.pekko.actor.testkit.typed.javadsl.ActorTestKit;
import org.apache.pekko.http.javadsl.model.AttributeKeys;
import org.apache.pekko.http.javadsl.model.HttpRequest;
import org.apache.pekko.http.javadsl.model.HttpResponse;
import org.apache.pekko.http.javadsl.settings.ServerSettings;
import org.apache.pekko.stream.javadsl.Flow;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;

@Tag("slow")
class HttpListenerTest {
    private static final ActorTestKit KIT = ActorTestKit.create();
    private static final Duration LIMIT = Duration.ofSeconds(2);
    private static final String GET = "GET / HTTP/1.1\r\nHost: a\r\n\r\n";
    private static final String LONG_CALL = "GET /long HTTP/1.1\r\nHost: a\r\n\r\n";
    private static final String UPGRADE = "GET / HTTP/1.1\r\nHost: a\r\nConnection: Upgrade\r\nUpgrade: websocket\r\n"
            + "Sec-WebSocket-Version: 13\r\nSec-WebSocket-Key: AAAAAAAAAAAAAAAAAAAAAA==\r\n\r\n";

    /** The text "hi", under a mask of zeros. */
    private static final String FRAME = "\u0081\u0082\0\0\0\0hi";

    private final CompletableFuture<Boolean> called = new CompletableFuture<>();
    private final CompletableFuture<HttpResponse> longCall = new CompletableFuture<>();
    private final List<Socket> sockets = new ArrayList<>();
    private HttpListener listener;

    @AfterEach
    void close() throws IOException {
        for (Socket socket : sockets) {
            socket.close();
        }
        listener.close(Duration.ofMillis(100));
    }

    @AfterAll
    static void stop() {
        KIT.shutdownTestKit();
    }

    @Test
    void onlySlowHeadersAreCutOff() throws IOException {
        listen(16);
        Socket idle = expect(open(GET), "done");
        Socket webSocket = expect(send(expect(open(UPGRADE), "101 Switching"), FRAME), "hi");
        Socket waiting = open(LONG_CALL);
        Socket uploading = open("POST / HTTP/1.1\r\nHost: a\r\nContent-Length: 2\r\n\r\n1");
        Socket later = send(expect(open(GET), "done"), "GET / HTTP/1.1\r\nX: ");
        Socket pipelined = expect(open(GET + "GET / HTTP/1.1\r\nX: "), "done");

        for (Socket slow : List.of(open("GET / HTTP/1.1\r\nX: "), later, pipelined)) {
            await().atMost(LIMIT.multipliedBy(10)).until(() -> !takesAnotherByte(slow));
        }

        expect(send(idle, GET), "done");
        expect(send(webSocket, FRAME), "hi");
        expect(send(uploading, "2"), "done");
        longCall.complete(HttpResponse.create().withEntity("at last"));
        expect(waiting, "at last");
    }

    @Test
    void aConnectionOverTheLimitGetsThePlaceOfOneThatIsCutOff() throws IOException {
        listen(1);
        Socket slow = send(expect(open(GET), "done"), "GET / HTTP/1.1\r\nX: ");

        expect(open(GET), "done");

        await().atMost(LIMIT.dividedBy(2)).until(() -> !takesAnotherByte(slow));
    }

    @Test
    void anOpenWebSocketTakesNoPlace() throws IOException {
        listen(1);
        Socket webSocket = expect(open(UPGRADE), "101 Switching");

        expect(open(GET), "done");
        expect(send(webSocket, FRAME), "hi");
    }

    @Test
    void closingAnswersTheCallsThatOutlastIt() throws IOException {
        listen(16);
        Socket idle = expect(open(GET), "done");
        Socket waiting = open(LONG_CALL);
        await().until(called::isDone);

        listener.close(Duration.ofMillis(300));

        expect(waiting, "503");
        assertThat(idle.getInputStream().read()).isEqualTo(-1);
    }

    private void listen(int connections) {
        ServerSettings server =
                ServerSettings.create(KIT.system().classicSystem()).withMaxConnections(connections);
        HttpListener.Port port = new HttpListener.Port("test", "127.0.0.1", 0, server, "a setting", LIMIT);
        listener = HttpListener.bind(KIT.system(), port, this::serve)
                .toCompletableFuture()
                .join();
    }

    private CompletionStage<HttpResponse> serve(HttpRequest request) {
        if (request.getUri().path().equals("/long")) {
            called.complete(true);
            return longCall;
        }
        return request.entity()
                .toStrict(60_000, KIT.system())
                .thenApply(body -> request.getAttribute(AttributeKeys.webSocketUpgrade)
                        .map(upgrade -> upgrade.handleMessagesWith(Flow.create()))
                        .orElse(HttpResponse.create().withEntity("done")));
    }

    private Socket open(String text) throws IOException {
        Socket socket =
                new Socket(listener.address().getAddress(), listener.address().getPort());
        sockets.add(socket);
        socket.setSoTimeout(30_000);
        return send(socket, text);
    }

    private static Socket send(Socket socket, String text) throws IOException {
        socket.getOutputStream().write(text.getBytes(ISO_8859_1));
        return socket;
    }

    private static Socket expect(Socket socket, String text) throws IOException {
        StringBuilder read = new StringBuilder();
        while (read.indexOf(text) < 0) {
            int next = socket.getInputStream().read();
            assertThat(next).as("%s after %s", text, read).isNotNegative();
            read.append((char) next);
        }
        return socket;
    }

    private static boolean takesAnotherByte(Socket socket) {
        try {
            send(socket, "a");
            return true;
        } catch (IOException closed) {
            return false;
        }
    }
}
