package io.galata.sync.peer;

import static io.galata.sync.Nodes.status;
import static io.galata.sync.Nodes.stranger;
import static io.galata.sync.Nodes.url;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.tuple;

import io.galata.ethereum.bytes.Address;
import io.galata.sync.Nodes;
import io.galata.sync.share.Sender;
import io.galata.sync.wire.Status;
import io.galata.sync.wire.Timing;
import java.net.URI;
import java.time.Duration;
import java.time.Instant;
import java.util.List;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class PeerTableTest {
    private static final Sender CALLER = new Sender.Stranger("caller");
    private static final Address VALIDATOR = Nodes.KEYS.address(1);

    private final PeerTable table = tableOf();

    @ParameterizedTest
    @CsvSource({"3, 1", "6, 1", "7, 2", "15, 3", "60, 4"})
    void inALargerNetworkPeersAreDialledLessOftenAndKeptForLonger(int peers, int stretch) {
        for (int node = 1; node <= peers; node++) {
            table.called(stranger(node), status(node, 0), CALLER, 0);
            table.answered(url(node), stranger(node), status(node, 0), Duration.ZERO, 0);
        }
        // Dials are made on a tick, and the answer came just after the one before.
        long due = (stretch - 1) * Timing.STATUS_INTERVAL.toMillis();

        assertThat(table.stretch()).isEqualTo(stretch);
        assertThat(table.needsDialling(url(1), due - 1)).isFalse();
        assertThat(table.needsDialling(url(1), due)).isTrue();
        table.expire(stretch * Timing.LINK_DOWN.toMillis());
        assertThat(table.peers()).hasSize(peers);
        table.expire(stretch * Timing.LINK_DOWN.toMillis() + 1);
        assertThat(table.peers()).isEmpty();
    }

    @Test
    void aPeerThatClaimsManyLinksIsGivenLongerAndNobodyElseIs() {
        Status.Link[] many = IntStream.rangeClosed(3, 20)
                .mapToObj(node -> new Status.Link(stranger(node), null, true))
                .toArray(Status.Link[]::new);
        table.answered(url(1), stranger(1), status(1, 0, many), Duration.ZERO, 0);
        table.answered(url(2), stranger(2), status(2, 0), Duration.ZERO, 0);

        table.expire(Timing.LINK_DOWN.toMillis() + 1);

        assertThat(table.reachable()).containsExactly(url(1));
        assertThat(table.stretch()).isEqualTo(1);
    }

    @Test
    void aValidatorFindsRoomInATableThatStrangersHaveFilled() {
        for (int key = 1; key <= 2 * StrangerLimits.IN_ALL; key++) {
            URI url = URI.create("http://host-" + key + ".test:1");
            Status status = new Status(0, Instant.EPOCH, url, null, List.of());
            table.called(stranger(key), status, new Sender.Stranger("caller " + key), 0);
            table.beacon(stranger(key), status, 0);
            table.answered(url, stranger(key), status, Duration.ZERO, 0);
        }
        assertThat(table.peers()).hasSize(StrangerLimits.IN_ALL);

        table.called(VALIDATOR, status(1, 0), CALLER, 0);
        table.beacon(VALIDATOR, status(1, 0), 0);
        assertThat(table.toDial()).contains(url(1));
        table.answered(url(1), VALIDATOR, status(1, 0), Duration.ZERO, 0);

        assertThat(table.reachable()).contains(url(1));
        assertThat(table.links(0)).hasSize(Status.MAX_LINKS).contains(Nodes.link(1, true));
    }

    @Test
    void validatorsAreSentToFirstAndOnlyAFewStrangersGetAHeavyFrame() {
        for (int key = 10; key < 40; key++) {
            table.answered(url(key), stranger(key), status(key, 0), Duration.ZERO, 0);
        }
        table.answered(url(1), VALIDATOR, status(1, 0), Duration.ZERO, 0);

        assertThat(table.recipients(table.reachable(), StrangerLimits.HEAVY_BYTES))
                .extracting(Recipient::url)
                .hasSize(31)
                .startsWith(url(1));
        assertThat(table.recipients(table.reachable(), StrangerLimits.HEAVY_BYTES + 1))
                .extracting(Recipient::url)
                .hasSize(1 + StrangerLimits.FOR_A_HEAVY_FRAME)
                .startsWith(url(1), url(10));
    }

    @Test
    void oneCallersKeysLeaveRoomForAnotherStranger() {
        for (int key = 1; key <= StrangerLimits.IN_ALL; key++) {
            table.called(stranger(key), status(key, 0), CALLER, 0);
        }
        table.called(stranger(999), status(999, 0), new Sender.Stranger("another"), 0);

        assertThat(table.links(0)).hasSize(StrangerLimits.AT_ONE_PLACE + 1);
        assertThat(table.toDial()).hasSize(Discovery.LEADS_OF_ONE_TELLER + 1).contains(url(999));
    }

    @Test
    void onePeersFalseUrlsDoNotHideAnothersTrueOne() {
        Status.Link[] lies = IntStream.range(100, 100 + Status.MAX_LINKS)
                .mapToObj(port -> new Status.Link(VALIDATOR, url(port), false))
                .toArray(Status.Link[]::new);
        table.answered(url(3), Nodes.KEYS.address(3), status(3, 0, lies), Duration.ZERO, 0);
        table.answered(url(2), Nodes.KEYS.address(2), status(2, 0, Nodes.link(1, false)), Duration.ZERO, 0);

        assertThat(table.toDial()).contains(url(1), url(2), url(3)).hasSize(3 + Discovery.LEADS_OF_ONE_TELLER);
    }

    @Test
    void aConfiguredPeerThatPassesOnAnothersStatusDoesNotTakeItsPlace() {
        PeerTable configured = tableOf(url(3));
        configured.answered(url(3), VALIDATOR, status(1, 0), Duration.ZERO, 0);
        assertThat(configured.toDial()).contains(url(1));
        assertThat(configured.directWayTo(VALIDATOR)).isEmpty();

        configured.answered(url(1), VALIDATOR, status(1, 9), Duration.ZERO, 0);
        configured.answered(url(3), VALIDATOR, status(1, 0), Duration.ZERO, 0);

        assertThat(configured.peers()).extracting(Peer::url, Peer::head).containsExactly(tuple(url(1), 9L));
        assertThat(configured.directWayTo(VALIDATOR)).map(Recipient::url).contains(url(1));
    }

    @Test
    void copiesOfANodesOldStatusChangeNeitherItsUrlNorItsHead() {
        Status old = status(9, 0);
        Status latest = new Status(5, Instant.EPOCH.plusSeconds(1), url(1), null, List.of());
        table.called(VALIDATOR, latest, CALLER, 0);
        table.answered(url(1), VALIDATOR, latest, Duration.ZERO, 0);

        table.called(VALIDATOR, old, CALLER, 0);
        table.answered(url(9), VALIDATOR, old, Duration.ZERO, 0);
        table.beacon(VALIDATOR, old, 0);
        table.claimed(VALIDATOR, 0, 0);

        assertThat(table.peers()).extracting(Peer::url, Peer::head).containsExactly(tuple(url(1), 5L));
        assertThat(table.links(0)).extracting(Status.Link::url).containsExactly(url(1));
    }

    @Test
    void aStatusLowersAClaimedHeadOnlyOnceTheClaimIsStale() {
        table.answered(url(1), VALIDATOR, status(1, 4), Duration.ZERO, 0);
        table.claimed(VALIDATOR, 5, 0);

        table.beacon(VALIDATOR, status(1, 4), Timing.CLAIM_STANDS.toMillis() - 1);
        assertThat(table.headOf(VALIDATOR)).isEqualTo(5);
        table.beacon(VALIDATOR, status(1, 4), Timing.CLAIM_STANDS.toMillis());
        assertThat(table.headOf(VALIDATOR)).isEqualTo(4);
    }

    @Test
    void whilePubSubIsCrowdedNobodyIsSaidToBeHeardThere() {
        table.beacon(VALIDATOR, status(1, 0), 0);
        table.pubSubCrowded(0);

        assertThat(table.links(Timing.PUB_SUB_AVOIDED.toMillis() - 1))
                .extracting(Status.Link::onPubSub)
                .containsExactly(false);
        assertThat(table.links(Timing.PUB_SUB_AVOIDED.toMillis()))
                .extracting(Status.Link::onPubSub)
                .containsExactly(true);
    }

    private static PeerTable tableOf(URI... configured) {
        return new PeerTable(Address.ZERO, List.of(configured), url -> true, Nodes.KEYS.set()::contains);
    }
}
