package io.galata.sync.gossip;

import static io.galata.sync.Nodes.link;
import static io.galata.sync.Nodes.status;
import static io.galata.sync.Nodes.url;
import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;

import io.galata.ethereum.bytes.Address;
import io.galata.ethereum.bytes.Bytes;
import io.galata.protocol.validators.ValidatorSet;
import io.galata.sync.Nodes;
import io.galata.sync.cluster.PubSub;
import io.galata.sync.peer.Peer;
import io.galata.sync.peer.PeerChannel;
import io.galata.sync.peer.PeerTable;
import io.galata.sync.peer.Recipient;
import io.galata.sync.share.Sender;
import io.galata.sync.wire.Frame;
import io.galata.sync.wire.Identity;
import io.galata.sync.wire.Life;
import io.galata.sync.wire.Status;
import io.galata.sync.wire.Timing;
import java.io.IOException;
import java.net.URI;
import java.time.Duration;
import java.time.Instant;
import java.time.InstantSource;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CompletionStage;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.concurrent.atomic.AtomicLong;
import java.util.concurrent.atomic.AtomicReference;
import java.util.function.Predicate;
import java.util.stream.IntStream;
import org.apache.pekko.actor.testkit.typed.javadsl.ActorTestKit;
import org.apache.pekko.actor.testkit.typed.javadsl.ManualTime;
import org.apache.pekko.actor.testkit.typed.javadsl.TestProbe;
import org.apache.pekko.actor.typed.ActorRef;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;

/** Node 0's routing, in manual time. Node 1 hears everyone; node 2 hears no pub-sub; node 3 does not hear node 1. */
class GossipTest {
    private static final Sender SOMEBODY = new Sender.Stranger("somebody");

    private final ActorTestKit kit = ActorTestKit.create(ManualTime.config());
    private final ManualTime time = ManualTime.get(kit.system());
    private final AtomicLong now = new AtomicLong();
    private final Identity self = Nodes.identity(0);

    private final Map<URI, PeerChannel.Answer> network = new ConcurrentHashMap<>(Map.of(
            url(1), answer(1, status(1, 0, link(0, true), link(2, true), link(3, true))),
            url(2), answer(2, status(2, 0, link(0, false), link(1, false), link(3, false))),
            url(3), answer(3, status(3, 0, link(0, true), link(2, true)))));
    private final List<URI> sentTo = new CopyOnWriteArrayList<>();
    private final List<URI> dialled = new CopyOnWriteArrayList<>();
    private final Set<Frame> published = ConcurrentHashMap.newKeySet();
    private final Map<Address, Long> heads = new ConcurrentHashMap<>();
    private final AtomicReference<Optional<URI>> twin = new AtomicReference<>(Optional.empty());
    private volatile boolean pubSubWorks = true;
    private ActorRef<Gossip.Command> gossip;

    @BeforeEach
    void discoverAllFromOnePeer() {
        PeerTable table = new PeerTable(self.self(), List.of(url(1)), url -> true, Nodes.KEYS.set()::contains);
        gossip = kit.spawn(Gossip.create(
                new Gossip.Setup(
                        self,
                        url(0),
                        table,
                        new Channel(),
                        new Topic(),
                        (peers, all) -> {},
                        heads::put,
                        new Silences(),
                        new Twins(1, 0, InstantSource.fixed(Instant.EPOCH), now::get),
                        twin::set,
                        InstantSource.fixed(Instant.EPOCH),
                        now::get),
                0));
        tickUntil(peers -> peers.size() == 3);
    }

    @AfterEach
    void stop() {
        kit.shutdownTestKit();
    }

    @Test
    void thePeerChannelCarriesAFrameOnlyToThosePubSubDoesNotReach() {
        Frame frame = frameOf(self);

        assertThat(routeOf(new Gossip.Publish(frame, false))).containsExactly(url(2));
        assertThat(published).contains(frame);
    }

    @Test
    void withoutPubSubItCarriesEverything() {
        pubSubWorks = false;

        assertThat(routeOf(new Gossip.Publish(frameOf(self), false))).containsExactlyInAnyOrder(url(1), url(2), url(3));
    }

