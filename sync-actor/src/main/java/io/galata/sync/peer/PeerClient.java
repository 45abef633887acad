package io.galata.sync.peer;

import com.github.benmanes.caffeine.cache.Cache;
import com.github.benmanes.caffeine.cache.Caffeine;
import io.galata.protocol.header.IbftBlock;
import io.galata.sync.download.BlockBatch;
import io.galata.sync.share.Warnings;
import io.galata.sync.wire.Frame;
import io.galata.sync.wire.Identity;
import io.galata.sync.wire.Payloads;
import io.galata.sync.wire.Status;
import java.net.URI;
import java.net.http.HttpClient;
import java.net.http.HttpRequest;
import java.net.http.HttpRequest.BodyPublisher;
import java.net.http.HttpResponse;
import java.net.http.HttpResponse.BodySubscribers;
import java.nio.charset.StandardCharsets;
import java.time.Duration;
import java.util.List;
import java.util.Objects;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CompletionStage;
import java.util.concurrent.Executor;
import java.util.concurrent.TimeUnit;
import org.jspecify.annotations.Nullable;

/** Calls other nodes' {@link PeerServer}. A name is resolved for each new connection, so a peer may move or come late. */
public final class PeerClient implements PeerChannel {
    private static final Duration STATUS_TIMEOUT = Duration.ofMillis(2_500);
    private static final Duration TRANSFER_TIMEOUT = Duration.ofSeconds(10);
    private static final int MAX_ERROR_BYTES = 1024;

    /** Each has its own queue and connection, so that no Prepare waits behind a block, a transaction or a relayed frame. */
    private record Lane(URI peer, boolean relayed, boolean transactions, boolean large) {}

    private final Identity identity;
    private final Executor decoding;
    private final HttpClient http;
    private final Warnings warnings = new Warnings(PeerClient.class);
    private final Cache<Lane, SendQueue> queues = Caffeine.newBuilder()
            .executor(Runnable::run)
            .expireAfterAccess(Duration.ofMinutes(1))
            .build();

    public PeerClient(Identity identity, @Nullable MutualTls tls, Executor decoding) {
        this.identity = identity;
        this.decoding = decoding;
        HttpClient.Builder builder = HttpClient.newBuilder()
                .version(HttpClient.Version.HTTP_1_1)
                .proxy(HttpClient.Builder.NO_PROXY)
                .connectTimeout(Duration.ofSeconds(2));
        this.http = (tls == null ? builder : builder.sslContext(tls.context())).build();
    }

    @Override
    public CompletionStage<Answer> exchange(URI peer, Frame status) {
        return post(peer, PeerServer.STATUS, bodyOf(status), Status.MAX_BYTES, STATUS_TIMEOUT)
                .thenApply(body -> {
                    Frame frame = identity.verify(body, Frame.Kind.STATUS);
                    return new Answer(frame.origin(), Status.decode(frame.payload()));
                });
    }

    @Override
    public void send(URI peer, Frame frame) {
        boolean transactions = frame.kind() == Frame.Kind.TRANSACTIONS;
        Lane lane =
                new Lane(peer, !frame.origin().equals(identity.self()), transactions, !transactions && frame.isLarge());
        queues.get(lane, this::newQueue).offer(frame.origin(), frame.encoded().array());
    }

    public CompletionStage<List<IbftBlock>> blocks(URI peer, long first) {
        Frame request = identity.sign(Frame.Kind.GET_BLOCKS, Payloads.ofHeight(first));
        return post(peer, PeerServer.BLOCKS, bodyOf(request), BlockBatch.MAX_BYTES, TRANSFER_TIMEOUT)
                .thenApplyAsync(BlockBatch::decode, decoding);
    }

    private SendQueue newQueue(Lane lane) {
        return new SendQueue(batch -> deliver(lane, batch), () -> lost(lane, "it takes them too slowly"));
    }

    private CompletionStage<?> deliver(Lane lane, List<byte[]> batch) {
        BodyPublisher body = Bodies.listOf(batch);
        return post(lane.peer(), PeerServer.FRAMES, body, 0, Bodies.timeFor(body.contentLength()))
                .whenComplete((answer, failure) -> {
                    if (failure != null) {
                        lost(lane, String.valueOf(Objects.requireNonNullElse(failure.getCause(), failure)));
                    }
                });
    }

    private void lost(Lane lane, String reason) {
        if (!lane.relayed()) {
            String frames = lane.transactions() ? "transactions" : lane.large() ? "large messages" : "messages";
            warnings.warn(lane, () -> "Some of this node's " + frames + " did not reach " + lane.peer() + ": " + reason);
        }
    }

    private static BodyPublisher bodyOf(Frame frame) {
        return HttpRequest.BodyPublishers.ofByteArray(frame.encoded().array());
    }

    private CompletionStage<byte[]> post(URI peer, String path, BodyPublisher body, int maxAnswer, Duration timeout) {
        HttpRequest request = HttpRequest.newBuilder(peer.resolve(path))
                .POST(body)
                .build();
        CompletableFuture<HttpResponse<byte[]>> call = http.sendAsync(request, head -> {
            long length = head.headers().firstValueAsLong("Content-Length").orElse(Long.MAX_VALUE);
            if (length > Math.max(maxAnswer, MAX_ERROR_BYTES)
                    || head.headers().firstValue("Transfer-Encoding").isPresent()) {
                throw new IllegalArgumentException("its answer is too long, or of unknown length");
            }
            return BodySubscribers.ofByteArray();
        });
        // The client's own timeout ends with the headers, and a body can trickle for ever.
        return call.thenApply(PeerClient::answerOf)
                .orTimeout(timeout.toMillis(), TimeUnit.MILLISECONDS)
                .whenComplete((answer, failure) -> call.cancel(true));
    }

    private static byte[] answerOf(HttpResponse<byte[]> response) {
        if (response.statusCode() != 200) {
            String reason =
                    new String(response.body(), 0, Math.min(200, response.body().length), StandardCharsets.US_ASCII);
            throw new IllegalArgumentException(
                    "it answered " + response.statusCode() + ": " + reason.replaceAll("[^ -~]", "?"));
        }
        return response.body();
    }
}
