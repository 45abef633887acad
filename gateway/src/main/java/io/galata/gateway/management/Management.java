package io.galata.gateway.management;

import com.typesafe.config.Config;
import com.typesafe.config.ConfigFactory;
import java.time.Duration;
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

    /** The system must have been started with {@link #config}. */
    public static CompletionStage<?> start(ActorSystem<?> system, Managed node) {
        ID.apply(system).node.complete(node);
        // Who was last seen when must not depend on anybody asking.
        system.scheduler().scheduleWithFixedDelay(ROLL_CALL, ROLL_CALL, node::status, system.executionContext());
        return PekkoManagement.get(system).start();
    }

    static Managed nodeOf(org.apache.pekko.actor.ActorSystem system) {
        return ID.apply(ActorSystem.wrap(system)).node.join();
    }
}