    @Test
    void aResendTakesBothPathsAndSoDoTheFramesAfterItForAWhile() {
        assertThat(routeOf(new Gossip.Publish(frameOf(self), true))).hasSize(3);
        assertThat(routeOf(new Gossip.Publish(frameOf(self), false))).hasSize(3);

        tickUntil(peers -> now.get() > 12_000 && peers.size() == 3);
        assertThat(routeOf(new Gossip.Publish(frameOf(self), false))).containsExactly(url(2));
    }

    @Test
    void aFrameForOneValidatorGoesToItAloneAndNotOnPubSub() {
        Frame frame = frameOf(self);

        assertThat(routeOf(new Gossip.SendTo(Nodes.KEYS.address(3), frame, () -> {})))
                .containsExactly(url(3));
        assertThat(published).doesNotContain(frame);
    }

    @Test
    void aFrameForAValidatorThatIsNotReachedIsPublished() {
        network.remove(url(3));
        tickUntil(peers -> peers.size() == 2);
        Frame frame = frameOf(self);

        assertThat(routeOf(new Gossip.SendTo(Nodes.KEYS.address(3), frame, () -> {})))
                .containsExactly(url(2));
        assertThat(published).contains(frame);
    }

    @Test
    void aFrameIsRelayedOnlyToPeersCutOffFromItsOrigin() {
        assertThat(routeOf(new Gossip.Relay(frameOf(Nodes.identity(1)), SOMEBODY)))
                .containsExactly(url(3));
        assertThat(routeOf(new Gossip.Relay(frameOf(Nodes.identity(2)), SOMEBODY)))
                .isEmpty();
    }

    @Test
    void aPeerWithASkewedClockIsKeptAndItsSkewIsShown() {
        network.put(url(1), answer(1, new Status(0, Instant.EPOCH.plusSeconds(30), url(1), null, List.of())));

        tickUntil(peers -> peers.stream()
                .anyMatch(peer -> peer.url().equals(url(1)) && peer.clockAhead().toSeconds() == 30));
    }

    @Test
    void aPeerThatMovesIsFoundAgainByItsKey() {
        network.remove(url(3));
        tickUntil(peers -> peers.size() == 2);

        network.put(url(9), answer(3, status(9, 0)));
        gossip.tell(new Gossip.Called(Nodes.KEYS.address(3), status(9, 0), SOMEBODY, new CompletableFuture<>()));

        assertThat(tickUntil(peers -> peers.size() == 3))
                .filteredOn(peer -> peer.url().equals(url(9)))
                .extracting(Peer::node)
                .containsExactly(Nodes.KEYS.address(3));
    }

    @Test
    void aUrlFromHearsayThatOnlyPassesAnotherNodesStatusOnIsNoPeer() {
        network.put(url(9), network.get(url(3)));
        gossip.tell(new Gossip.Called(Address.ZERO, status(9, 0), SOMEBODY, new CompletableFuture<>()));
        long until = now.get() + 2_000;

        assertThat(tickUntil(peers -> now.get() >= until)).extracting(Peer::url).doesNotContain(url(9));
    }

    @Test
    void aPeerOnPubSubIsSeldomDialledAndIsKeptWhenItsBeaconsStop() {
        long until = now.get() + 2 * Timing.LINK_DOWN.toMillis();
        Status status = network.get(url(1)).status();
        gossip.tell(new Gossip.Beacon(Nodes.KEYS.address(1), status));
        peers();
        dialled.clear();
        tickUntil(peers -> {
            gossip.tell(new Gossip.Beacon(Nodes.KEYS.address(1), status));
            assertThat(peers).hasSize(3);
            return now.get() >= until;
        });
        assertThat(dialled).filteredOn(url(1)::equals).hasSize(1);

        tickUntil(peers -> {
            assertThat(peers).hasSize(3);
            return peers.stream().noneMatch(Peer::heardOnPubSub);
        });
        assertThat(dialled).filteredOn(url(1)::equals).hasSizeGreaterThan(3);
    }

    @Test
    void aBeaconThatNoLongerHearsThisNodeMovesItsFramesToThePeerChannel() {
        gossip.tell(new Gossip.Beacon(Nodes.KEYS.address(1), status(1, 0, link(0, false))));

        assertThat(routeOf(new Gossip.Publish(frameOf(self), false))).containsExactlyInAnyOrder(url(1), url(2));
    }

