package io.galata.sync.peer;

import io.galata.ethereum.bytes.Address;
import io.galata.ethereum.rlp.RlpReader;
import io.galata.sync.share.HeadDeadline;
import io.galata.sync.share.Room;
import io.galata.sync.share.Sender;
import io.galata.sync.share.Warnings;
import io.galata.sync.wire.Frame;
import io.galata.sync.wire.Status;
import io.galata.sync.wire.Timing;
import java.security.cert.Certificate;
import java.security.cert.X509Certificate;
import java.util.Optional;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CompletionStage;
import java.util.concurrent.TimeUnit;
import java.util.function.Function;
import javax.net.ssl.SSLEngine;
import org.apache.pekko.NotUsed;
import org.apache.pekko.actor.typed.ActorSystem;
import org.apache.pekko.http.javadsl.Http;
import org.apache.pekko.http.javadsl.model.ContentTypes;
import org.apache.pekko.http.javadsl.model.HttpEntities;
import org.apache.pekko.http.javadsl.model.HttpMethods;
import org.apache.pekko.http.javadsl.model.HttpRequest;
import org.apache.pekko.http.javadsl.model.HttpResponse;
import org.apache.pekko.http.javadsl.settings.ServerSettings;
import org.apache.pekko.stream.IgnoreComplete$;
import org.apache.pekko.stream.KillSwitches;
import org.apache.pekko.stream.SharedKillSwitch;
import org.apache.pekko.stream.StreamTcpException;
import org.apache.pekko.stream.TLSProtocol.SessionBytes;
import org.apache.pekko.stream.TLSProtocol.SslTlsInbound;
import org.apache.pekko.stream.TLSProtocol.SslTlsOutbound;
import org.apache.pekko.stream.javadsl.BidiFlow;
import org.apache.pekko.stream.javadsl.Flow;
import org.apache.pekko.stream.javadsl.Keep;
import org.apache.pekko.stream.javadsl.Sink;
import org.apache.pekko.stream.javadsl.Source;
import org.apache.pekko.stream.javadsl.TLS;
import org.apache.pekko.stream.javadsl.TLSPlacebo;
import org.apache.pekko.stream.javadsl.Tcp;
import org.apache.pekko.util.ByteString;
import org.jspecify.annotations.Nullable;

/**
 * The answering side of the peer channel: three POST routes that take and give RLP. It accepts the TCP connections itself,
 * as Pekko HTTP's own listener can neither tell whose they are nor close one.
 */
public final class PeerServer {
    static final String STATUS = "/v1/status";
    static final String FRAMES = "/v1/frames";
    static final String BLOCKS = "/v1/blocks";

    /** Marks a request whose frames are not the caller's own. */
    static final String RELAYED = "Galata-Relayed";

    /** A request that is refused fails with {@link IllegalArgumentException}. Any other failure means "busy". */
    public interface Handler {
        /** The node that a pass proves. Asked once for a connection. */
        default Optional<Address> holder(String pass) {
            return Optional.empty();
        }

        /** Whose share a request uses. Asked for each one. */
        default Sender senderOf(Caller caller, boolean relayed) {
            return caller.anonymous();
        }

        /** Answers with this node's own status frame. */
        CompletionStage<byte[]> status(Sender sender, byte[] frame);

        /** The caller is answered only when this completes, so an honest one never outruns the verifying of its frames. */
        CompletionStage<?> frame(Sender sender, byte[] frame);

        CompletionStage<byte[]> blocks(Sender sender, byte[] frame);
    }

    /**
     * A request up to this size takes no room, because a connection carries only one at a time. Most consensus messages
     * fit.
     */
    private static final int SMALL_BYTES = 16 << 10;

    private static final BidiFlow<SslTlsOutbound, ByteString, ByteString, SslTlsInbound, NotUsed> PLAINTEXT =
            BidiFlow.fromFlows(
                            Flow.of(SslTlsOutbound.class),
                            Flow.of(SessionBytes.class).<SslTlsInbound>map(bytes -> bytes))
                    .atop(TLSPlacebo.getInstance());

