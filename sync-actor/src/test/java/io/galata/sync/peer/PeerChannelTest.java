package io.galata.sync.peer;

import static java.nio.charset.StandardCharsets.US_ASCII;
import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;

import io.galata.ethereum.bytes.Address;
import io.galata.ethereum.bytes.Bytes;
import io.galata.sync.Nodes;
import io.galata.sync.share.Sender;
import io.galata.sync.wire.Frame;
import io.galata.sync.wire.Identity;
import java.io.IOException;
import java.net.InetAddress;
import java.net.InetSocketAddress;
import java.net.ServerSocket;
import java.net.Socket;
import java.net.SocketException;
import java.net.URI;
import java.time.Duration;
import java.time.InstantSource;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CompletionStage;
import java.util.concurrent.CopyOnWriteArrayList;
import org.apache.pekko.actor.testkit.typed.javadsl.ActorTestKit;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Test;

/** The client and the server, on loopback. Node 0 calls, and is a validator if it shows its pass. */
class PeerChannelTest {
    private static final ActorTestKit KIT = ActorTestKit.create();
    private static final Duration PATIENCE = Duration.ofMinutes(1);
    private static final Identity CALLER = Nodes.identity(0);
    private static final Sender VALIDATOR = new Sender.Node(CALLER.self());
    private static final byte[] BATCH = new byte[12 << 20];

    private record Arrival(Sender sender, Bytes frame) {}

    private final List<Arrival> arrivals = new CopyOnWriteArrayList<>();
    private final List<Socket> sockets = new ArrayList<>();
    private final PeerClient client = new PeerClient(CALLER, null, Runnable::run);
    private final URI url = URI.create("http://127.0.0.1:"
            + PeerServer.bind(KIT.system(), "127.0.0.1", 0, null, new Recorder())
                    .toCompletableFuture()
                    .join()
                    .localAddress()
                    .getPort());

    @AfterEach
    void closeSockets() throws IOException {
        for (Socket socket : sockets) {
            socket.close();
        }
    }

    @AfterAll
    static void stop() {
        KIT.shutdownTestKit();
    }

    @Test
    void theLargestFramesArriveWholeAndSoDoTheSmallOnesBetweenThem() {
        Frame large = CALLER.sign(Frame.Kind.CONSENSUS, new byte[Frame.MAX_BYTES - 200]);
        Frame small = CALLER.sign(Frame.Kind.CONSENSUS, new byte[200]);

        List.of(large, small, large, small).forEach(frame -> client.send(Recipient.configured(url), frame));

        await().atMost(PATIENCE).until(() -> arrivals.size() == 4);
        assertThat(countOf(new Arrival(VALIDATOR, large.encoded()))).isEqualTo(2);
        assertThat(countOf(new Arrival(VALIDATOR, small.encoded()))).isEqualTo(2);
    }

    @Test
    void whatAValidatorRelaysIsChargedApart() {
        Frame frame = Nodes.identity(2).sign(Frame.Kind.CONSENSUS, new byte[1]);

        client.relay(Recipient.configured(url), frame, new Sender.Node(frame.origin()));

        await().atMost(PATIENCE)
                .until(
                        () -> arrivals,
                        List.of(new Arrival(new Sender.RelayedBy(CALLER.self()), frame.encoded()))::equals);
    }

    @Test
    void strangersThatNeverFinishTheirRequestsKeepNoValidatorsFrameOut() throws IOException {
        for (int i = 0; i < 8; i++) {
            post(PeerServer.FRAMES, 8 << 20, "").getOutputStream().write(0);
        }
        await().atMost(PATIENCE).until(this::isAnyAnswered);
        Frame large = CALLER.sign(Frame.Kind.CONSENSUS, new byte[4 << 20]);

        client.send(Recipient.configured(url), large);

        await().atMost(PATIENCE).until(() -> countOf(new Arrival(VALIDATOR, large.encoded())) == 1);
    }

    @Test
    void aStrangerThatDoesNotReadItsBlocksGetsNoMoreButAValidatorDoes() throws IOException {
        assertThat(statusOf(post(PeerServer.BLOCKS, 0, ""))).isEqualTo("HTTP/1.1 200");
        assertThat(statusOf(post(PeerServer.BLOCKS, 0, ""))).isEqualTo("HTTP/1.1 503");

        Socket validator = post(PeerServer.BLOCKS, 0, pass() + "Connection: close\r\n");
        assertThat(statusOf(validator)).isEqualTo("HTTP/1.1 200");
        assertThat(validator.getInputStream().readAllBytes().length).isBetween(BATCH.length, BATCH.length + 300);
        await().atMost(PATIENCE).until(() -> statusOf(post(PeerServer.BLOCKS, 0, pass())), "HTTP/1.1 200"::equals);
    }

