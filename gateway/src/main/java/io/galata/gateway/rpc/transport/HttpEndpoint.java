package io.galata.gateway.rpc.transport;

import static java.util.concurrent.CompletableFuture.completedFuture;

import com.typesafe.config.Config;
import com.typesafe.config.ConfigFactory;
import io.galata.gateway.http.HttpListener;
import io.galata.gateway.rpc.RpcSettings;
import io.galata.gateway.rpc.dispatch.Budget;
import io.galata.gateway.rpc.dispatch.Dispatcher;
import io.galata.gateway.rpc.dispatch.Methods;
import io.galata.gateway.rpc.event.Subscriptions;
import io.galata.gateway.rpc.json.RpcException;
import io.galata.gateway.rpc.node.Probes;
import io.galata.sync.share.HeadDeadline;
import java.time.Duration;
import java.util.Objects;
import java.util.Optional;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CompletionStage;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.TimeoutException;
import java.util.function.BiFunction;
import org.apache.pekko.Done;
import org.apache.pekko.http.javadsl.model.AttributeKeys;
import org.apache.pekko.http.javadsl.model.ContentTypes;
import org.apache.pekko.http.javadsl.model.HttpEntities;
import org.apache.pekko.http.javadsl.model.HttpEntity;
import org.apache.pekko.http.javadsl.model.HttpHeader;
import org.apache.pekko.http.javadsl.model.HttpRequest;
import org.apache.pekko.http.javadsl.model.HttpResponse;
import org.apache.pekko.http.javadsl.model.headers.RawHeader;
import org.apache.pekko.http.javadsl.model.ws.WebSocketUpgrade;
import org.apache.pekko.http.javadsl.settings.ServerSettings;
import org.apache.pekko.http.scaladsl.model.EntityStreamException;
import org.apache.pekko.stream.javadsl.Sink;
import org.apache.pekko.stream.javadsl.Source;
import org.apache.pekko.util.ByteString;

/** Answers JSON-RPC over HTTP, and hands WebSocket clients to a {@link SocketSession}. */
public final class HttpEndpoint {
    private static final int SMALL_ANSWER_BYTES = 256 << 10;
    private static final Duration SEND_TIMEOUT = Duration.ofSeconds(60);
    private static final Duration PASS_OVER_TIMEOUT = Duration.ofSeconds(1);
    private static final Duration PICK_UP_TIMEOUT = Duration.ofSeconds(5);

    private final Intake intake;
    private final AccessPolicy policy;
    private final Methods all;
    private final Methods restricted;
    private final BiFunction<String, Methods, Methods> byUserAgent;
    private final Subscriptions subscriptions;
    private final Probes probes;

    /** @param byUserAgent adapts the methods to a client that needs it */
    public HttpEndpoint(
            Intake intake,
            Methods methods,
            BiFunction<String, Methods, Methods> byUserAgent,
            Subscriptions subscriptions,
            Probes probes) {
        this.intake = intake;
        this.policy = new AccessPolicy(intake.settings());
        this.all = methods;
        this.restricted = policy.restricted(methods);
        this.byUserAgent = byUserAgent;
        this.subscriptions = subscriptions;
        this.probes = probes;
    }

    public CompletionStage<HttpListener> bind() {
        RpcSettings settings = intake.settings();
        // Every request has limits of its own on time and size, with better answers than Pekko's.
        long idleMillis = settings.batchTimeout()
                .plus(settings.callTimeout())
                .plus(settings.receiptTimeout())
                .toMillis();
        Config server = ConfigFactory.parseString("""
                pekko.http.server {
                  max-connections = %d
                  idle-timeout = %dms
                  request-timeout = infinite
                  server-header = ""
                  parsing.max-content-length = infinite
                  parsing.max-chunk-size = %d
                  parsing.illegal-header-warnings = off
                  parsing.modeled-header-parsing = off
                  parsing.error-logging-verbosity = off
                  websocket.periodic-keep-alive-max-idle = 20s
                }
                """.formatted(
                        settings.maxConnections(),
                        Math.max(idleMillis, SEND_TIMEOUT.toMillis()),
                        Math.max(settings.maxRequestSize(), 1 << 20)));
        HttpListener.Port port = new HttpListener.Port(
                "JSON-RPC",
                settings.host(),
                settings.port(),
                ServerSettings.create(
                        server.withFallback(intake.system().settings().config())),
                "galata.rpc.max-connections",
                HeadDeadline.LIMIT);
        return HttpListener.bind(intake.system(), port, this::serve);
    }

