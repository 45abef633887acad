package io.galata.node.runtime;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.awaitility.Awaitility.await;

import io.galata.node.PortRange;
import io.galata.node.cli.Cli;
import io.galata.node.client.RpcClient;
import io.galata.node.setup.Ports;
import io.galata.node.setup.Resources;
import io.galata.node.setup.Settings;
import io.galata.sync.share.HeadDeadline;
import java.io.IOException;
import java.net.InetAddress;
import java.net.Socket;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.attribute.PosixFilePermissions;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.concurrent.CompletableFuture;
import javax.net.ssl.SSLSocket;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** The three HTTP ports of a node that {@code galata init} has configured. */
@Tag("slow")
class FrontDoorTest {
    private static final Resources RUNNING = new Resources();
    private static final InetAddress LOOPBACK = InetAddress.getLoopbackAddress();
    private static final String STRANGER = "0x" + "11".repeat(20);

    @TempDir
    private static Path folder;

    private static Settings settings;
    private static Ports ports;

    @BeforeAll
    static void start() {
        Path network = folder.resolve("network");
        Cli.run(
                        "init",
                        "--out",
                        network,
                        "--validators",
                        1,
                        "--rpc-port",
                        RUNNING.add(PortRange.claim()).first())
                .succeeded();
        settings = Settings.load(
                Optional.of(network.resolve("node-0/galata.conf")),
                Map.of(
                        "management.allowed-hosts",
                        List.of("Console.Example.org", "*.ops.example.org"),
                        "rpc.trust-loopback",
                        false,
                        "rpc.allowed-hosts",
                        List.of("*", "rpc.example.org")));
        ports = settings.ports();
        RUNNING.add(Node.start(settings, new CompletableFuture<>()));
    }

    @AfterAll
    static void stop() {
        RUNNING.close();
    }

    @Test
    void slowHeadersAreCutOffOnEveryPortButAnIdleConnectionIsKept() throws IOException {
        List<Socket> idle = new ArrayList<>();
        List<Socket> slow = new ArrayList<>();
        for (int port : List.of(ports.rpc(), ports.management(), ports.peer())) {
            idle.add(used(connect(port)));
            slow.add(send(connect(port), "GET / HTTP/1.1\r\nX: "));
            slow.add(send(used(connect(port)), "GET / HTTP/1.1\r\nX: "));
        }
        // The start of a TLS record of 512 bytes.
        slow.add(send(RUNNING.add(new Socket(LOOPBACK, ports.peer())), "\u0016\u0003\u0001\u0002\u0000"));

        await().pollInterval(Duration.ofMillis(500))
                .atLeast(HeadDeadline.LIMIT.dividedBy(2))
                .atMost(HeadDeadline.LIMIT.multipliedBy(3))
                .until(() -> {
                    slow.removeIf(socket -> !takesAnotherByte(socket));
                    return slow.isEmpty();
                });
        for (Socket socket : idle) {
            used(socket);
        }
    }

    @Test
    void soAreSlowBodies() throws IOException {
        List<Socket> slow = new ArrayList<>();
        for (int port : List.of(ports.rpc(), ports.management(), ports.peer())) {
            slow.add(send(connect(port), "POST /v1/status HTTP/1.1\r\nHost: localhost\r\nContent-Length: 999\r\n\r\n"));
        }

        await().pollInterval(Duration.ofMillis(500))
                .atMost(Duration.ofMinutes(1))
                .untilAsserted(() -> {
                    slow.removeIf(socket -> !takesAnotherByte(socket));
                    assertThat(slow).isEmpty();
                });
    }

    @Test
    void noPortReadsOnAfterAMalformedChunkSize() throws IOException {
        String call = "{\"jsonrpc\":\"2.0\",\"id\":1,\"method\":\"eth_chainId\"}";
        String request =
                "POST / HTTP/1.1\r\nHost: localhost\r\nTransfer-Encoding: chunked\r\n\r\n5 0\r\n%-80s\r\n0\r\n\r\n"
                        .formatted(call);
        for (int port : List.of(ports.rpc(), ports.management(), ports.peer())) {
            Socket socket = send(connect(port), request + "GET / HTTP/1.1\r\nHost: localhost\r\n\r\n");

            assertThat(headOfAnswer(socket)).startsWith("HTTP/1.1 4").contains("Connection: close");
        }
    }

