package io.galata.node.runtime;

import static io.galata.node.Chains.eventually;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import com.fasterxml.jackson.databind.JsonNode;
import io.galata.chain.pool.TransactionPool;
import io.galata.ethereum.bytes.Hex;
import io.galata.ethereum.transaction.Transaction;
import io.galata.node.Chains;
import io.galata.node.PortRange;
import io.galata.node.client.RpcClient;
import io.galata.node.setup.Ports;
import io.galata.node.setup.Settings;
import io.galata.node.setup.UserFiles;
import io.galata.protocol.Validators;
import java.io.IOException;
import java.net.URI;
import java.net.http.HttpClient;
import java.net.http.HttpRequest;
import java.net.http.HttpResponse;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.sql.Connection;
import java.sql.DriverManager;
import java.sql.Statement;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.concurrent.CompletableFuture;
import java.util.function.Predicate;
import java.util.stream.IntStream;
import org.apache.pekko.actor.ActorRef;
import org.apache.pekko.actor.PoisonPill;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.MethodOrderer;
import org.junit.jupiter.api.Order;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.TestMethodOrder;
import org.junit.jupiter.api.io.TempDir;

/** Two validators and a node without a key, seen through their management ports as one thing after another fails. */
@TestMethodOrder(MethodOrderer.OrderAnnotation.class)
@Tag("slow")
class ManagementTest {
    private static final Validators VALIDATORS = new Validators(2);
    private static final HttpClient HTTP = HttpClient.newHttpClient();
    private static final String TOKEN = "open-sesame";
    private static final int FOLLOWER = 2;

    /** From here the follower's genesis file pays a reward that the validators' does not, so it refuses their blocks. */
    private static final int FORK = 8;

    @TempDir
    private static Path folder;

    private static PortRange range;
    private static List<Node> nodes;

    @BeforeAll
    static void start() {
        range = PortRange.claim();
        nodes = IntStream.range(0, 3)
                .mapToObj(
                        i -> CompletableFuture.supplyAsync(() -> start(settings(i)), task -> new Thread(task).start()))
                .toList()
                .stream()
                .map(CompletableFuture::join)
                .toList();
    }

    @AfterAll
    static void stop() throws IOException {
        nodes.parallelStream().forEach(Node::close);
        range.close();
    }

    @Test
    @Order(1)
    void anIdleChainIsHealthyToAValidatorAndToANodeWithoutAKey() throws Exception {
        for (int node : List.of(0, FOLLOWER)) {
            JsonNode status = awaitStatus(
                    node, now -> is(now, "healthy") && now.at("/head/number").asInt() == 1);

            assertThat(status.get("halted").asBoolean()).isFalse();
            assertThat(status.get("validator").asBoolean()).isEqualTo(node == 0);
            assertThat(status.get("reason").asText()).contains("2 of 2", "on demand");
            assertThat(status.at("/head/hash")).isEqualTo(rpc(0).block(1).get("hash"));
            assertThat(code(node, "/ready")).isEqualTo(200);
            assertThat(code(node, "/alive")).isEqualTo(200);
        }
        eventually().until(() -> get(0, "/consensus").get("phase").asText(), "awaiting-work"::equals);
        assertThat(get(0, "/consensus").get("timeoutMillis").isNull()).isTrue();
        assertThat(get(FOLLOWER, "/consensus").get("phase").asText()).isEqualTo("following");
    }