    private CompletionStage<HttpResponse> serve(HttpRequest request) {
        Optional<RpcException> forbidden = policy.refuse(request);
        if (forbidden.isPresent()) {
            return completedFuture(refusal(403, forbidden.get()));
        }
        String userAgent =
                request.getHeader("User-Agent").map(HttpHeader::value).orElse("");
        Methods methods = byUserAgent.apply(userAgent, policy.trusts(request) ? all : restricted);
        Optional<WebSocketUpgrade> upgrade = request.getAttribute(AttributeKeys.webSocketUpgrade);
        if (upgrade.isPresent()) {
            return completedFuture(
                    upgrade.get().handleMessagesWith(SocketSession.flow(intake, methods, subscriptions)));
        }
        CompletionStage<HttpResponse> response = switch (request.method().value()) {
            case "POST" -> post(request.entity(), methods);
            case "OPTIONS" -> completedFuture(preflight(request));
            case "GET" ->
                probes.answer(request)
                        .orElseGet(() -> completedFuture(HttpResponse.create()
                                .withEntity("Galata. POST JSON-RPC here, or open a WebSocket.\n")));
            default -> completedFuture(refusal(405, RpcException.refused("Use POST")));
        };
        return AccessPolicy.origin(request)
                .map(origin -> response.thenApply(
                        answer -> answer.addHeader(RawHeader.create("Access-Control-Allow-Origin", origin))
                                .addHeader(RawHeader.create("Vary", "Origin"))))
                .orElse(response);
    }

    private CompletionStage<HttpResponse> post(HttpEntity body, Methods methods) {
        if (body.getContentLengthOption().orElse(0) > intake.settings().maxRequestSize()) {
            // A client reads no answer until it has sent all, so the body is passed over rather than cut off.
            return body.getDataBytes()
                    .takeWithin(PASS_OVER_TIMEOUT)
                    .runWith(Sink.ignore(), intake.system())
                    .handle((done, failure) -> refusal(413, intake.tooLarge()));
        }
        Budget.Claim claim = intake.budget().claim();
        CompletionStage<ByteString> answer = body instanceof HttpEntity.Strict whole
                ? intake.answer(whole.getData(), methods, claim)
                : intake.answer(body.getDataBytes(), methods, claim);
        return answer.thenApply(bytes -> respond(bytes, claim)).exceptionally(failure -> {
            claim.release();
            return unread(failure);
        });
    }

    private HttpResponse unread(Throwable failure) {
        if (failure.getCause() instanceof RpcException reason) {
            return refusal(Objects.equals(reason.getMessage(), intake.tooLarge().getMessage()) ? 413 : 429, reason);
        }
        // Pekko tells a chunk that is too large from a malformed one only in words.
        if (failure.getCause() instanceof EntityStreamException flaw
                && flaw.info().summary().matches("HTTP chunk (of|size) .*exceeds.*")) {
            return refusal(413, intake.tooLarge());
        }
        String why = failure.getCause() instanceof TimeoutException
                ? "its body took over " + Intake.READ_TIMEOUT.toSeconds() + " s"
                : "it could not be read in full";
        return refusal(400, new RpcException(RpcException.INVALID_REQUEST, "Invalid Request: " + why));
    }

    /** A large answer keeps its claim until the client has taken it, or has gone. */
    private HttpResponse respond(ByteString answer, Budget.Claim claim) {
        if (answer.size() <= SMALL_ANSWER_BYTES) {
            claim.release();
            return answer.isEmpty()
                    ? HttpResponse.create().withStatus(204)
                    : HttpResponse.create().withEntity(ContentTypes.APPLICATION_JSON, answer);
        }
        CompletableFuture<CompletionStage<Done>> pickedUp = new CompletableFuture<>();
        CompletionStage<Done> sent = pickedUp.orTimeout(PICK_UP_TIMEOUT.toMillis(), TimeUnit.MILLISECONDS)
                .thenCompose(ending -> ending);
        sent.whenComplete((done, failure) -> claim.release());
        Source<ByteString, Boolean> parts = Source.range(0, answer.size() - 1, SMALL_ANSWER_BYTES)
                .map(from -> answer.slice(from, from + SMALL_ANSWER_BYTES))
                .completionTimeout(SEND_TIMEOUT)
                .watchTermination((unused, ending) -> pickedUp.complete(ending));
        return HttpResponse.create()
                .withEntity(HttpEntities.create(ContentTypes.APPLICATION_JSON, answer.size(), parts));
    }

    private static HttpResponse preflight(HttpRequest request) {
        String headers = request.getHeader("Access-Control-Request-Headers")
                .map(HttpHeader::value)
                .orElse("Content-Type");
        return HttpResponse.create()
                .withStatus(204)
                .addHeader(RawHeader.create("Access-Control-Allow-Methods", "POST"))
                .addHeader(RawHeader.create("Access-Control-Allow-Headers", headers))
                .addHeader(RawHeader.create("Access-Control-Max-Age", "600"));
    }

    private static HttpResponse refusal(int status, RpcException reason) {
        return HttpResponse.create()
                .withStatus(status)
                .withEntity(ContentTypes.APPLICATION_JSON, Dispatcher.refusal(reason));
    }
}
