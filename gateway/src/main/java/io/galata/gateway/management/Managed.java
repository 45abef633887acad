package io.galata.gateway.management;

import io.galata.gateway.Backend;
import io.galata.gateway.management.watch.Status;
import io.galata.gateway.management.watch.Watch;
import java.util.List;
import java.util.Optional;
import java.util.concurrent.CompletionStage;
import java.util.concurrent.Executor;
import java.util.function.Supplier;
import org.apache.pekko.actor.ActorSystem;

/**
 * The node, as the management port sees it. None of the suppliers may block.
 *
 * @param gossipSystem the current one, if pub-sub is on
 * @param token what a request that changes something must bear
 * @param reads for the chain's store
 */
public record Managed(
        Backend backend,
        Watch watch,
        Supplier<List<Evidence>> evidence,
        Supplier<Optional<ActorSystem>> gossipSystem,
        Optional<String> token,
        Executor reads) {

    CompletionStage<Status> status() {
        return backend.health().status();
    }
}
