package io.galata.gateway.http;

import io.galata.sync.share.Warnings;
import java.net.InetSocketAddress;
import java.time.Duration;
import java.util.Map;
import java.util.Optional;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CompletionStage;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.atomic.AtomicInteger;
import org.apache.pekko.Done;
import org.apache.pekko.NotUsed;
import org.apache.pekko.actor.typed.ActorSystem;
import org.apache.pekko.http.javadsl.Http;
import org.apache.pekko.http.javadsl.model.HttpRequest;
import org.apache.pekko.http.javadsl.model.HttpResponse;
import org.apache.pekko.http.javadsl.settings.ServerSettings;
import org.apache.pekko.japi.function.Function;
import org.apache.pekko.stream.TLSProtocol.SessionBytes;
import org.apache.pekko.stream.TLSProtocol.SslTlsInbound;
import org.apache.pekko.stream.TLSProtocol.SslTlsOutbound;
import org.apache.pekko.stream.javadsl.BidiFlow;
import org.apache.pekko.stream.javadsl.Flow;
import org.apache.pekko.stream.javadsl.Sink;
import org.apache.pekko.stream.javadsl.TLSPlacebo;
import org.apache.pekko.stream.javadsl.Tcp;
import org.apache.pekko.util.ByteString;

/**
 * A port that speaks plain HTTP. It accepts the TCP connections itself, as Pekko HTTP's own listener shows nothing of a
 * request before its headers are complete, and so cannot limit how long they take.
 */
public final class HttpListener {
    /**
     * @param name for the log
     * @param connectionsSetting the setting behind {@code server}'s limit on connections
     */
    public record Port(
            String name,
            String host,
            int number,
            ServerSettings server,
            String connectionsSetting,
            Duration headLimit) {}

    private final ActorSystem<?> system;
    private final Port port;
    private final Function<HttpRequest, CompletionStage<HttpResponse>> handler;
    private final BidiFlow<HttpResponse, ByteString, ByteString, HttpRequest, NotUsed> http;
    private final ChunkRoom chunks;
    private final Warnings warnings = new Warnings(HttpListener.class);
    private final Map<HttpConnection, CompletableFuture<Done>> open = new ConcurrentHashMap<>();
    private final AtomicInteger counted = new AtomicInteger();
    private final CompletableFuture<Tcp.ServerBinding> binding = new CompletableFuture<>();

    private HttpListener(
            ActorSystem<?> system, Port port, Function<HttpRequest, CompletionStage<HttpResponse>> handler) {
        this.system = system;
        this.port = port;
        this.handler = handler;
        this.http = Http.get(system)
                .serverLayer(port.server())
                .atop(BidiFlow.fromFlows(
                        Flow.of(SslTlsOutbound.class),
                        Flow.of(SessionBytes.class).<SslTlsInbound>map(bytes -> bytes)))
                .atop(TLSPlacebo.getInstance());
        this.chunks = new ChunkRoom(Math.max(
                Runtime.getRuntime().maxMemory() / 16,
                2L * port.server().getParserSettings().getMaxChunkSize()));
    }

    /** The stage fails if the port cannot be bound. Each request has its caller's address as an attribute. */
    public static CompletionStage<HttpListener> bind(
            ActorSystem<?> system, Port port, Function<HttpRequest, CompletionStage<HttpResponse>> handler) {
        HttpListener listener = new HttpListener(system, port, handler);
        ServerSettings server = port.server();
        Optional<Duration> idle = Optional.of(server.getTimeouts().idleTimeout())
                .filter(timeout -> timeout.isFinite())
                .map(timeout -> Duration.ofMillis(timeout.toMillis()));
        return Tcp.get(system)
                .bind(port.host(), port.number(), server.getBacklog(), server.getSocketOptions(), false, idle)
                .mapAsyncUnordered(server.getMaxConnections(), listener::accept)
                .to(Sink.ignore())
                .run(system)
                .thenApply(bound -> {
                    listener.binding.complete(bound);
                    return listener;
                });
    }

    public InetSocketAddress address() {
        return binding.join().localAddress();
    }

    /** Blocks for at most three times the grace. Requests that are not answered within it get 503. */
    public void close(Duration grace) {
        await(binding.join().unbind(), grace);
        CompletableFuture<?> ended = CompletableFuture.allOf(open.values().toArray(CompletableFuture<?>[]::new));
        open.keySet().forEach(HttpConnection::finish);
        await(ended, grace);
        open.keySet().forEach(HttpConnection::giveUp);
        await(ended, grace);
    }

    /** The stage completes when the connection stops counting against the limit, which WebSockets would fill for good. */
    private CompletionStage<Integer> accept(Tcp.IncomingConnection socket) {
        String host = socket.remoteAddress().getAddress().getHostAddress();
        HttpConnection connection = new HttpConnection(
                system,
                socket,
                port.headLimit(),
                chunks.share(),
                why -> warnings.warn(host, () -> "The %s port cut off %s: %s".formatted(port.name(), host, why)));
        CompletableFuture<Done> ended = connection.run(http, handler).toCompletableFuture();
        open.put(connection, ended);
        if (counted.incrementAndGet() >= port.server().getMaxConnections()) {
            warnings.warn(
                    port,
                    () -> "The %s port has %d connections, so new ones wait (%s)"
                            .formatted(port.name(), port.server().getMaxConnections(), port.connectionsSetting()));
        }
        return connection
                .upgraded()
                .applyToEither(
                        ended.whenComplete((done, failure) -> open.remove(connection)),
                        done -> counted.decrementAndGet());
    }

    private static void await(CompletionStage<?> stage, Duration longest) {
        stage.handle((done, failure) -> true)
                .toCompletableFuture()
                .completeOnTimeout(false, longest.toMillis(), TimeUnit.MILLISECONDS)
                .join();
    }
}
