package io.galata.gateway.management;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ArrayNode;
import com.fasterxml.jackson.databind.node.JsonNodeFactory;
import com.fasterxml.jackson.databind.node.ObjectNode;
import io.galata.ethereum.bytes.Address;
import io.galata.gateway.Backend;
import io.galata.protocol.instance.Progress;
import io.galata.sync.peer.Peer;
import java.util.List;
import java.util.Locale;
import java.util.Optional;
import java.util.concurrent.CompletionStage;
import java.util.function.Supplier;
import org.apache.pekko.actor.ExtendedActorSystem;
import org.apache.pekko.http.javadsl.model.ContentTypes;
import org.apache.pekko.http.javadsl.model.HttpResponse;
import org.apache.pekko.http.javadsl.server.AllDirectives;
import org.apache.pekko.http.javadsl.server.Route;
import org.apache.pekko.management.javadsl.ManagementRouteProvider;
import org.apache.pekko.management.javadsl.ManagementRouteProviderSettings;

/** {@code /consensus}, {@code /peers} and {@code /metrics}. */
public final class ManagementRoutes extends AllDirectives implements ManagementRouteProvider {
    private final Backend backend;
    private final Metrics metrics;

    public ManagementRoutes(ExtendedActorSystem system) {
        this.backend = Management.backendOf(system);
        this.metrics = Management.metricsOf(system);
    }

    @Override
    public Route routes(ManagementRouteProviderSettings settings) {
        return concat(
                path("metrics", () -> get(() -> complete(metrics.scrape()))),
                json("consensus", () -> backend.consensus().get().thenApply(this::consensus)),
                json("peers", () -> backend.peers().get().thenApply(ManagementRoutes::peers)));
    }

    private Route json(String name, Supplier<CompletionStage<JsonNode>> body) {
        return path(
                name,
                () -> get(() -> completeWithFuture(body.get()
                        .thenApply(json ->
                                HttpResponse.create().withEntity(ContentTypes.APPLICATION_JSON, json.toString())))));
    }

    private JsonNode consensus(Optional<Progress> running) {
        ObjectNode json = JsonNodeFactory.instance.objectNode();
        if (running.isEmpty()) {
            return json.put("height", backend.chain().tip().number() + 1)
                    .put("round", 0)
                    .put("phase", "following");
        }
        Progress progress = running.get();
        json.put("height", progress.height())
                .put("round", progress.round())
                .put("phase", progress.phase().name().toLowerCase(Locale.ROOT).replace('_', '-'))
                .put("proposer", progress.proposer().toString());
        addAll(json.putArray("prepared"), progress.prepared());
        addAll(json.putArray("committed"), progress.committed());
        addAll(json.putArray("roundChanges"), progress.roundChanges());
        return json;
    }

    private static JsonNode peers(List<Peer> peers) {
        ArrayNode json = JsonNodeFactory.instance.arrayNode();
        for (Peer peer : peers) {
            json.addObject()
                    .put("address", peer.node().toString())
                    .put("url", peer.url().toString())
                    .put("head", peer.head())
                    .put("pubSub", peer.heardOnPubSub())
                    .put("clockAheadMillis", peer.clockAhead().toMillis());
        }
        return json;
    }

    private static void addAll(ArrayNode array, List<Address> addresses) {
        addresses.forEach(address -> array.add(address.toString()));
    }
}
