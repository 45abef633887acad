package io.galata.sync.download;

import static java.nio.charset.StandardCharsets.US_ASCII;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.awaitility.Awaitility.await;

import io.galata.ethereum.block.BlockHeader;
import io.galata.ethereum.bytes.Address;
import io.galata.ethereum.bytes.Hex;
import io.galata.ethereum.rlp.Rlp;
import io.galata.ethereum.rlp.RlpReader;
import io.galata.ethereum.transaction.Transaction;
import io.galata.protocol.Validators;
import io.galata.protocol.chain.ChainTip;
import io.galata.protocol.header.IbftBlock;
import io.galata.protocol.header.IbftHeader;
import io.galata.protocol.sync.SyncAction;
import io.galata.sync.Nodes;
import io.galata.sync.peer.PeerClient;
import java.io.IOException;
import java.net.InetAddress;
import java.net.ServerSocket;
import java.net.Socket;
import java.net.URI;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CompletionStage;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Test;

/** What peers' answers can make a node hold. */
class DownloadsTest {
    private final ChainTip tip = Nodes.KEYS.tip();
    private final IbftBlock empty = Validators.emptyBlock(tip, Nodes.KEYS.address(0), 0);
    private final Downloads downloads = new Downloads(() -> tip);
    private final PeerClient client = new PeerClient(Nodes.identity(0), null, Runnable::run);
    private final List<Socket> sockets = new ArrayList<>();

    @AfterEach
    void close() throws IOException {
        for (Socket socket : sockets) {
            socket.close();
        }
    }

    @Test
    void strangersShareOneRoomForLongAnswersAndTakeNoneOfAValidators() throws IOException {
        byte[] answer = Rlp.list(Validators.padded(empty, Downloads.USUAL_BYTES).encode());
        CompletableFuture<?> one = answered(Nodes.stranger(1), BlockBatch.MAX_BYTES, new byte[1]);
        CompletableFuture<?> other = answered(Nodes.stranger(2), BlockBatch.MAX_BYTES, new byte[1]);

        assertThatThrownBy(() -> CompletableFuture.anyOf(one, other).join()).hasMessageContaining("no room");
        assertThat(answered(Nodes.KEYS.address(1), answer.length, answer).join())
                .hasSize(1);
        byte[] usual =
                Rlp.list(Validators.padded(empty, BlockBatch.TARGET_BYTES).encode());
        assertThat(answered(Nodes.stranger(3), usual.length, usual).join()).hasSize(1);

        close();
        await().until(() -> one.isDone() && other.isDone());
        assertThat(answered(Nodes.stranger(3), answer.length, answer).join()).hasSize(1);
    }

    @Test
    void tooManyTinyTransactionsAreReadOnlyUnderAProvenHeaderThatPaidForThem() {
        int count = IbftBlock.MAX_TRANSACTIONS + 1;
        List<Transaction> tiny =
                Collections.nCopies(count, RlpReader.decode(Hex.decode("c98080808080801b8080"), Transaction::read));
        List<byte[]> fields =
                new ArrayList<>(new RlpReader(empty.header().fields().encode()).list(RlpReader::raw));
        fields.set(4, Rlp.bytes(IbftBlock.transactionsRoot(tiny)));
        fields.set(10, Rlp.scalar(21_000L * count));
        byte[] paid = Rlp.list(
                new IbftBlock(new IbftHeader(RlpReader.decode(Rlp.list(fields), BlockHeader::read)), tiny, false)
                        .encode());
        byte[] unpaid = Rlp.list(new IbftBlock(empty.header(), tiny, false).encode());

        assertThat(BlockBatch.decode(paid, header -> true).get(0).transactions())
                .hasSize(count);
        assertThat(BlockBatch.decode(
                        Rlp.list(empty.encode(), new RlpReader(paid).list().raw()), header -> true))
                .as("it is left for the next request, in which it can be proven")
                .hasSize(1);
        assertThatThrownBy(() -> BlockBatch.decode(paid, header -> false)).hasMessageContaining("131072");
        assertThatThrownBy(() -> BlockBatch.decode(unpaid, header -> true)).hasMessageContaining("more than 0");
    }

    @Test
    void onlyALoneBlockMayMakeABatchLong() {
        byte[] block = Validators.padded(empty, BlockBatch.TARGET_BYTES / 2).encode();

        assertThat(BlockBatch.decode(Rlp.list(block, block))).hasSize(2);
        assertThatThrownBy(() -> BlockBatch.decode(Rlp.list(block, block, empty.encode())))
                .hasMessageContaining("several blocks");
    }

    private CompletableFuture<List<IbftBlock>> answered(Address peer, int length, byte[] body) throws IOException {
        try (ServerSocket server = new ServerSocket(0, 1, InetAddress.getLoopbackAddress())) {
            URI url = URI.create("http://127.0.0.1:" + server.getLocalPort());
            CompletionStage<List<IbftBlock>> blocks =
                    downloads.fetch(new SyncAction.Fetch<>(peer, client.sourceAt(url), 1, 0));
            Socket socket = server.accept();
            sockets.add(socket);
            socket.getInputStream().read();
            socket.getOutputStream()
                    .write(("HTTP/1.1 200 OK\r\nContent-Length: " + length + "\r\n\r\n").getBytes(US_ASCII));
            socket.getOutputStream().write(body);
            return blocks.toCompletableFuture();
        }
    }
}