    private final ActorSystem<?> system;
    private final ServerSettings settings;
    private final @Nullable MutualTls tls;
    private final Handler handler;
    private final Connections connections = new Connections();
    private final Warnings warnings = new Warnings(PeerServer.class);
    private final Room requests =
            new Room("large requests", new Room.Limit(64, 32 << 20), new Room.Limit(1024, 64 << 20));
    private final Room answers =
            new Room("unread batches of blocks", new Room.Limit(16, 16 << 20), new Room.Limit(256, 64 << 20));

    private PeerServer(ActorSystem<?> system, @Nullable MutualTls tls, Handler handler) {
        this.system = system;
        this.settings = ServerSettings.create(system.classicSystem());
        this.tls = tls;
        this.handler = handler;
    }

    public static CompletionStage<Tcp.ServerBinding> bind(
            ActorSystem<?> system, String host, int port, @Nullable MutualTls tls, Handler handler) {
        PeerServer server = new PeerServer(system, tls, handler);
        ServerSettings settings = server.settings;
        return Tcp.get(system)
                .bind(
                        host,
                        port,
                        settings.getBacklog(),
                        settings.getSocketOptions(),
                        true,
                        Optional.of(Timing.IDLE_CONNECTION))
                .to(Sink.foreach(server::accept))
                .run(system);
    }

    private void accept(Tcp.IncomingConnection incoming) {
        Link link = new Link(incoming.remoteAddress().getAddress().getHostAddress());
        connections.opened(link, new Sender.Stranger(link.host));
        HeadDeadline deadline = new HeadDeadline(system, HeadDeadline.LIMIT, () -> cutOff(link));
        Flow<ByteString, ByteString, ?> http = Flow.of(HttpRequest.class)
                .mapAsync(1, request -> {
                    deadline.requestCame();
                    return serve(link, request);
                })
                .map(response -> {
                    deadline.answered();
                    return response;
                })
                .join(Http.get(system).serverLayer(settings).atop(link.security()));
        // The kill switch cuts both directions, as a caller can go on sending after this side has finished.
        deadline.watch()
                .via(link.killSwitch.flow())
                .via(http)
                .via(link.killSwitch.flow())
                .watchTermination(Keep.right())
                .join(incoming.flow())
                .run(system)
                .whenComplete((done, failure) -> connections.closed(link));
    }

    private void cutOff(Link link) {
        link.close();
        warnings.warn(
                link.host,
                () -> "The peer channel cut off %s: its TLS handshake or headers took over %d s"
                        .formatted(link.host, HeadDeadline.LIMIT.toSeconds()));
    }

    private CompletionStage<HttpResponse> serve(Link link, HttpRequest request) {
        Caller caller = link.caller(request);
        Sender sender = handler.senderOf(caller, request.getHeader(RELAYED).isPresent());
        connections.used(link, sender);
        return switch (request.method().equals(HttpMethods.POST)
                ? request.getUri().path()
                : "") {
            case STATUS ->
                read(
                        sender,
                        request,
                        Status.MAX_BYTES,
                        body -> handler.status(sender, body).thenApply(PeerServer::whole));
            case BLOCKS ->
                read(
                        sender,
                        request,
                        SMALL_BYTES,
                        body -> handler.blocks(sender, body).thenApply(batch -> inPieces(link, sender, batch)));
            case FRAMES ->
                read(
                        sender,
                        request,
                        Frame.MAX_BYTES + SMALL_BYTES,
                        body -> CompletableFuture.allOf(
                                        RlpReader.decode(body, in -> in.list(SendQueue.MAX_FRAMES, RlpReader::raw))
                                                .stream()
                                                .map(frame -> handler.frame(sender, frame)
                                                        .toCompletableFuture())
                                                .toArray(CompletableFuture<?>[]::new))
                                .thenApply(done -> whole(new byte[0])));
            default -> CompletableFuture.completedFuture(refusal(404, "this is a Galata peer channel, version 1"));
        };
    }

