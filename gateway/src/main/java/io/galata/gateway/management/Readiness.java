package io.galata.gateway.management;

import io.galata.gateway.Backend;
import java.util.concurrent.CompletionStage;
import java.util.function.Supplier;
import org.apache.pekko.actor.ActorSystem;

/** {@code /ready}: the node has caught up with the peers that it can reach. */
public final class Readiness implements Supplier<CompletionStage<Boolean>> {
    /** Healthy nodes finalise a block at slightly different moments. */
    private static final int SLACK = 2;

    private final Backend backend;

    public Readiness(ActorSystem system) {
        this.backend = Management.backendOf(system);
    }

    @Override
    public CompletionStage<Boolean> get() {
        return backend.sync().get().thenApply(sync -> sync.caughtUp() && sync.target() - sync.head() <= SLACK);
    }
}
