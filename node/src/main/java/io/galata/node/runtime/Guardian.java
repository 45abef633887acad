package io.galata.node.runtime;

import com.typesafe.config.Config;
import com.typesafe.config.ConfigFactory;
import io.galata.gateway.management.Management;
import io.galata.node.setup.Resources;
import io.galata.node.setup.Settings;
import io.galata.node.storage.Storage;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.TimeUnit;
import java.util.function.Function;
import org.apache.pekko.actor.typed.ActorSystem;
import org.apache.pekko.actor.typed.Behavior;
import org.apache.pekko.actor.typed.javadsl.ActorContext;
import org.apache.pekko.actor.typed.javadsl.Behaviors;

/** The root of a node's actor tree. If a child stops, so does the node: better dead and restarted than half alive. */
public final class Guardian {
    private record Spawn<T>(Function<ActorContext<?>, T> spawner, CompletableFuture<T> result) {
        void run(ActorContext<?> context) {
            try {
                result.complete(spawner.apply(context));
            } catch (RuntimeException e) {
                result.completeExceptionally(e);
            }
            context.getChildren().forEach(context::watch);
        }
    }

    private final ActorSystem<Spawn<?>> system;

    public Guardian(Settings settings, Storage storage, Resources resources) {
        HttpModel.initialise();
        Config config = settings.root()
                .withFallback(Management.config(
                        settings.section("management").getString("host"),
                        settings.ports().management()))
                .withFallback(storage.journalConfig())
                .withFallback(ConfigFactory.parseResources(Guardian.class, "actors.conf"));
        // An unhandled Terminated signal stops the guardian, and with it the system.
        Behavior<Spawn<?>> behavior = Behaviors.receive((context, spawn) -> {
            spawn.run(context);
            return Behaviors.same();
        });
        this.system = ActorSystem.create(behavior, "galata", ConfigFactory.load(config));
        resources.onClose(() -> {
            system.terminate();
            system.getWhenTerminated().toCompletableFuture().get(20, TimeUnit.SECONDS);
        });
    }

    public ActorSystem<?> system() {
        return system;
    }

    /** Runs the function inside the guardian, and waits for its result. */
    <T> T spawn(Function<ActorContext<?>, T> spawner) {
        CompletableFuture<T> result = new CompletableFuture<>();
        system.tell(new Spawn<>(spawner, result));
        return result.join();
    }
}