    @Test
    void aConnectionOverTheLimitClosesTheOldestEvenInTheMiddleOfARequest() throws IOException {
        Socket oldest = post(PeerServer.STATUS, 0, pass());
        statusOf(oldest);
        oldest.getOutputStream().write("POST /v1/sta".getBytes(US_ASCII));

        for (int i = 0; i < Connections.FOR_A_VALIDATOR; i++) {
            assertThat(statusOf(post(PeerServer.STATUS, 0, pass()))).isEqualTo("HTTP/1.1 200");
        }

        assertThat(isClosedByThePeer(oldest)).isTrue();
    }

    @Test
    void cancellingARequestForBlocksClosesItsConnection() throws IOException {
        try (ServerSocket trickler = new ServerSocket(0, 1, InetAddress.getLoopbackAddress())) {
            CompletableFuture<?> blocks = client.blocks(URI.create("http://127.0.0.1:" + trickler.getLocalPort()), 1);
            Socket socket = trickler.accept();
            sockets.add(socket);
            socket.getInputStream().read();
            socket.getOutputStream().write("HTTP/1.1 200 OK\r\nContent-Length: 999\r\n\r\n.".getBytes(US_ASCII));

            blocks.cancel(false);

            assertThat(isClosedByThePeer(socket)).isTrue();
        }
    }

    /** Gives up before any time limit of the channel's own could have closed it. */
    private static boolean isClosedByThePeer(Socket socket) throws IOException {
        socket.setSoTimeout(8_000);
        try {
            socket.getInputStream().readAllBytes();
            return socket.getInputStream().read() < 0;
        } catch (SocketException reset) {
            return true;
        }
    }

    private long countOf(Arrival arrival) {
        return arrivals.stream().filter(arrival::equals).count();
    }

    private boolean isAnyAnswered() throws IOException {
        for (Socket socket : sockets) {
            if (socket.getInputStream().available() > 0) {
                return statusOf(socket).equals("HTTP/1.1 503");
            }
        }
        return false;
    }

    private String pass() {
        return Passes.HEADER + ": " + Passes.issue(CALLER, url) + "\r\n";
    }

    /** Sends a request's head, and no body. */
    private Socket post(String path, int length, String headers) throws IOException {
        Socket socket = new Socket();
        sockets.add(socket);
        socket.setReceiveBufferSize(64 << 10);
        socket.setSoTimeout((int) PATIENCE.toMillis());
        socket.connect(new InetSocketAddress(url.getHost(), url.getPort()));
        String head =
                "POST " + path + " HTTP/1.1\r\nHost: peer\r\nContent-Length: " + length + "\r\n" + headers + "\r\n";
        socket.getOutputStream().write(head.getBytes(US_ASCII));
        return socket;
    }

    private static String statusOf(Socket socket) throws IOException {
        return new String(socket.getInputStream().readNBytes("HTTP/1.1 200".length()), US_ASCII);
    }

    private final class Recorder implements PeerServer.Handler {
        @Override
        public Optional<Address> holder(String pass) {
            return new Passes(Nodes.identity(1), url, InstantSource.fixed(Nodes.NOW)).holder(pass);
        }

        @Override
        public Sender senderOf(Caller caller, boolean relayed) {
            return caller.node() == null
                    ? caller.anonymous()
                    : relayed ? new Sender.RelayedBy(caller.node()) : new Sender.Node(caller.node());
        }

        @Override
        public CompletionStage<byte[]> status(Sender sender, byte[] frame) {
            return CompletableFuture.completedFuture(frame);
        }

        @Override
        public CompletionStage<?> frame(Sender sender, byte[] frame) {
            return CompletableFuture.completedFuture(arrivals.add(new Arrival(sender, Bytes.of(frame))));
        }

        @Override
        public CompletionStage<byte[]> blocks(Sender sender, byte[] frame) {
            return CompletableFuture.completedFuture(BATCH);
        }
    }
}
