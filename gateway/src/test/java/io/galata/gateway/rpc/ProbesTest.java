package io.galata.gateway.rpc;

import static org.assertj.core.api.Assertions.assertThat;

import io.galata.ethereum.bytes.Address;
import io.galata.gateway.management.watch.Status.State;
import io.galata.sync.download.Sync;
import io.galata.sync.peer.Peer;
import io.galata.sync.wire.Status;
import java.net.http.HttpClient;
import java.net.http.HttpRequest;
import java.net.http.HttpResponse;
import java.time.Duration;
import java.time.Instant;
import java.util.List;
import org.junit.jupiter.api.Test;

class ProbesTest extends NodeTestBase {
    private static final HttpClient HTTP = HttpClient.newHttpClient();
    private static final String UP = "200 {\"status\":\"UP\"}";
    private static final String DOWN = "503 {\"status\":\"DOWN\"}";

    @Test
    void readinessWantsOnePeerAndAtMostTwoBlocksMissingUnlessToldOtherwise() throws Exception {
        start("");
        assertThat(get("/readiness")).isEqualTo(DOWN);
        assertThat(get("/readiness?minPeers=0")).isEqualTo(UP);

        Status status = new Status(0, Instant.EPOCH, node.uri("http"), null, List.of());
        node.peers = List.of(new Peer(Address.ZERO, status.url(), status, 0, false, Duration.ZERO, true));
        node.sync = new Sync.State(0, 0, 2, false);
        assertThat(get("/readiness")).isEqualTo(UP);
        assertThat(get("/readiness?minPeers=2")).isEqualTo(DOWN);
        assertThat(get("/readiness?maxBlocksBehind=1")).isEqualTo(DOWN);

        node.sync = new Sync.State(0, 0, 3, false);
        assertThat(get("/readiness")).isEqualTo(DOWN);
        assertThat(get("/readiness?minPeers=1&maxBlocksBehind=3")).isEqualTo(UP);
    }

    @Test
    void aParameterThatIsNoNumberMeansNotReady() throws Exception {
        start("");
        assertThat(get("/readiness?minPeers=none")).isEqualTo(DOWN);
        assertThat(get("/readiness?minPeers=0&maxBlocksBehind=")).isEqualTo(DOWN);
    }

    @Test
    void aNodeWithAFaultIsLiveButNoParameterMakesItReady() throws Exception {
        start("");
        node.troubles.add(State.DATABASE_REFUSING, "It is back.").report("The database is read-only.");

        assertThat(get("/liveness")).isEqualTo(UP);
        assertThat(get("/readiness?minPeers=0&maxBlocksBehind=1000")).isEqualTo(DOWN);
    }

    private String get(String path) throws Exception {
        HttpResponse<String> answer = HTTP.send(
                HttpRequest.newBuilder(node.uri("http").resolve(path)).build(), HttpResponse.BodyHandlers.ofString());
        return answer.statusCode() + " " + TestNode.parse(answer.body());
    }
}
