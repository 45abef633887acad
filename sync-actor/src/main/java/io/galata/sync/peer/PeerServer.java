package io.galata.sync.peer;

import io.galata.ethereum.rlp.RlpReader;
import io.galata.sync.wire.Frame;
import io.galata.sync.wire.Status;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CompletionStage;
import java.util.concurrent.Semaphore;
import java.util.function.Function;
import org.apache.pekko.actor.typed.ActorSystem;
import org.apache.pekko.http.javadsl.ConnectionContext;
import org.apache.pekko.http.javadsl.Http;
import org.apache.pekko.http.javadsl.ServerBinding;
import org.apache.pekko.http.javadsl.ServerBuilder;
import org.apache.pekko.http.javadsl.model.HttpMethods;
import org.apache.pekko.http.javadsl.model.HttpRequest;
import org.apache.pekko.http.javadsl.model.HttpResponse;
import org.apache.pekko.http.javadsl.settings.ServerSettings;
import org.jspecify.annotations.Nullable;

/** The answering side of the peer channel: three POST routes that take and give RLP. */
public final class PeerServer {
    static final String STATUS = "/v1/status";
    static final String FRAMES = "/v1/frames";
    static final String BLOCKS = "/v1/blocks";

    /** Each method throws {@link IllegalArgumentException} at a request that it refuses. */
    public interface Handler {
        /** Answers with this node's own status frame. */
        CompletionStage<byte[]> status(byte[] frame);

        void frame(byte[] frame);

        CompletionStage<byte[]> blocks(byte[] frame);
    }

    private static final int SMALL_BYTES = 16 << 10;

    /** Of the large requests being read at once. Small ones, which most consensus messages are, always get in. */
    private static final int MAX_BYTES_IN_FLIGHT = 64 << 20;

    private final ActorSystem<?> system;
    private final Handler handler;
    private final Semaphore room = new Semaphore(MAX_BYTES_IN_FLIGHT);

    private PeerServer(ActorSystem<?> system, Handler handler) {
        this.system = system;
        this.handler = handler;
    }

    public static CompletionStage<ServerBinding> bind(
            ActorSystem<?> system, String host, int port, @Nullable MutualTls tls, Handler handler) {
        ServerBuilder server = Http.get(system)
                .newServerAt(host, port)
                .withSettings(
                        ServerSettings.create(system.classicSystem()).withMaxConnections(4 * Status.MAX_LINKS));
        if (tls != null) {
            server = server.enableHttps(ConnectionContext.httpsServer(() -> tls.engine(false)));
        }
        return server.bind(new PeerServer(system, handler)::serve);
    }

    private CompletionStage<HttpResponse> serve(HttpRequest request) {
        return switch (request.method().equals(HttpMethods.POST)
                ? request.getUri().path()
                : "") {
            case STATUS -> read(request, Status.MAX_BYTES, handler::status);
            case BLOCKS -> read(request, SMALL_BYTES, handler::blocks);
            case FRAMES ->
                read(request, Frame.MAX_BYTES + SMALL_BYTES, body -> {
                    RlpReader.decode(body, in -> in.list(SendQueue.MAX_FRAMES, RlpReader::raw))
                            .forEach(handler::frame);
                    return CompletableFuture.completedFuture(new byte[0]);
                });
            default -> refuse(404, "this is a Galata peer channel, version 1");
        };
    }

    private CompletionStage<HttpResponse> read(
            HttpRequest request, int limit, Function<byte[], CompletionStage<byte[]>> answer) {
        long length = request.entity().getContentLengthOption().orElse(Long.MAX_VALUE);
        if (length > limit) {
            return refuse(413, "the body must state its length, of at most " + limit + " bytes");
        }
        int reserved = length > SMALL_BYTES ? (int) length : 0;
        if (!room.tryAcquire(reserved)) {
            return refuse(503, "busy");
        }
        return request.entity()
                .withSizeLimit(limit)
                .toStrict(Bodies.timeFor(length).toMillis(), limit, system)
                .thenCompose(body -> answer.apply(body.getData().toArray()))
                .whenComplete((bytes, failure) -> room.release(reserved))
                .thenApply(bytes -> HttpResponse.create().withEntity(bytes))
                .exceptionallyCompose(failure -> failure.getCause() instanceof IllegalArgumentException refusal
                        ? refuse(400, String.valueOf(refusal.getMessage()))
                        : refuse(503, "busy"));
    }

    private static CompletionStage<HttpResponse> refuse(int code, String reason) {
        return CompletableFuture.completedFuture(
                HttpResponse.create().withStatus(code).withEntity(reason));
    }
}