    @ParameterizedTest
    @ValueSource(
            strings = {
                "10.1.2.3:8645",
                "[fd00::1]:8645",
                "LocalHost:9000",
                "node-0:8645",
                "galata_node_1",
                "galata-0.galata.bank.svc",
                "galata-0.galata.bank.svc.cluster.local.:8645",
                "host.docker.internal",
                "val1.lan",
                "rpc.example.org",
                "console.example.org",
                "a.ops.example.org"
            })
    void managementAnswersToTheNamesOfItsCallers(String host) throws IOException {
        assertThat(get("/status", host)).startsWith("HTTP/1.1 200");
    }

    @ParameterizedTest
    @ValueSource(strings = {"other.example", "localhost.other.example", "127.0.0.1.other.example", "a.svc.example"})
    void andToNoOther(String host) throws IOException {
        for (String path : List.of("/", "/status", "/alive", "/metrics", "/cluster/members")) {
            assertThat(get(path, host)).startsWith("HTTP/1.1 403").contains("management.allowed-hosts");
        }
    }

    @Test
    void pekkoManagementStillRendersItsMembers() {
        await().atMost(Duration.ofMinutes(1))
                .untilAsserted(
                        () -> assertThat(get("/cluster/members", "localhost")).contains("\"selfNode\""));
    }

    @Test
    void loopbackNeedsTheTokenWhichTheNodesOwnUserHasAtHand() throws IOException {
        assertThatThrownBy(() -> RpcClient.local(ports.rpc()).call("ibft_discardValidatorVote", STRANGER))
                .hasMessageContaining("trust-loopback");
        Path token = settings.data().resolve("rpc.token");
        assertThat(PosixFilePermissions.toString(Files.getPosixFilePermissions(token)))
                .isEqualTo("rw-------");

        Cli.run("vote", "discard", STRANGER, "--url", ports.rpc()).succeeded();
        Cli.run("vote", "discard", STRANGER, "--url", ports.rpc(), "--token-file", token)
                .succeeded();
        Path wrong = Files.writeString(folder.resolve("wrong"), "barley");
        Cli.run("vote", "discard", STRANGER, "--url", ports.rpc(), "--token-file", wrong)
                .refused("--token-file");
    }

    private static Socket connect(int port) throws IOException {
        Socket socket = RUNNING.add(
                port == ports.peer()
                        ? settings.peer().tls().context().getSocketFactory().createSocket(LOOPBACK, port)
                        : new Socket(LOOPBACK, port));
        socket.setSoTimeout(30_000);
        if (socket instanceof SSLSocket secure) {
            secure.startHandshake();
        }
        return socket;
    }

    private static Socket send(Socket socket, String text) throws IOException {
        socket.getOutputStream().write(text.getBytes(ISO_8859_1));
        return socket;
    }

    /** After one request, whose answer has been read to its end. */
    private static Socket used(Socket socket) throws IOException {
        send(socket, "GET /none HTTP/1.1\r\nHost: localhost\r\n\r\n");
        int length = Integer.parseInt(headOfAnswer(socket).replaceFirst("(?s).*Content-Length: (\\d+).*", "$1"));
        assertThat(socket.getInputStream().readNBytes(length)).hasSize(length);
        return socket;
    }

    private static String headOfAnswer(Socket socket) throws IOException {
        StringBuilder head = new StringBuilder();
        while (head.indexOf("\r\n\r\n") < 0) {
            int next = socket.getInputStream().read();
            assertThat(next).as("a byte of the answer").isNotNegative();
            head.append((char) next);
        }
        return head.toString();
    }

    private static boolean takesAnotherByte(Socket socket) {
        try {
            send(socket, "a");
            return true;
        } catch (IOException closed) {
            return false;
        }
    }

    private static String get(String path, String host) throws IOException {
        try (Socket socket = connect(ports.management())) {
            send(socket, "GET %s HTTP/1.1\r\nHost: %s\r\nConnection: close\r\n\r\n".formatted(path, host));
            return new String(socket.getInputStream().readAllBytes(), ISO_8859_1);
        }
    }
}
