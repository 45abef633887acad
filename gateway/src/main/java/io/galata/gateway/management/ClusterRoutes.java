package io.galata.gateway.management;

import io.galata.gateway.Bearer;
import java.util.Optional;
import org.apache.pekko.cluster.Cluster;
import org.apache.pekko.http.javadsl.model.HttpMethods;
import org.apache.pekko.http.javadsl.model.HttpRequest;
import org.apache.pekko.http.javadsl.model.HttpResponse;
import org.apache.pekko.http.javadsl.model.StatusCodes;
import org.apache.pekko.http.javadsl.model.headers.RawHeader;
import org.apache.pekko.http.javadsl.server.AllDirectives;
import org.apache.pekko.http.javadsl.server.PathMatchers;
import org.apache.pekko.http.javadsl.server.Route;
import org.apache.pekko.management.cluster.javadsl.ClusterHttpManagementRoutes;

/** Pekko's own {@code /cluster/members}, over whichever gossip system is the current one. */
final class ClusterRoutes extends AllDirectives {

    private final Managed node;

    ClusterRoutes(Managed node) {
        this.node = node;
    }

    Route route() {
        return rawPathPrefixTest(
                PathMatchers.slash().concat("cluster").slash("members"),
                () -> extractRequest(
                        request -> refuse(request).<Route>map(this::complete).orElseGet(this::members)));
    }

    private Route members() {
        return node.gossipSystem()
                .get()
                .map(system -> ClusterHttpManagementRoutes.all(Cluster.get(system)))
                .orElseGet(() -> complete(Answers.refusal(
                        StatusCodes.SERVICE_UNAVAILABLE,
                        "This node is in no cluster: pub-sub is off, or is starting")));
    }

    private Optional<HttpResponse> refuse(HttpRequest request) {
        if (request.method().equals(HttpMethods.GET)) {
            return Optional.empty();
        }
        if (node.token().isEmpty()) {
            return Optional.of(Answers.refusal(
                    StatusCodes.FORBIDDEN, "This port is read-only, as management.token-file is not set"));
        }
        return Bearer.isBorneBy(request, node.token().get())
                ? Optional.empty()
                : Optional.of(Answers.refusal(
                                StatusCodes.UNAUTHORIZED, "This needs the bearer token in management.token-file")
                        .addHeader(RawHeader.create("WWW-Authenticate", "Bearer")));
    }
}
