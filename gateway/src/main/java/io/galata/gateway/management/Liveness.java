package io.galata.gateway.management;

import io.galata.gateway.Backend;
import java.util.concurrent.CompletionStage;
import java.util.function.Supplier;
import org.apache.pekko.actor.ActorSystem;

/** {@code /alive}: the actors answer. It never depends on a quorum, since a restart would not bring one back. */
public final class Liveness implements Supplier<CompletionStage<Boolean>> {
    private final Backend backend;

    public Liveness(ActorSystem system) {
        this.backend = Management.backendOf(system);
    }

    @Override
    public CompletionStage<Boolean> get() {
        return backend.consensus().get().thenCombine(backend.peers().get(), (progress, peers) -> true);
    }
}
