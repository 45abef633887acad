package io.galata.node;

import static io.galata.node.Chains.eventually;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import com.typesafe.config.Config;
import com.typesafe.config.ConfigFactory;
import com.typesafe.config.ConfigValueFactory;
import io.galata.ethereum.bytes.Address;
import io.galata.ethereum.bytes.Bytes;
import io.galata.ethereum.bytes.Hash;
import io.galata.ethereum.transaction.Transaction;
import io.galata.ethereum.transaction.TransactionBody;
import io.galata.node.faults.Credentials;
import io.galata.node.runtime.Node;
import io.galata.node.setup.UserFiles;
import io.galata.protocol.Validators;
import io.galata.sync.peer.MutualTls;
import io.galata.sync.peer.PeerClient;
import io.galata.sync.wire.Identity;
import java.io.IOException;
import java.math.BigInteger;
import java.net.SocketTimeoutException;
import java.net.URI;
import java.net.http.HttpClient;
import java.net.http.HttpRequest;
import java.net.http.HttpResponse;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Clock;
import java.time.Duration;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.function.Consumer;
import java.util.stream.LongStream;
import javax.net.ssl.SSLEngine;
import javax.net.ssl.SSLSession;
import javax.net.ssl.SSLSocket;
import org.apache.pekko.actor.ActorSystem;
import org.apache.pekko.actor.AddressFromURIString;
import org.apache.pekko.actor.BootstrapSetup;
import org.apache.pekko.actor.setup.ActorSystemSetup;
import org.apache.pekko.cluster.Cluster;
import org.apache.pekko.cluster.MemberStatus;
import org.apache.pekko.remote.artery.tcp.SSLEngineProvider;
import org.apache.pekko.remote.artery.tcp.SSLEngineProviderSetup;
import org.jspecify.annotations.Nullable;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;
import scala.Option;

/** What one validator lets its peers do, and what it does not. */
class PeeringTest {
    @TempDir
    private static Path folder;

    private static TestDevnet network;
    private static Hash genesis;

    @BeforeAll
    static void start() {
        network = new TestDevnet(folder.resolve("devnet"), 1);
        genesis = UserFiles.readGenesis(network.devnet().folder().genesis())
                .block()
                .hash();
    }

    @AfterAll
    static void stop() throws IOException {
        network.close();
    }

    @Test
    void aLateNodeSyncsAcrossBlocksOfTheLargestSize() throws IOException {
        for (int pair = 0; pair < 6; pair++) {
            List<Transaction> large = LongStream.of(2L * pair, 2L * pair + 1)
                    .mapToObj(nonce -> TransactionBody.legacy(
                                    null,
                                    nonce,
                                    BigInteger.ZERO,
                                    11_000_000,
                                    Address.ZERO,
                                    BigInteger.ZERO,
                                    Bytes.of(new byte[1_048_000]))
                            .sign(Chains.ACCOUNTS.get(0)))
                    .toList();
            Chains.send(network.rpc(0), large);
            Chains.awaitReceipt(network.rpc(0), large.get(1));
        }

        try (Node standard = network.join(1, folder.resolve("late"), Map.of())) {
            Chains.assertSameChain(List.of(network.rpc(0), network.rpc(1)));
            Transaction viaTheStandardNode = Chains.transfer(Chains.ACCOUNTS.get(1), 0);
            Chains.send(network.rpc(1), List.of(viaTheStandardNode));
            Chains.awaitReceipt(network.rpc(1), viaTheStandardNode);
            assertThat(standard.backend()
                            .consensus()
                            .get()
                            .toCompletableFuture()
                            .join())
                    .isEmpty();
        }
    }

