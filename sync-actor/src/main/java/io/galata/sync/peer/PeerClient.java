package io.galata.sync.peer;

import com.github.benmanes.caffeine.cache.Cache;
import com.github.benmanes.caffeine.cache.Caffeine;
import io.galata.ethereum.bytes.Address;
import io.galata.protocol.header.IbftBlock;
import io.galata.sync.download.BlockBatch;
import io.galata.sync.download.BlockSource;
import io.galata.sync.share.Sender;
import io.galata.sync.wire.Frame;
import io.galata.sync.wire.Identity;
import io.galata.sync.wire.Payloads;
import io.galata.sync.wire.Status;
import io.galata.sync.wire.Timing;
import java.net.URI;
import java.net.http.HttpClient;
import java.net.http.HttpRequest;
import java.net.http.HttpRequest.BodyPublisher;
import java.net.http.HttpResponse;
import java.net.http.HttpResponse.BodySubscribers;
import java.nio.charset.StandardCharsets;
import java.security.cert.Certificate;
import java.time.Duration;
import java.util.List;
import java.util.Optional;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CompletionStage;
import java.util.concurrent.Executor;
import java.util.concurrent.Future;
import java.util.concurrent.TimeUnit;
import java.util.function.BiConsumer;
import java.util.function.Function;
import java.util.function.LongPredicate;
import org.jspecify.annotations.Nullable;

/** Calls other nodes' {@link PeerServer}. A name is resolved for each new connection, so a peer may move or come late. */
public final class PeerClient implements PeerChannel {
    /**
     * Decodes a small batch on the thread that received it, so that it does not wait behind another peer's large one.
     */
    private static final Executor AT_ONCE = Runnable::run;

    private static final int MAX_ERROR_BYTES = 1024;

    private final Identity identity;
    private final Executor decoding;
    private final BiConsumer<Address, Certificate> onCertificate;
    private final HttpClient http;
    private final SendQueues queues = new SendQueues(this::deliver);

    // Needs no size limit: it holds only URLs that were dialled lately, and the rate of dialling is limited.
    private final Cache<URI, String> passes = Caffeine.newBuilder()
            .executor(Runnable::run)
            .expireAfterWrite(Timing.PASS_RENEWAL)
            .build();

    public PeerClient(Identity identity, @Nullable MutualTls tls, Executor decoding) {
        this(identity, tls, decoding, (node, certificate) -> {});
    }

    /** @param onCertificate is told which certificate a node uses */
    public PeerClient(
            Identity identity,
            @Nullable MutualTls tls,
            Executor decoding,
            BiConsumer<Address, Certificate> onCertificate) {
        this.identity = identity;
        this.decoding = decoding;
        this.onCertificate = onCertificate;
        HttpClient.Builder builder = HttpClient.newBuilder()
                .version(HttpClient.Version.HTTP_1_1)
                .proxy(HttpClient.Builder.NO_PROXY)
                .connectTimeout(Timing.CONNECT_TIMEOUT);
        this.http = (tls == null ? builder : builder.sslContext(tls.context())).build();
    }

    @Override
    public CompletionStage<Answer> exchange(URI peer, Frame own) {
        return call(request(peer, PeerServer.STATUS, bodyOf(own)), Status.MAX_BYTES, Timing.STATUS_TIMEOUT)
                .thenApply(response -> {
                    Frame frame = identity.verify(response.body(), Frame.Kind.STATUS);
                    Status status = Status.decode(frame.payload());
                    // Anyone can pass a status on, but TLS shows that this is the host that the status names.
                    if (status.url().equals(peer)) {
                        response.sslSession()
                                .map(MutualTls::certificateOf)
                                .ifPresent(certificate -> onCertificate.accept(frame.origin(), certificate));
                    }
                    return new Answer(frame.origin(), status, enclosedIn(status));
                });
    }

    private Optional<Status> enclosedIn(Status answer) {
        return Optional.of(answer.enclosed())
                .filter(enclosed -> enclosed.size() > 0)
                .map(enclosed -> identity.verify(enclosed.array(), Frame.Kind.STATUS))
                .filter(frame -> frame.origin().equals(identity.self()))
                .map(frame -> Status.decode(frame.payload()));
    }

    @Override
    public void send(Recipient peer, Frame frame, Runnable ifLost) {
        queues.offer(peer, frame, false, frame.origin(), ifLost);
    }