    private CompletionStage<HttpResponse> read(
            Sender sender, HttpRequest request, int limit, Function<byte[], CompletionStage<HttpResponse>> answer) {
        long length = request.entity().getContentLengthOption().orElse(Long.MAX_VALUE);
        if (length > limit) {
            return CompletableFuture.completedFuture(
                    refusal(413, "the body must state its length, of at most " + limit + " bytes"));
        }
        boolean isLarge = length > SMALL_BYTES;
        if (isLarge && !requests.take(sender, length)) {
            return CompletableFuture.completedFuture(busy());
        }
        return request.entity()
                .withSizeLimit(limit)
                .toStrict(Timing.forBody(length).toMillis(), limit, system)
                .thenCompose(body -> answer.apply(body.getData().toArray()))
                .whenComplete((response, failure) -> {
                    if (isLarge) {
                        requests.release(sender, length);
                    }
                })
                .exceptionally(failure -> failure.getCause() instanceof IllegalArgumentException refused
                        ? refusal(400, String.valueOf(refused.getMessage()))
                        : busy());
    }

    /** A batch counts against its asker until it has been read. One that is not read in time ends its connection. */
    @SuppressWarnings("FutureReturnValueIgnored") // It only gives the room back.
    private HttpResponse inPieces(Link link, Sender sender, byte[] batch) {
        if (batch.length <= Bodies.PIECE_BYTES) {
            return whole(batch);
        }
        if (!answers.take(sender, batch.length)) {
            return busy();
        }
        CompletableFuture<Boolean> ended = new CompletableFuture<>();
        ended.completeOnTimeout(false, Timing.forBody(batch.length).toMillis(), TimeUnit.MILLISECONDS)
                .thenAccept(inTime -> {
                    answers.release(sender, batch.length);
                    if (!inTime) {
                        link.close();
                    }
                });
        ByteString all = ByteString.fromArrayUnsafe(batch);
        Source<ByteString, ?> pieces = Source.range(0, batch.length - 1, Bodies.PIECE_BYTES)
                .map(from -> all.slice(from, from + Bodies.PIECE_BYTES))
                .watchTermination((none, done) -> done.handle((value, failure) -> ended.complete(true)));
        return HttpResponse.create()
                .withEntity(HttpEntities.create(ContentTypes.APPLICATION_OCTET_STREAM, batch.length, pieces));
    }

    private static HttpResponse whole(byte[] body) {
        return HttpResponse.create().withEntity(ByteString.fromArrayUnsafe(body));
    }

    private static HttpResponse busy() {
        return refusal(503, "busy");
    }

    private static HttpResponse refusal(int code, String reason) {
        return HttpResponse.create().withStatus(code).withEntity(reason);
    }

    private final class Link implements Connections.Connection {
        final String host;
        final SharedKillSwitch killSwitch = KillSwitches.shared("peer");

        private final @Nullable SSLEngine engine = tls == null ? null : tls.engine(false);
        private @Nullable Caller caller;

        Link(String host) {
            this.host = host;
        }

        BidiFlow<SslTlsOutbound, ByteString, ByteString, SslTlsInbound, NotUsed> security() {
            SSLEngine own = engine;
            return own == null ? PLAINTEXT : TLS.create(() -> own, IgnoreComplete$.MODULE$);
        }

        /** Who is calling. The first request settles it, so that a connection costs one signature check. */
        Caller caller(HttpRequest request) {
            if (caller == null) {
                Certificate certificate = engine == null ? null : MutualTls.certificateOf(engine.getSession());
                String name = certificate instanceof X509Certificate x509 ? MutualTls.nameOf(x509) : host;
                Optional<Address> node = request.getHeader(Passes.HEADER).flatMap(pass -> handler.holder(pass.value()));
                caller = new Caller(new Sender.Stranger(name), certificate, node.orElse(null));
            }
            return caller;
        }

        @Override
        public void close() {
            killSwitch.abort(new StreamTcpException("the connection is over a limit"));
        }
    }
}
