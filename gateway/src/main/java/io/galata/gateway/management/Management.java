package io.galata.gateway.management;

import com.typesafe.config.Config;
import com.typesafe.config.ConfigFactory;
import io.galata.gateway.http.HttpListener;
import io.galata.sync.share.HeadDeadline;
import java.time.Duration;
import java.util.Map;
import java.util.Optional;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CompletionStage;
import org.apache.pekko.actor.typed.ActorSystem;
import org.apache.pekko.actor.typed.Extension;
import org.apache.pekko.actor.typed.ExtensionId;
import org.apache.pekko.http.javadsl.model.HttpRequest;
import org.apache.pekko.http.javadsl.model.HttpResponse;
import org.apache.pekko.http.javadsl.settings.ServerSettings;
import org.apache.pekko.japi.function.Function;
import org.apache.pekko.management.javadsl.PekkoManagement;

/** Pekko Management for one node. It makes routes and checks by class name, so they find the node here. */
public final class Management implements Extension {
    private static final ExtensionId<Management> ID = new ExtensionId<>() {
        @Override
        public Management createExtension(ActorSystem<?> system) {
            return new Management();
        }
    };

    private static final Duration ROLL_CALL = Duration.ofSeconds(1);

    private final CompletableFuture<Managed> node = new CompletableFuture<>();

    private Management() {}

    /** The settings that make Pekko Management serve this node's routes at the address. */
    public static Config config(String host, int port) {
        return ConfigFactory.parseMap(Map.of(
                        "http.hostname",
                        host,
                        "http.port",
                        port,
                        "http.routes.galata",
                        ManagementRoutes.class.getName(),
                        "health-checks.readiness-checks.galata",
                        Readiness.class.getName(),
                        "health-checks.liveness-checks.galata",
                        Liveness.class.getName(),
                        "health-checks.check-timeout",
                        "5s",
                        // These two look for the cluster in this system, and would make readiness depend on it.
                        "http.routes.cluster-management",
                        "",
                        "health-checks.readiness-checks.cluster-membership",
                        ""))
                .atPath("pekko.management");
    }

    /**
     * The system must have been started with {@link #config}.
     *
     * @param hosts the public names by which the port may be called
     */
    public static CompletionStage<?> start(ActorSystem<?> system, Managed node, HostCheck hosts) {
        ID.apply(system).node.complete(node);
        system.scheduler()
                .scheduleWithFixedDelay(
                        ROLL_CALL, ROLL_CALL, node.backend().health()::rollCall, system.executionContext());
        return listen(system, hosts);
    }

    private static CompletionStage<?> listen(ActorSystem<?> system, HostCheck hosts) {
        PekkoManagement pekko = PekkoManagement.get(system);
        Function<HttpRequest, CompletionStage<HttpResponse>> routes =
                pekko.getRoutes().handler(system);
        HttpListener.Port port = new HttpListener.Port(
                "management",
                pekko.settings().getHttpEffectiveBindHostname(),
                pekko.settings().getHttpEffectiveBindPort(),
                ServerSettings.create(system.classicSystem()),
                "pekko.http.server.max-connections",
                HeadDeadline.LIMIT);
        return HttpListener.bind(system, port, request -> {
            Optional<HttpResponse> refusal = hosts.refuse(request);
            return refusal.isPresent() ? CompletableFuture.completedFuture(refusal.get()) : routes.apply(request);
        });
    }

    static Managed nodeOf(org.apache.pekko.actor.ActorSystem system) {
        return ID.apply(ActorSystem.wrap(system)).node.join();
    }
}