    @Override
    public void relay(Recipient peer, Frame frame, Sender payer) {
        queues.offer(peer, frame, true, payer, () -> {});
    }

    public BlockSource sourceAt(URI peer) {
        return (first, allowance) ->
                blocks(peer, first, allowance::reserve, bytes -> BlockBatch.decode(bytes, allowance::isProven));
    }

    public CompletableFuture<List<IbftBlock>> blocks(URI peer, long first) {
        return blocks(peer, first, length -> true, BlockBatch::decode);
    }

    /**
     * Cancelling the result closes the request's connection, and spares the decoding.
     *
     * @param hasRoomFor is given the answer's length before its body is read
     */
    private CompletableFuture<List<IbftBlock>> blocks(
            URI peer, long first, LongPredicate hasRoomFor, Function<byte[], List<IbftBlock>> decoder) {
        Frame wanted = identity.sign(Frame.Kind.GET_BLOCKS, Payloads.ofHeight(first));
        CompletableFuture<HttpResponse<byte[]>> call = call(
                request(peer, PeerServer.BLOCKS, bodyOf(wanted)),
                BlockBatch.MAX_BYTES,
                hasRoomFor,
                Timing.BLOCKS_TIMEOUT);
        return abortingAtItsEnd(
                call.thenApplyAsync(response -> decoder.apply(response.body()), task -> {
                    boolean isLarge =
                            !call.isCompletedExceptionally() && call.join().body().length > Bodies.PIECE_BYTES;
                    (isLarge ? decoding : AT_ONCE).execute(task);
                }),
                call);
    }

    private CompletionStage<?> deliver(URI peer, boolean relayed, List<byte[]> batch) {
        BodyPublisher body = Bodies.listOf(batch);
        HttpRequest.Builder request = request(peer, PeerServer.FRAMES, body);
        return call(
                relayed ? request.header(PeerServer.RELAYED, "1") : request, 0, Timing.forBody(body.contentLength()));
    }

    private static BodyPublisher bodyOf(Frame frame) {
        return HttpRequest.BodyPublishers.ofByteArray(frame.encoded().array());
    }

    private HttpRequest.Builder request(URI peer, String path, BodyPublisher body) {
        return HttpRequest.newBuilder(peer.resolve(path))
                .header(Passes.HEADER, passes.get(peer, url -> Passes.issue(identity, url)))
                .POST(body);
    }

    private CompletableFuture<HttpResponse<byte[]>> call(HttpRequest.Builder request, int maxAnswer, Duration timeout) {
        return call(request, maxAnswer, length -> true, timeout);
    }

    private CompletableFuture<HttpResponse<byte[]>> call(
            HttpRequest.Builder request, int maxAnswer, LongPredicate hasRoomFor, Duration timeout) {
        CompletableFuture<HttpResponse<byte[]>> call = http.sendAsync(request.build(), head -> {
            long length = head.headers().firstValueAsLong("Content-Length").orElse(Long.MAX_VALUE);
            if (length > Math.max(maxAnswer, MAX_ERROR_BYTES)
                    || head.headers().firstValue("Transfer-Encoding").isPresent()) {
                throw new IllegalArgumentException("its answer is too long, or of unknown length");
            }
            if (!hasRoomFor.test(length)) {
                throw new IllegalArgumentException("there is no room for its answer of " + length + " bytes");
            }
            return BodySubscribers.ofByteArray();
        });
        // The client's own timeout ends with the headers, and a body can trickle for ever.
        return abortingAtItsEnd(
                call.thenApply(PeerClient::accepted).orTimeout(timeout.toMillis(), TimeUnit.MILLISECONDS), call);
    }

    /**
     * Cancels the work once the result has ended. A future that times out or is cancelled does not do that by itself.
     */
    @SuppressWarnings("FutureReturnValueIgnored") // The caller has the result itself.
    private static <T> CompletableFuture<T> abortingAtItsEnd(CompletableFuture<T> result, Future<?> work) {
        result.whenComplete((value, failure) -> work.cancel(true));
        return result;
    }

    private static HttpResponse<byte[]> accepted(HttpResponse<byte[]> response) {
        if (response.statusCode() != 200) {
            String reason =
                    new String(response.body(), 0, Math.min(200, response.body().length), StandardCharsets.US_ASCII);
            throw new IllegalArgumentException(
                    "it answered " + response.statusCode() + ": " + reason.replaceAll("[^ -~]", "?"));
        }
        return response;
    }
}
