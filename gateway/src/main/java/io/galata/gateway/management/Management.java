package io.galata.gateway.management;

import com.typesafe.config.Config;
import com.typesafe.config.ConfigFactory;
import io.galata.gateway.Backend;
import java.util.Map;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CompletionStage;
import org.apache.pekko.actor.typed.ActorSystem;
import org.apache.pekko.actor.typed.Extension;
import org.apache.pekko.actor.typed.ExtensionId;
import org.apache.pekko.management.javadsl.PekkoManagement;

/** Pekko Management for one node. It makes routes and checks by class name, so they find the node here. */
public final class Management implements Extension {
    private static final ExtensionId<Management> ID = new ExtensionId<>() {
        @Override
        public Management createExtension(ActorSystem<?> system) {
            return new Management();
        }
    };

    private final CompletableFuture<Backend> backend = new CompletableFuture<>();
    private final CompletableFuture<Metrics> metrics = new CompletableFuture<>();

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
                        "5s"))
                .atPath("pekko.management");
    }

    /** The system must have been started with {@link #config}. */
    public static CompletionStage<?> start(ActorSystem<?> system, Backend backend, Metrics metrics) {
        ID.apply(system).backend.complete(backend);
        ID.apply(system).metrics.complete(metrics);
        return PekkoManagement.get(system).start();
    }

    static Metrics metricsOf(org.apache.pekko.actor.ActorSystem system) {
        return ID.apply(ActorSystem.wrap(system)).metrics.join();
    }

    static Backend backendOf(org.apache.pekko.actor.ActorSystem system) {
        return ID.apply(ActorSystem.wrap(system)).backend.join();
    }
}