    @Test
    @Order(2)
    void aTransactionShowsInTheTimelineTheMetricsAndTheSearch() throws Exception {
        Transaction transfer = Chains.transfer(Chains.ACCOUNTS.get(0), 0);
        Transaction early = Chains.transfer(Chains.ACCOUNTS.get(0), 3);
        Chains.send(rpc(0), List.of(transfer, early));
        String hash = Chains.awaitReceipt(rpc(0), transfer).get("blockHash").asText();

        JsonNode height = eventually().until(() -> get(0, "/consensus").at("/timeline/1"), JsonNode::isObject);
        assertThat(height.get("hash").asText()).isEqualTo(hash);
        assertThat(height.get("gasUsed").asLong()).isEqualTo(21_000);
        assertThat(Chains.metric(ports(0).management(), "galata_transactions_total"))
                .isEqualTo(1);
        assertThat(Chains.metric(ports(0).management(), "galata_head")).isEqualTo(2);
        assertThat(Chains.metric(ports(0).management(), "galata_pool_dropped_total{reason=\"nonce_used\"}"))
                .isZero();
        assertThat(Chains.metric(ports(0).management(), "galata_pool_transactions{state=\"queued\"}"))
                .isEqualTo(1);

        assertThat(get(0, "/search?q=2")).isEqualTo(get(0, "/search?q=" + hash));
        assertThat(get(0, "/search?q=2").at("/transactions/0").asText())
                .isEqualTo(transfer.hash().toString());
        assertThat(get(0, "/search?q=" + transfer.hash()).at("/outcome/block").asInt())
                .isEqualTo(2);
        assertThat(get(0, "/search?q=" + early.hash()).get("outcome").isNull()).isTrue();
        assertThat(get(0, "/search?q=" + transfer.body().to()).get("balance").asText())
                .isEqualTo("1");
        assertThat(code(0, "/search?q=999999999999999999")).isEqualTo(404);
        assertThat(code(0, "/search?q=0x" + "ab".repeat(32))).isEqualTo(404);
        assertThat(code(0, "/search?q=-1")).isEqualTo(400);
        assertThat(code(0, "/search")).isEqualTo(400);
    }

    @Test
    @Order(3)
    void actorsShowsTheLiveTreeAndWhatWaitsInAMailbox() throws Exception {
        TransactionPool pool = nodes.get(0).backend().pool();
        CompletableFuture<Boolean> release = new CompletableFuture<>();
        try {
            // The pool's actor runs the predicate, on the transaction that is still queued.
            pool.content(sender -> release.join());
            IntStream.range(0, 5).forEach(i -> pool.counts());

            assertThat(actor(0, "/user/pool").get("mailbox").asInt()).isGreaterThanOrEqualTo(5);
            assertThat(Chains.metric(ports(0).management(), "galata_mailbox_depth{actor=\"pool\"}"))
                    .isGreaterThanOrEqualTo(5);
        } finally {
            release.complete(true);
        }
        eventually().until(() -> actor(0, "/user/pool").get("mailbox").asInt() == 0);
        assertThat(actor(0, "/user/heights/height-3").get("restarts").asInt()).isZero();
        eventually().until(() -> actor(0, "/system/distributedPubSubMediator").isObject());
    }

    @Test
    @Order(4)
    void theClusterCanBeReadByAnyoneAndChangedOnlyWithTheToken() throws Exception {
        JsonNode cluster = eventually()
                .until(
                        () -> get(0, "/cluster/members"),
                        now -> now.get("members").findValuesAsText("status").equals(List.of("Up", "Up")));
        assertThat(cluster.fieldNames()).toIterable().contains("selfNode", "leader", "oldest", "unreachable");
        assertThat(code(FOLLOWER, "/cluster/members")).as("with pub-sub off").isEqualTo(503);

        String member = "/cluster/members/gossip@127.0.0.1:" + ports(0).cluster();
        assertThat(send(1, "DELETE", member, TOKEN))
                .as("on a node that has no token")
                .isEqualTo(403);
        assertThat(send(0, "DELETE", member, "")).isEqualTo(401);
        assertThat(send(0, "DELETE", member, TOKEN + "x")).isEqualTo(401);
        assertThat(send(0, "POST", "/status", TOKEN)).isEqualTo(405);
        assertThat(send(0, "POST", "/cluster/members", TOKEN, "address=nonsense"))
                .isEqualTo(400);
        assertThat(send(0, "DELETE", member, TOKEN)).isEqualTo(200);

        eventually().until(() -> get(0, "/actors").at("/1/restarts").asInt() > 0);
        assertThat(code(0, "/ready")).isEqualTo(200);
    }

