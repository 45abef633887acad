package io.galata.gateway.management;

import java.time.Duration;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CompletionStage;
import java.util.function.Supplier;
import org.apache.pekko.actor.ActorSystem;

/** {@code /alive}: the actors answer. It depends on neither a quorum nor the database: a restart brings neither back. */
public final class Liveness implements Supplier<CompletionStage<Boolean>> {
    private static final Duration LATELY = Duration.ofSeconds(2);

    private final Managed node;

    public Liveness(ActorSystem system) {
        this.node = Management.nodeOf(system);
    }

    @Override
    public CompletionStage<Boolean> get() {
        return consensusAnswers()
                .thenApply(answers ->
                        answers && node.backend().health().hungActors().isEmpty());
    }

    /** An instance that is replaced loses its mail, so the start of a new one is as good as an answer. */
    private CompletionStage<Boolean> consensusAnswers() {
        if (node.watch().instanceStartedWithin(LATELY)) {
            return CompletableFuture.completedFuture(true);
        }
        return node.backend()
                .consensus()
                .get()
                .handle((progress, silence) ->
                        silence == null || node.watch().instanceStartedWithin(LATELY.multipliedBy(2)));
    }
}
