package io.galata.gateway.management;

import static java.util.concurrent.CompletableFuture.completedFuture;

import java.net.MalformedURLException;
import java.util.List;
import java.util.concurrent.CompletionStage;
import java.util.concurrent.RejectedExecutionException;
import java.util.concurrent.TimeoutException;
import java.util.function.Supplier;
import org.apache.pekko.actor.ExtendedActorSystem;
import org.apache.pekko.http.javadsl.model.HttpHeader;
import org.apache.pekko.http.javadsl.model.StatusCodes;
import org.apache.pekko.http.javadsl.model.headers.RawHeader;
import org.apache.pekko.http.javadsl.server.AllDirectives;
import org.apache.pekko.http.javadsl.server.ExceptionHandler;
import org.apache.pekko.http.javadsl.server.Route;
import org.apache.pekko.management.javadsl.ManagementRouteProvider;
import org.apache.pekko.management.javadsl.ManagementRouteProviderSettings;

/** All that the management port serves, but for Pekko's health checks. */
public final class ManagementRoutes extends AllDirectives implements ManagementRouteProvider {
    private static final String CONSOLE = "io/galata/gateway/management/console";

    /** With Trusted Types and no policy, the browser itself refuses to turn any string into markup. */
    private static final List<HttpHeader> HEADERS = List.of(
            RawHeader.create(
                    "Content-Security-Policy",
                    "default-src 'none'; script-src 'self'; style-src 'self'; img-src 'self'; connect-src 'self'; "
                            + "base-uri 'none'; form-action 'none'; frame-ancestors 'none'; "
                            + "require-trusted-types-for 'script'; trusted-types 'none'"),
            RawHeader.create("X-Content-Type-Options", "nosniff"),
            RawHeader.create("Referrer-Policy", "no-referrer"),
            RawHeader.create("Cache-Control", "no-store"));

    private final Managed node;
    private final Actors actors;

    public ManagementRoutes(ExtendedActorSystem system) {
        this.node = Management.nodeOf(system);
        this.actors = new Actors(system, node);
    }

    @Override
    public Route routes(ManagementRouteProviderSettings settings) {
        Views views = new Views(node);
        Metrics metrics = new Metrics(node, actors);
        Search search = new Search(node);
        Route routes = concat(
                json("status", node::status),
                json("consensus", () -> completedFuture(views.consensus())),
                json("activity", views::activity),
                json("validators", views::validators),
                json("peers", views::peers),
                json("actors", () -> completedFuture(actors.trees())),
                path("metrics", () -> get(() -> onSuccess(metrics::scrape, this::complete))),
                path(
                        "search",
                        () -> get(() ->
                                parameterOptional("q", query -> completeWithFuture(search.find(query.orElse("")))))),
                new ClusterRoutes(node).route(),
                pathSingleSlash(() -> getFromResource(CONSOLE + "/index.html")),
                pathPrefix("console", () -> getFromResourceDirectory(CONSOLE)));
        ExceptionHandler refusals = ExceptionHandler.newBuilder()
                .match(RejectedExecutionException.class, full -> unavailable("Too many searches are waiting"))
                .match(TimeoutException.class, late -> unavailable("The node's actors do not answer: see /actors"))
                .match(
                        MalformedURLException.class,
                        bad -> complete(Answers.refusal(
                                StatusCodes.BAD_REQUEST, "A member's address is pekko://gossip@HOST:PORT")))
                .build();
        return respondWithHeaders(HEADERS, () -> handleExceptions(refusals, () -> routes));
    }

    private Route json(String name, Supplier<CompletionStage<?>> body) {
        return path(name, () -> get(() -> completeWithFuture(body.get().thenApply(Answers::json))));
    }

    private Route unavailable(String message) {
        return complete(Answers.refusal(StatusCodes.SERVICE_UNAVAILABLE, message));
    }
}