    @Test
    @Order(5)
    void aNodeThatIsBehindIsNotReadyButItsPeersReachIt() throws Exception {
        Chains.growTo(rpc(0), FORK + 4);

        JsonNode status = awaitStatus(
                FOLLOWER,
                now -> is(now, "refusing-blocks")
                        && now.at("/head/number").asInt() == FORK - 1
                        && now.get("behind").asInt() > 4);
        assertThat(status.get("halted").asBoolean()).isFalse();
        assertThat(status.get("reason").asText()).contains("genesis file");
        assertThat(status.get("syncing").asBoolean()).isTrue();
        assertThat(rpc(FOLLOWER).call("eth_syncing").has("highestBlock")).isTrue();
        eventually().until(() -> code(FOLLOWER, "/ready") == 500);
        assertThat(code(FOLLOWER, "/alive")).isEqualTo(200);
        eventually()
                .until(() -> get(0, "/peers")
                        .findValuesAsText("address")
                        .contains(status.get("address").asText()));
        assertThat(code(0, "/ready")).isEqualTo(200);
        assertThat(get(0, "/consensus").findValues("finalisedMillis")).anyMatch(JsonNode::isNumber);
    }

    @Test
    @Order(6)
    void withoutAQuorumAnIdleChainIsHaltedAndTheNodeStillAliveAndReady() throws Exception {
        nodes.get(1).close();

        JsonNode status = awaitStatus(0, now -> is(now, "no-quorum"));
        assertThat(status.get("halted").asBoolean()).isTrue();
        assertThat(status.get("silent").valueStream().map(JsonNode::asText))
                .containsExactly(VALIDATORS.address(1).toString());
        assertThat(status.get("needed").asInt()).isEqualTo(1);
        assertThat(get(0, "/validators").at("/validators/1/lastSeen").asLong()).isPositive();
        assertThat(Chains.metric(ports(0).management(), "galata_halted")).isEqualTo(1);
        assertThat(code(0, "/alive")).isEqualTo(200);
        assertThat(code(0, "/ready")).isEqualTo(200);
    }

    @Test
    @Order(7)
    void withoutItsDatabaseANodeIsAliveButNotReady() throws Exception {
        String password =
                Files.readString(folder.resolve("node-0/postgres.password")).strip();
        String url = "jdbc:postgresql://127.0.0.1:" + ports(0).database() + "/postgres";
        try (Connection connection = DriverManager.getConnection(url, "postgres", password);
                Statement sql = connection.createStatement()) {
            sql.execute("ALTER ROLE postgres PASSWORD 'another'");
            sql.execute(
                    "SELECT pg_terminate_backend(pid) FROM pg_stat_activity WHERE backend_type = 'client backend' AND pid <> pg_backend_pid()");
            Chains.send(rpc(0), List.of(Chains.transfer(Chains.ACCOUNTS.get(1), 0)));

            assertThat(awaitStatus(0, now -> is(now, "database-away"))
                            .get("reason")
                            .asText())
                    .contains("database");
            eventually()
                    .until(() ->
                            actor(0, "/user/heights").at("/children/0/restarts").asInt() > 0);
            assertThat(code(0, "/ready")).isEqualTo(500);
            assertThat(code(0, "/alive")).isEqualTo(200);

            sql.execute("ALTER ROLE postgres PASSWORD '" + password + "'");
        }
        eventually().until(() -> code(0, "/ready") == 200);
    }

    @Test
    @Order(8)
    void aNodeWhoseConsensusActorIsDeadIsNotAlive() throws Exception {
        eventually().until(() -> {
            nodes.get(0)
                    .system()
                    .classicSystem()
                    .actorSelection("/user/heights/*")
                    .tell(PoisonPill.getInstance(), ActorRef.noSender());
            return actor(0, "/user/heights").get("children").isEmpty();
        });

        eventually().until(() -> code(0, "/alive") == 500);
    }

