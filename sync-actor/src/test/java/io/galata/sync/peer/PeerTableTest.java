package io.galata.sync.peer;

import static io.galata.sync.Nodes.status;
import static io.galata.sync.Nodes.url;
import static org.assertj.core.api.Assertions.assertThat;

import io.galata.ethereum.bytes.Address;
import io.galata.ethereum.bytes.Bytes;
import io.galata.sync.wire.Status;
import java.math.BigInteger;
import java.time.Duration;
import java.util.List;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** How the times between statuses, and the patience with them, follow the size of the network. */
class PeerTableTest {
    private final PeerTable table = new PeerTable(Address.ZERO, List.of(), url -> true);

    @ParameterizedTest
    @CsvSource({"3, 1", "6, 1", "7, 2", "15, 3", "200, 4"})
    void inALargerNetworkPeersAreDialledLessOftenAndKeptForLonger(int peers, int stretch) {
        for (int node = 1; node <= peers; node++) {
            table.called(address(node), url(node), 0);
            table.answered(url(node), address(node), status(node, 0), Duration.ZERO, 0);
        }
        // Dials are made on a tick, and the answer came just after the one before.
        long due = (stretch - 1) * PeerTable.INTERVAL;

        assertThat(table.stretch()).isEqualTo(stretch);
        assertThat(table.needsDialling(url(1), due - 1)).isFalse();
        assertThat(table.needsDialling(url(1), due)).isTrue();
        table.expire(stretch * PeerTable.SILENCE);
        assertThat(table.peers()).hasSize(peers);
        table.expire(stretch * PeerTable.SILENCE + 1);
        assertThat(table.peers()).isEmpty();
    }

    @Test
    void aPeerThatClaimsManyLinksIsGivenLongerAndNobodyElseIs() {
        Status.Link[] many = IntStream.rangeClosed(3, 20)
                .mapToObj(node -> new Status.Link(address(node), null, true))
                .toArray(Status.Link[]::new);
        table.answered(url(1), address(1), status(1, 0, many), Duration.ZERO, 0);
        table.answered(url(2), address(2), status(2, 0), Duration.ZERO, 0);

        table.expire(PeerTable.SILENCE + 1);

        assertThat(table.reachable()).containsExactly(url(1));
        assertThat(table.stretch()).isEqualTo(1);
    }

    private static Address address(int node) {
        return Address.of(Bytes.padded(BigInteger.valueOf(node), Address.SIZE));
    }
}
