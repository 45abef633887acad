package io.galata.sync.peer;

import com.github.benmanes.caffeine.cache.Cache;
import com.github.benmanes.caffeine.cache.Caffeine;
import io.galata.protocol.header.IbftBlock;
import io.galata.protocol.sync.SyncPlanner;
import io.galata.sync.download.BlockBatch;
import io.galata.sync.wire.Frame;
import io.galata.sync.wire.Identity;
import io.galata.sync.wire.Payloads;
import io.galata.sync.wire.Status;
import java.net.URI;
import java.net.http.HttpClient;
import java.net.http.HttpRequest;
import java.net.http.HttpResponse;
import java.net.http.HttpResponse.BodySubscribers;
import java.nio.charset.StandardCharsets;
import java.time.Duration;
import java.util.List;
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

    /** Transactions have their own queue and connection, so that consensus never waits behind them. */
    private record Lane(URI peer, boolean transactions) {}

    private final Identity identity;
    private final Executor decoding;
    private final HttpClient http;
    private final Cache<Lane, SendQueue> queues = Caffeine.newBuilder()
            .executor(Runnable::run)
            .maximumSize(4L * SyncPlanner.MAX_PEERS)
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
        return post(peer, PeerServer.STATUS, status.encoded().array(), Status.MAX_BYTES, STATUS_TIMEOUT)
                .thenApply(body -> {
                    Frame frame = identity.verify(body, Frame.Kind.STATUS);
                    return new Answer(frame.origin(), Status.decode(frame.payload()));
                });
    }

    @Override
    public void send(URI peer, Frame frame) {
        queues.get(
                        new Lane(peer, frame.kind() == Frame.Kind.TRANSACTIONS),
                        lane -> new SendQueue(batch -> post(peer, PeerServer.FRAMES, batch, 0, TRANSFER_TIMEOUT)))
                .offer(frame.encoded().array());
    }

    public CompletionStage<List<IbftBlock>> blocks(URI peer, long first) {
        Frame request = identity.sign(Frame.Kind.GET_BLOCKS, Payloads.ofHeight(first));
        return post(peer, PeerServer.BLOCKS, request.encoded().array(), BlockBatch.MAX_BYTES, TRANSFER_TIMEOUT)
                .thenApplyAsync(BlockBatch::decode, decoding);
    }

    private CompletionStage<byte[]> post(URI peer, String path, byte[] body, int maxAnswer, Duration timeout) {
        HttpRequest request = HttpRequest.newBuilder(peer.resolve(path))
                .POST(HttpRequest.BodyPublishers.ofByteArray(body))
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
        return call.thenApply(PeerClient::bodyOf)
                .orTimeout(timeout.toMillis(), TimeUnit.MILLISECONDS)
                .whenComplete((answer, failure) -> call.cancel(true));
    }

    private static byte[] bodyOf(HttpResponse<byte[]> response) {
        if (response.statusCode() != 200) {
            String reason =
                    new String(response.body(), 0, Math.min(200, response.body().length), StandardCharsets.US_ASCII);
            throw new IllegalArgumentException(
                    "it answered " + response.statusCode() + ": " + reason.replaceAll("[^ -~]", "?"));
        }
        return response.body();
    }
}