    @Test
    void onlyListedKeysWithTheConsortiumsCertificateMayPeerAndTheListReloads() throws Exception {
        Credentials consortium = Credentials.create(folder.resolve("consortium"), "ip:127.0.0.1");
        Credentials outsider = Credentials.create(folder.resolve("outsider"), "ip:127.0.0.1");
        Path allowed = Files.writeString(folder.resolve("allowed"), "");
        Map<String, Object> settings = new HashMap<>(consortium.settings());
        settings.putAll(Map.of("peer.allowed", allowed.toString(), "peer.urls", List.of()));
        Identity caller = new Identity(Validators.keyOf("caller"), genesis, node -> true, Clock.systemUTC());
        URI url = URI.create("https://127.0.0.1:" + network.devnet().ports(2).peer());
        PeerClient member = new PeerClient(caller, consortium.trusting(consortium), Runnable::run);

        try (Node guarded = network.join(2, folder.resolve("guarded"), settings)) {
            eventually()
                    .untilAsserted(() -> assertThatThrownBy(() -> genesisFrom(member, url))
                            .hasMessageContaining("is not on the list of allowed peers"));
            eventually().ignoreExceptions().until(() -> clusterHangsUp(consortium.trusting(consortium), 2));

            Files.writeString(allowed, caller.self().toString());
            eventually()
                    .ignoreExceptions()
                    .until(
                            () -> genesisFrom(member, url),
                            guarded.backend().chain().tip().header().hash()::equals);

            PeerClient stranger = new PeerClient(caller, outsider.trusting(consortium), Runnable::run);
            assertThatThrownBy(() -> genesisFrom(stranger, url)).hasCauseInstanceOf(IOException.class);
            assertThatThrownBy(() -> genesisFrom(
                            new PeerClient(caller, null, Runnable::run),
                            URI.create(url.toString().replace("https", "http"))))
                    .hasCauseInstanceOf(IOException.class);
        }
    }

    @Tag("slow")
    @Test
    void onlyTheCertificateOfAListedNodeReachesTheClusterAndOnlyWhileItIsListed() throws Exception {
        Credentials own = Credentials.create(folder.resolve("own"), "ip:127.0.0.1");
        Credentials listed = Credentials.create(folder.resolve("listed"), "ip:127.0.0.1");
        Credentials unlisted = Credentials.create(folder.resolve("unlisted"), "ip:127.0.0.1");
        Path authority = Files.writeString(
                folder.resolve("authority.pem"),
                Files.readString(listed.certificate()) + Files.readString(unlisted.certificate()));
        Identity caller = new Identity(Validators.keyOf("listed"), genesis, Identity.ANYONE, Clock.systemUTC());
        Identity other = new Identity(Validators.keyOf("unlisted"), genesis, Identity.ANYONE, Clock.systemUTC());
        Path allowed =
                Files.writeString(folder.resolve("listed-nodes"), caller.self().toString());
        Map<String, Object> settings = new HashMap<>(own.settings());
        settings.putAll(Map.of(
                "peer.tls.authority",
                authority.toString(),
                "peer.allowed",
                allowed.toString(),
                "peer.urls",
                List.of()));
        URI url = URI.create("https://127.0.0.1:" + network.devnet().ports(4).peer());
        var cluster = AddressFromURIString.parse(
                "pekko://gossip@127.0.0.1:" + network.devnet().ports(4).cluster());
        MutualTls ofListed = listed.trusting(own);

        try (Node guarded = network.join(4, folder.resolve("gated"), settings)) {
            assertThat(genesisFrom(new PeerClient(caller, ofListed, Runnable::run), url))
                    .isEqualTo(guarded.backend().chain().tip().header().hash());
            PeerClient stranger = new PeerClient(other, unlisted.trusting(own), Runnable::run);
            assertThatThrownBy(() -> genesisFrom(stranger, url)).hasMessageContaining("is not on the list");

            asMember(cluster, ofListed, joined -> {});
            assertThat(clusterHangsUp(ofListed, 4)).isFalse();
            assertThat(clusterHangsUp(unlisted.trusting(own), 4)).isTrue();

            Files.writeString(allowed, "");
            eventually().until(() -> clusterHangsUp(ofListed, 4));
        }
    }

    @ParameterizedTest
    @CsvSource({
        "/v1/status, 100, 400",
        "/v1/frames, 100, 400",
        "/v1/blocks, 100, 400",
        "/v1/blocks, 17000, 413",
        "/v2/status, 1, 404"
    })
    void aMalformedOrOversizedRequestIsRefused(String path, int size, int status) throws Exception {
        HttpRequest request = HttpRequest.newBuilder(URI.create(
                        "http://127.0.0.1:" + network.devnet().ports(0).peer() + path))
                .version(HttpClient.Version.HTTP_1_1)
                .POST(HttpRequest.BodyPublishers.ofByteArray(new byte[size]))
                .build();

        assertThat(HttpClient.newHttpClient()
                        .send(request, HttpResponse.BodyHandlers.discarding())
                        .statusCode())
                .isEqualTo(status);
    }

