package io.galata.gateway.rpc.transport;

import io.galata.gateway.rpc.RpcSettings;
import io.galata.gateway.rpc.dispatch.Dispatcher;
import io.galata.gateway.rpc.dispatch.Methods;
import java.time.Duration;
import java.util.concurrent.CompletionStage;
import org.apache.pekko.actor.typed.ActorSystem;
import org.apache.pekko.http.javadsl.model.ContentTypes;
import org.apache.pekko.http.javadsl.model.HttpRequest;
import org.apache.pekko.http.javadsl.model.HttpResponse;

/** Answers JSON-RPC over HTTP. */
public record HttpEndpoint(ActorSystem<?> system, RpcSettings settings, Dispatcher dispatcher, Methods methods) {
    private static final Duration READ_TIMEOUT = Duration.ofSeconds(30);

    public CompletionStage<HttpResponse> serve(HttpRequest request) {
        int limit = settings.maxRequestSize();
        return request.entity()
                .withSizeLimit(limit)
                .toStrict(READ_TIMEOUT.toMillis(), limit, system)
                .thenCompose(body -> dispatcher.answer(body.getData(), methods))
                .thenApply(answer -> HttpResponse.create().withEntity(ContentTypes.APPLICATION_JSON, answer));
    }
}
