package io.galata.sync;

import static org.assertj.core.api.Assertions.assertThat;

import io.galata.ethereum.bytes.Address;
import io.galata.protocol.Validators;
import io.galata.protocol.message.Message;
import io.galata.sync.wire.Identity;
import java.time.Duration;
import java.time.InstantSource;
import java.util.List;
import java.util.OptionalInt;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.concurrent.Executor;
import java.util.concurrent.TimeUnit;
import java.util.function.Predicate;
import org.apache.pekko.actor.testkit.typed.javadsl.ActorTestKit;
import org.apache.pekko.actor.typed.javadsl.Behaviors;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.Test;

/** Node 0's wiring, with threads that run nothing. */
class PeerNetworkTest {
    private static final ActorTestKit KIT = ActorTestKit.create();

    private final List<String> threadsAsked = new CopyOnWriteArrayList<>();

    @AfterAll
    static void stop() {
        KIT.shutdownTestKit();
    }

    @Test
    void aMessageThatMayBeLargeIsSignedOnAThreadThatVerifiesNothing() {
        PeerNetwork network = start(Identity.ANYONE, new CompletableFuture<>());
        var block = Validators.emptyBlock(Nodes.KEYS.tip(), Nodes.KEYS.address(0), 1);

        network.multicast(Message.Prepare.by(Nodes.KEYS.key(0), block), false);
        network.multicast(Message.Proposal.by(Nodes.KEYS.key(0), block, null), false);

        assertThat(threadsAsked).filteredOn(name -> !name.equals("cluster")).containsExactly("own");
    }

    @Test
    void withAListOfAllowedPeersAndNoTlsThereIsNoCluster() {
        CompletableFuture<List<String>> open = new CompletableFuture<>();
        CompletableFuture<List<String>> listed = new CompletableFuture<>();

        start(Identity.ANYONE, open);
        start(Nodes.KEYS.set()::contains, listed);

        assertThat(open.join()).containsExactlyInAnyOrder("gossip", "sync", "cluster");
        assertThat(listed.join()).containsExactlyInAnyOrder("gossip", "sync");
    }

    private PeerNetwork start(Predicate<Address> allowed, CompletableFuture<List<String>> actors) {
        CompletableFuture<PeerNetwork> started = new CompletableFuture<>();
        InstantSource clock = InstantSource.fixed(Nodes.NOW);
        KIT.spawn(Behaviors.setup(context -> {
            started.complete(new PeerNetwork(
                    context,
                    new PeerSettings(
                            "127.0.0.1", "127.0.0.1", 0, OptionalInt.of(0), List.of(), false, null, Duration.ZERO),
                    new Identity(Nodes.KEYS.key(0), Nodes.NETWORK, allowed, clock),
                    new StalledHost(),
                    new PeerNetwork.Threads(
                            thread("urgent"),
                            thread("large"),
                            thread("own"),
                            thread("bulk"),
                            thread("serving"),
                            thread("decoding"),
                            thread("cluster")),
                    clock,
                    Nodes.KEYS.tip()));
            actors.complete(context.getChildren().stream()
                    .map(child -> child.path().name())
                    .toList());
            return Behaviors.empty();
        }));
        return started.orTimeout(1, TimeUnit.MINUTES).join();
    }

    private Executor thread(String name) {
        return task -> threadsAsked.add(name);
    }
}