    @Tag("slow")
    @ParameterizedTest
    @ValueSource(strings = {"down", "leave"})
    void aClusterMemberThatRemovesTheNodeStopsNeitherItsChainNorItsPubSub(String action) {
        var victim = AddressFromURIString.parse(
                "pekko://gossip@127.0.0.1:" + network.devnet().ports(0).cluster());
        Object first = asMember(victim, null, cluster -> {
            if (action.equals("down")) {
                cluster.down(victim);
            } else {
                cluster.leave(victim);
            }
            eventually()
                    .until(() -> cluster.isTerminated()
                            || cluster.state().getUnreachable().stream()
                                    .anyMatch(member -> member.address().equals(victim))
                            || !cluster.state()
                                    .members()
                                    .exists(member -> member.address().equals(victim)));
        });

        Chains.growTo(network.rpc(0), Chains.awaitHead(network.rpc(0), 0) + 2);
        eventually().until(() -> asMember(victim, null, cluster -> {}), incarnation -> !incarnation.equals(first));
    }

    @Test
    void aSecondProcessWithTheSameKeyAndDatabaseDoesNotStart() throws IOException {
        Map<String, Object> twin = Map.of(
                "key",
                network.devnet().folder().key(0).toString(),
                "database.url",
                "jdbc:postgresql://127.0.0.1:" + network.devnet().ports(0).database() + "/postgres",
                "database.user",
                "postgres",
                "database.password",
                Files.readString(network.devnet().folder().node(0).resolve("postgres.password")));

        assertThatThrownBy(() -> network.join(3, folder.resolve("twin"), twin))
                .hasMessageContaining("another Galata process is using this database");
    }

    private static Hash genesisFrom(PeerClient client, URI url) {
        return client.blocks(url, 0).toCompletableFuture().join().get(0).hash();
    }

    /** Opens Artery's control stream, which a node that lets the bytes through to Pekko then keeps open. */
    private static boolean clusterHangsUp(MutualTls tls, int node) throws IOException {
        try (SSLSocket socket = (SSLSocket) tls.context()
                .getSocketFactory()
                .createSocket("127.0.0.1", network.devnet().ports(node).cluster())) {
            socket.startHandshake();
            socket.setSoTimeout(5_000);
            try {
                socket.getOutputStream().write(new byte[] {'A', 'K', 'K', 'A', 1});
                return socket.getInputStream().read() < 0;
            } catch (IOException e) {
                return !(e instanceof SocketTimeoutException);
            }
        }
    }

    /** Joins the node's cluster, acts, and gives the incarnation of its gossip system that it met. */
    private static Object asMember(
            org.apache.pekko.actor.Address victim, @Nullable MutualTls tls, Consumer<Cluster> action) {
        Config config = ConfigFactory.parseString("pekko.remote.artery.canonical { hostname = 127.0.0.1, port = 0 }")
                .withValue(
                        "pekko.remote.artery.transport", ConfigValueFactory.fromAnyRef(tls == null ? "tcp" : "tls-tcp"))
                .withFallback(ConfigFactory.parseResources("io/galata/sync/cluster/gossip.conf"));
        ActorSystemSetup setup = ActorSystemSetup.create(BootstrapSetup.create(ConfigFactory.load(config)));
        ActorSystem rogue = ActorSystem.create(
                "gossip",
                tls == null ? setup : setup.withSetup(SSLEngineProviderSetup.create(any -> new Engines(tls))));
        try {
            Cluster cluster = Cluster.get(rogue);
            eventually().pollInterval(Duration.ofSeconds(1)).until(() -> {
                cluster.join(victim);
                return cluster.selfMember().status() != MemberStatus.removed();
            });
            Object incarnation = eventually()
                    .until(
                            () -> cluster.state()
                                    .members()
                                    .find(member -> member.address().equals(victim)),
                            Option::isDefined)
                    .get()
                    .uniqueAddress();
            action.accept(cluster);
            return incarnation;
        } finally {
            rogue.terminate();
        }
    }

    private record Engines(MutualTls tls) implements SSLEngineProvider {
        @Override
        public SSLEngine createServerSSLEngine(String host, int port) {
            return tls.engine(false);
        }

        @Override
        public SSLEngine createClientSSLEngine(String host, int port) {
            return tls.engine(true);
        }

        @Override
        public Option<Throwable> verifyClientSession(String host, SSLSession session) {
            return Option.empty();
        }

        @Override
        public Option<Throwable> verifyServerSession(String host, SSLSession session) {
            return Option.empty();
        }
    }
}
