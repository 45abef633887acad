package io.galata.gateway.http;

import io.galata.sync.share.HeadDeadline;
import java.net.InetSocketAddress;
import java.time.Duration;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CompletionStage;
import java.util.function.Consumer;
import org.apache.pekko.Done;
import org.apache.pekko.NotUsed;
import org.apache.pekko.actor.typed.ActorSystem;
import org.apache.pekko.http.javadsl.model.AttributeKeys;
import org.apache.pekko.http.javadsl.model.HttpRequest;
import org.apache.pekko.http.javadsl.model.HttpResponse;
import org.apache.pekko.http.javadsl.model.RemoteAddress;
import org.apache.pekko.http.javadsl.model.StatusCodes;
import org.apache.pekko.japi.function.Function;
import org.apache.pekko.stream.KillSwitches;
import org.apache.pekko.stream.SharedKillSwitch;
import org.apache.pekko.stream.StreamTcpException;
import org.apache.pekko.stream.javadsl.BidiFlow;
import org.apache.pekko.stream.javadsl.Flow;
import org.apache.pekko.stream.javadsl.Keep;
import org.apache.pekko.stream.javadsl.Tcp;
import org.apache.pekko.util.ByteString;

/** One client of an {@link HttpListener}, with one request at a time. */
final class HttpConnection {
    private final ActorSystem<?> system;
    private final Tcp.IncomingConnection socket;
    private final ChunkRoom.Share chunk;
    private final Consumer<String> onCutOff;
    private final HeadDeadline deadline;
    private final SharedKillSwitch killSwitch = KillSwitches.shared("http");
    private final CompletableFuture<Done> upgraded = new CompletableFuture<>();

    private volatile CompletableFuture<HttpResponse> answer = new CompletableFuture<>();
    private volatile CompletableFuture<Done> handedOver = CompletableFuture.completedFuture(Done.done());

    /** @param onCutOff is told why */
    HttpConnection(
            ActorSystem<?> system,
            Tcp.IncomingConnection socket,
            Duration headLimit,
            ChunkRoom.Share chunk,
            Consumer<String> onCutOff) {
        this.system = system;
        this.socket = socket;
        this.chunk = chunk;
        this.onCutOff = onCutOff;
        this.deadline = new HeadDeadline(
                system, headLimit, () -> cutOff("its headers took over " + headLimit.toSeconds() + " s"));
    }

    /** The stage completes when the connection ends, however it does. */
    CompletionStage<Done> run(
            BidiFlow<HttpResponse, ByteString, ByteString, HttpRequest, NotUsed> http,
            Function<HttpRequest, CompletionStage<HttpResponse>> handler) {
        Flow<ByteString, ByteString, ?> server = Flow.of(HttpRequest.class)
                .mapAsync(1, request -> serve(request, handler))
                .map(this::handOver)
                .join(http);
        return deadline.watch()
                .map(this::count)
                .via(server)
                .via(killSwitch.flow())
                .watchTermination(Keep.right())
                .join(socket.flow())
                .run(system)
                .handle((done, failure) -> {
                    chunk.close();
                    handedOver.complete(Done.done());
                    return Done.done();
                });
    }

    /** Completes if the connection becomes a WebSocket. */
    CompletionStage<Done> upgraded() {
        return upgraded;
    }

    /** Closes once the request under way is answered. */
    @SuppressWarnings("FutureReturnValueIgnored") // The listener waits for the connection's end instead.
    void finish() {
        handedOver.thenRun(killSwitch::shutdown);
    }

    /** Answers the request under way, in place of its handler. */
    void giveUp() {
        answer.complete(HttpResponse.create()
                .withStatus(StatusCodes.SERVICE_UNAVAILABLE)
                .withEntity("The node is stopping\n"));
    }

    private CompletionStage<HttpResponse> serve(
            HttpRequest request, Function<HttpRequest, CompletionStage<HttpResponse>> handler) throws Exception {
        deadline.requestCame();
        CompletableFuture<HttpResponse> own = new CompletableFuture<>();
        answer = own;
        handedOver = new CompletableFuture<>();
        InetSocketAddress caller = socket.remoteAddress();
        handler.apply(metered(request).addAttribute(AttributeKeys.remoteAddress, RemoteAddress.create(caller)))
                .whenComplete((response, failure) -> {
                    if (failure == null) {
                        own.complete(response);
                    } else {
                        own.completeExceptionally(failure);
                    }
                });
        return own;
    }

    private HttpRequest metered(HttpRequest request) {
        if (!request.entity().isChunked()) {
            return request;
        }
        chunk.begin();
        return request.transformEntityDataBytes(Flow.of(ByteString.class).map(whole -> {
            chunk.delivered();
            return whole;
        }));
    }

    private HttpResponse handOver(HttpResponse response) {
        chunk.close();
        if (response.status().equals(StatusCodes.SWITCHING_PROTOCOLS)) {
            upgraded.complete(Done.done());
        } else {
            deadline.answered();
        }
        handedOver.complete(Done.done());
        return response;
    }

    private ByteString count(ByteString bytes) {
        if (!chunk.grow(bytes.size())) {
            cutOff("unfinished chunks have taken all the memory that they may");
        }
        return bytes;
    }

    private void cutOff(String why) {
        killSwitch.abort(new StreamTcpException(why));
        onCutOff.accept(why);
    }
}