    @Test
    void aNewHeadIsAnnouncedAtOnceOnlyIfSomePeerIsNoValidator() {
        List<Address> all = IntStream.range(0, 4).mapToObj(Nodes.KEYS::address).toList();

        assertThat(routeOf(new Gossip.NewTip(1, new ValidatorSet(all)))).isEmpty();
        assertThat(routeOf(new Gossip.NewTip(2, new ValidatorSet(all.subList(0, 3)))))
                .containsExactly(url(2));
    }

    @Test
    void withinHalfASecondEveryValidatorHasAnnouncedANewHeadOrHasBeenToldOfItDirectly() {
        routeOf(new Gossip.NewTip(1, Nodes.KEYS.set()));

        time.timePasses(Timing.ANNOUNCE_AFTER);
        peers();
        assertThat(published).extracting(Frame::kind).containsOnlyOnce(Frame.Kind.HEAD);
        assertThat(sentTo).containsExactly(url(2));

        routeOf(new Gossip.Head(Nodes.KEYS.address(1), 1));
        time.timePasses(Timing.REMIND_AFTER);
        peers();
        assertThat(sentTo).containsExactlyInAnyOrder(url(2), url(3));
    }

    @Test
    void aPeersHigherHeadIsPassedOnAtOnceHoweverItComes() {
        gossip.tell(new Gossip.Head(Nodes.KEYS.address(1), 5));
        gossip.tell(new Gossip.Head(Nodes.KEYS.address(1), 4));
        gossip.tell(new Gossip.Beacon(Nodes.KEYS.address(2), status(2, 6)));
        gossip.tell(new Gossip.Called(Nodes.KEYS.address(3), status(3, 7), SOMEBODY, new CompletableFuture<>()));
        gossip.tell(new Gossip.Head(Nodes.stranger(1), 8));
        peers();

        assertThat(heads)
                .isEqualTo(Map.of(Nodes.KEYS.address(1), 5L, Nodes.KEYS.address(2), 6L, Nodes.KEYS.address(3), 7L));
    }

    @Test
    void aTwinIsCalledWhereAPeerHearsThisNodesKey() {
        Life life = new Life(new Life.Moment(2, 0), List.of(new Life.Moment(1, now.get())));
        network.put(url(9), answer(0, new Status(0, Instant.EPOCH, url(9), null, List.of(), life, Bytes.EMPTY)));
        network.put(url(1), answer(1, status(1, 0, new Status.Link(self.self(), url(9), false))));

        tickUntil(peers -> twin.get().equals(Optional.of(url(9))));
        tickUntil(peers -> twin.get().isEmpty());
    }

    private List<URI> routeOf(Gossip.Command command) {
        peers();
        sentTo.clear();
        gossip.tell(command);
        peers();
        return List.copyOf(sentTo);
    }

    private List<Peer> tickUntil(Predicate<List<Peer>> condition) {
        return await().pollInterval(Duration.ofMillis(1))
                .until(
                        () -> {
                            now.addAndGet(Timing.STATUS_INTERVAL.toMillis());
                            time.timePasses(Timing.STATUS_INTERVAL);
                            // Once for the tick, and once for the answers that it brought.
                            peers();
                            return peers();
                        },
                        condition);
    }

    private List<Peer> peers() {
        TestProbe<List<Peer>> answer = kit.createTestProbe();
        gossip.tell(new Gossip.Inspect(answer.ref()));
        return answer.receiveMessage();
    }

    private static Frame frameOf(Identity origin) {
        return origin.sign(Frame.Kind.CONSENSUS, new byte[0]);
    }

    private static PeerChannel.Answer answer(int node, Status status) {
        return new PeerChannel.Answer(Nodes.KEYS.address(node), status, Optional.empty());
    }

    private final class Channel implements PeerChannel {
        @Override
        public CompletionStage<Answer> exchange(URI peer, Frame status) {
            dialled.add(peer);
            return network.containsKey(peer)
                    ? CompletableFuture.completedFuture(network.get(peer))
                    : CompletableFuture.failedFuture(new IOException("down"));
        }

        @Override
        public void send(Recipient peer, Frame frame, Runnable ifLost) {
            sentTo.add(peer.url());
        }

        @Override
        public void relay(Recipient peer, Frame frame, Sender payer) {
            sentTo.add(peer.url());
        }
    }

    private final class Topic implements PubSub {
        @Override
        public boolean publish(Frame frame) {
            return pubSubWorks && published.add(frame);
        }

        @Override
        public Optional<String> clusterAddress() {
            return Optional.empty();
        }
    }
}
