package io.galata.sync;

import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;

import io.galata.protocol.message.Message;
import io.galata.sync.gossip.Gatekeeper;
import io.galata.sync.peer.PeerServer;
import io.galata.sync.share.Sender;
import io.galata.sync.wire.Frame;
import io.galata.sync.wire.Identity;
import io.galata.sync.wire.Payloads;
import io.galata.sync.wire.Status;
import java.net.URI;
import java.time.Duration;
import java.time.InstantSource;
import java.util.List;
import java.util.OptionalInt;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CompletionStage;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.concurrent.Executor;
import java.util.concurrent.RejectedExecutionException;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.atomic.AtomicBoolean;
import org.apache.pekko.actor.testkit.typed.javadsl.ActorTestKit;
import org.apache.pekko.actor.typed.javadsl.Behaviors;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;

/** Node 0 sends to one validator. Validators 1 and 2 listen on loopback, and validator 3 is nowhere. */
class SendToOneTest {
    private static final ActorTestKit KIT = ActorTestKit.create();
    private static final Duration PATIENCE = Duration.ofMinutes(1);
    private static final Message FIRST = Message.RoundChange.by(Nodes.KEYS.key(0), 1, 1, null);
    private static final Message SECOND = Message.RoundChange.by(Nodes.KEYS.key(0), 1, 2, null);

    private final Listener one = new Listener(1);
    private final Listener two = new Listener(2);
    private PeerNetwork network;

    @BeforeEach
    void reachBoth() {
        CompletableFuture<PeerNetwork> started = new CompletableFuture<>();
        PeerSettings settings = new PeerSettings(
                "127.0.0.1", "127.0.0.1", 0, OptionalInt.empty(), List.of(one.url, two.url), false, null, PATIENCE);
        Executor here = Runnable::run;
        KIT.spawn(Behaviors.setup(context -> {
            started.complete(new PeerNetwork(
                    context,
                    settings,
                    Nodes.identity(0),
                    new StalledHost(),
                    new PeerNetwork.Threads(here, here, here, here, here, here, here),
                    InstantSource.fixed(Nodes.NOW),
                    Nodes.KEYS.tip()));
            return Behaviors.empty();
        }));
        network = started.orTimeout(1, TimeUnit.MINUTES).join();
        await().atMost(PATIENCE)
                .until(() -> network.peers().toCompletableFuture().join().size() == 2);
    }

    @AfterAll
    static void stop() {
        KIT.shutdownTestKit();
    }

    @Test
    void onlyThatValidatorGetsItAndTheOthersDoNotMissItsSequenceNumber() {
        network.send(Nodes.KEYS.address(1), FIRST, false);
        network.multicast(SECOND, false);

        one.expect(FIRST, SECOND);
        two.expect(SECOND);
    }

    @Test
    void aResendGoesToAll() {
        network.send(Nodes.KEYS.address(1), FIRST, true);

        one.expect(FIRST);
        two.expect(FIRST);
    }

    @Test
    void aMessageForAValidatorThatIsNotReachedGoesToAllSoThatTheyCanRelayIt() {
        network.send(Nodes.KEYS.address(3), FIRST, false);

        one.expect(FIRST);
        two.expect(FIRST);
    }

    @Test
    void aResendGoesRoundADeliveryThatHangs() {
        one.answer = new CompletableFuture<>();
        network.send(Nodes.KEYS.address(1), FIRST, false);
        one.expect(FIRST);

        network.send(Nodes.KEYS.address(1), SECOND, true);

        // Had it waited for the first delivery to fail, the first message would have come before it.
        two.expect(SECOND);
        one.answer.complete(true);
    }

    @Test
    void aMessageWhoseDeliveryFailsGoesToAllInANewFrame() {
        one.refusesNext.set(true);

        network.send(Nodes.KEYS.address(1), FIRST, false);

        one.expect(FIRST);
        two.expect(FIRST);
        assertThat(one.frames).hasSize(2);
        assertThat(one.frames.get(1).sequence()).isGreaterThan(one.frames.get(0).sequence());
    }

    /** A validator's peer channel, with the real duplicate filter. */
    private static final class Listener implements PeerServer.Handler {
        final List<Frame> frames = new CopyOnWriteArrayList<>();
        final AtomicBoolean refusesNext = new AtomicBoolean();
        final URI url;
        volatile CompletableFuture<Boolean> answer = CompletableFuture.completedFuture(true);

        private final List<Message> admitted = new CopyOnWriteArrayList<>();
        private final Gatekeeper gatekeeper = new Gatekeeper(() -> 0, Nodes.KEYS.set()::contains);
        private final Identity identity;

        Listener(int node) {
            identity = Nodes.identity(node);
            url = URI.create("http://127.0.0.1:"
                    + PeerServer.bind(KIT.system(), "127.0.0.1", 0, null, this)
                            .toCompletableFuture()
                            .join()
                            .localAddress()
                            .getPort());
        }

        void expect(Message... messages) {
            await().atMost(PATIENCE).until(() -> admitted.size() >= messages.length);
            assertThat(admitted).containsExactly(messages);
        }

        @Override
        public CompletionStage<byte[]> status(Sender sender, byte[] frame) {
            Status own = new Status(0, Nodes.NOW, url, null, List.of());
            return CompletableFuture.completedFuture(
                    identity.sign(Frame.Kind.STATUS, own.encode()).encoded().array());
        }

        @Override
        public CompletionStage<?> frame(Sender sender, byte[] encoded) {
            Frame frame = identity.verify(encoded, Frame.Kind.CONSENSUS);
            frames.add(frame);
            if (refusesNext.getAndSet(false)) {
                return CompletableFuture.failedFuture(new RejectedExecutionException("busy"));
            }
            if (gatekeeper.admit(frame)) {
                admitted.add(Payloads.message(frame, 4));
            }
            return answer;
        }

        @Override
        public CompletionStage<byte[]> blocks(Sender sender, byte[] frame) {
            return CompletableFuture.failedFuture(new IllegalArgumentException("it has no blocks"));
        }
    }
}
