package io.galata.gateway.rpc.node;

import static java.util.concurrent.CompletableFuture.completedFuture;

import io.galata.gateway.management.watch.Health;
import io.galata.gateway.management.watch.Status;
import java.util.Optional;
import java.util.concurrent.CompletionStage;
import org.apache.pekko.http.javadsl.model.ContentTypes;
import org.apache.pekko.http.javadsl.model.HttpRequest;
import org.apache.pekko.http.javadsl.model.HttpResponse;
import org.apache.pekko.http.javadsl.model.Query;
import org.apache.pekko.http.javadsl.model.Uri;
import org.apache.pekko.http.scaladsl.model.IllegalUriException;

/** Besu's {@code /liveness} and {@code /readiness}, for probes and load balancers that were set up for it. */
public record Probes(Health health) {
    private static final long DEFAULT_MIN_PEERS = 1;

    /** Empty if the GET is for neither. */
    public Optional<CompletionStage<HttpResponse>> answer(HttpRequest request) {
        Uri uri = request.getUri();
        return switch (uri.path()) {
            case "/liveness", "/liveness/" -> Optional.of(completedFuture(verdict(true)));
            case "/readiness", "/readiness/" ->
                Optional.of(health.status().thenApply(status -> verdict(isReady(status, uri))));
            default -> Optional.empty();
        };
    }

    /** The parameters rule on peers and blocks, but none lets a node with a fault of its own pass. */
    private static boolean isReady(Status status, Uri uri) {
        try {
            Query query = uri.query();
            long minPeers = query.get("minPeers").map(Long::parseLong).orElse(DEFAULT_MIN_PEERS);
            // Syncing means more than Besu's default of 2 blocks behind, with an allowance for a fast chain.
            boolean isNear = query.get("maxBlocksBehind")
                    .map(most -> status.behind() <= Long.parseLong(most))
                    .orElse(!status.syncing());
            return isNear && status.peers() >= minPeers && !status.state().isFault();
        } catch (NumberFormatException | IllegalUriException unreadable) {
            return false;
        }
    }

    /** Laid out as Besu does it, as a load balancer may match the text. */
    private static HttpResponse verdict(boolean up) {
        return HttpResponse.create()
                .withStatus(up ? 200 : 503)
                .withEntity(ContentTypes.APPLICATION_JSON, "{\n  \"status\" : \"" + (up ? "UP" : "DOWN") + "\"\n}");
    }
}