    @Test
    void aBadTokenFileOrLogFormatIsRefusedByName() {
        assertThatThrownBy(() -> start(Map.of("management.token-file", write("blank", " \n"))))
                .hasMessageContaining("blank must hold one bearer token");
        assertThatThrownBy(() -> start(
                        Map.of("management.token-file", folder.resolve("absent").toString())))
                .hasMessageContaining("cannot read the management token");
        assertThatThrownBy(() -> start(Map.of("log.format", "xml")))
                .hasMessageContaining("log.format: it is text or json");
    }

    private static Node start(Map<String, Object> flags) {
        return Node.start(Settings.load(Optional.empty(), flags), new CompletableFuture<>());
    }

    private static Map<String, Object> settings(int node) {
        String config = """
                "chainId": 1337, "berlinBlock": 0,
                "ibft2": {"blockperiodmilliseconds": 0, "emptyblockperiodseconds": 3600, "requesttimeoutseconds": 2},
                "transitions": {"ibft2": [{"block": %d, "blockreward": "%d"}]}
                """.formatted(FORK, node == FOLLOWER ? 1 : 0);
        String genesis = VALIDATORS.genesisJson(
                config,
                List.of(Chains.ACCOUNTS.get(0).address(), Chains.ACCOUNTS.get(1).address()));
        Map<String, Object> flags = new HashMap<>(Map.of(
                "genesis", write("genesis-" + node, genesis),
                "data", folder.resolve("node-" + node).toString(),
                "rpc.port", ports(node).rpc(),
                "peer.pub-sub", node != FOLLOWER,
                "peer.urls", List.of("127.0.0.1:" + ports(0).peer(), "127.0.0.1:" + ports(1).peer())));
        if (node != FOLLOWER) {
            flags.put(
                    "key", write("key-" + node, Hex.encode(VALIDATORS.key(node).secret())));
        }
        if (node == 0) {
            flags.put("management.token-file", write("token", TOKEN + "\n"));
        }
        return flags;
    }

    private static String write(String name, String content) {
        UserFiles.writeSecret(folder.resolve(name), content.getBytes(StandardCharsets.UTF_8));
        return folder.resolve(name).toString();
    }

    private static JsonNode awaitStatus(int node, Predicate<JsonNode> wanted) {
        return eventually().until(() -> get(node, "/status"), wanted);
    }

    private static boolean is(JsonNode status, String state) {
        return status.get("state").asText().equals(state);
    }

    private static JsonNode actor(int node, String path) throws IOException {
        return find(get(node, "/actors"), path);
    }

    private static JsonNode find(JsonNode actors, String path) {
        return actors.valueStream()
                .map(actor -> actor.get("path").asText().endsWith(path) ? actor : find(actor.get("children"), path))
                .filter(JsonNode::isObject)
                .findFirst()
                .orElse(actors.path("none"));
    }

    private static JsonNode get(int node, String path) throws IOException {
        return Chains.get(ports(node).management(), path);
    }

    private static int code(int node, String path) throws Exception {
        return send(node, "GET", path, "");
    }

    private static int send(int node, String method, String path, String token, String... form) throws Exception {
        HttpRequest.Builder request = HttpRequest.newBuilder(
                        URI.create("http://127.0.0.1:" + ports(node).management() + path))
                .method(method, HttpRequest.BodyPublishers.ofString(String.join("&", form)))
                .header("Content-Type", "application/x-www-form-urlencoded");
        if (!token.isEmpty()) {
            request.header("Authorization", "Bearer " + token);
        }
        return HTTP.send(request.build(), HttpResponse.BodyHandlers.discarding())
                .statusCode();
    }

    private static RpcClient rpc(int node) {
        return Chains.rpc(ports(node).rpc());
    }

    private static Ports ports(int node) {
        return Ports.from(range.first() + node);
    }
}
