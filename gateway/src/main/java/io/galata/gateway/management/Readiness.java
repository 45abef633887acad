package io.galata.gateway.management;

import io.galata.gateway.management.watch.Status;
import java.util.concurrent.CompletionStage;
import java.util.function.Supplier;
import org.apache.pekko.actor.ActorSystem;

/** {@code /ready}: the node has no fault of its own, and has reached its peers and caught up with them. */
public final class Readiness implements Supplier<CompletionStage<Boolean>> {
    private final Managed node;

    public Readiness(ActorSystem system) {
        this.node = Management.nodeOf(system);
    }

    @Override
    public CompletionStage<Boolean> get() {
        return node.status().thenApply(Status::ready);
    }
}
