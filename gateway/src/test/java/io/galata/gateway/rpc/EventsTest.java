package io.galata.gateway.rpc;

import static io.galata.gateway.rpc.Contracts.word;
import static io.galata.gateway.rpc.TestNode.ALICE;
import static io.galata.gateway.rpc.TestNode.errorOf;
import static io.galata.gateway.rpc.TestNode.request;
import static io.galata.gateway.rpc.TestNode.signed;
import static io.galata.gateway.rpc.TestNode.transfer;
import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;

import com.fasterxml.jackson.databind.JsonNode;
import io.galata.ethereum.bytes.Address;
import io.galata.ethereum.transaction.Transaction;
import io.galata.protocol.header.IbftBlock;
import java.time.Duration;
import java.util.List;
import java.util.Map;
import java.util.concurrent.CompletableFuture;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;

/** Logs, filters, subscriptions and waiting for a receipt. */
class EventsTest extends NodeTestBase {
    private long nonce;

    private void emit(Address logger, long... topics) {
        for (long topic : topics) {
            node.send(signed(ALICE, nonce++, 0, 100_000, logger, word(topic)));
        }
        node.mine();
    }

    @Test
    void aLogFilterGivesEachNewMatchOnce() {
        start("");
        Address logger = node.deploy(Contracts.LOGGER);
        emit(logger, 1);
        String id = node.text(
                "eth_newFilter",
                Map.of("fromBlock", "0x0", "address", logger, "topics", List.of(List.of(word(1), word(3)))));
        emit(logger, 2, 3);
        emit(logger, 1);

        JsonNode changes = node.result("eth_getFilterChanges", id);
        assertThat(each(changes, "/data")).containsExactly(word(3), word(1));
        assertThat(each(changes, "/logIndex")).containsExactly("0x1", "0x0");
        assertThat(node.result("eth_getFilterChanges", id)).isEmpty();
        assertThat(each(node.result("eth_getFilterLogs", id), "/data")).containsExactly(word(1), word(3), word(1));
        assertThat(node.text("eth_uninstallFilter", id)).isEqualTo("true");
        assertThat(node.error("eth_getFilterChanges", id)).isEqualTo("-32000 Filter not found");
    }

    @Test
    void filtersFollowBlocksAndThePool() {
        start("");
        String blocks = node.text("eth_newBlockFilter");
        String pending = node.text("eth_newPendingTransactionFilter");
        node.send(transfer(ALICE, 0));
        List<String> hashes =
                List.of(node.mine().hash().toString(), node.mine().hash().toString());

        assertThat(each(node.result("eth_getFilterChanges", blocks), "")).isEqualTo(hashes);
        assertThat(each(node.result("eth_getFilterChanges", pending), ""))
                .containsExactly(transfer(ALICE, 0).toString());
        assertThat(node.result("eth_getFilterChanges", pending)).isEmpty();
    }

    @Test
    void aQueryOverItsLimitsIsRefusedAndAPollIsPaged() {
        start("max-logs = 2, max-block-range = 3");
        Address logger = node.deploy(Contracts.LOGGER);
        String id = node.text("eth_newFilter", Map.of());
        emit(logger, 1, 2);
        emit(logger, 3);

        assertThat(node.error("eth_getLogs", Map.of("fromBlock", "0x0"))).contains("-32005", "max-block-range");
        assertThat(node.error("eth_getLogs", Map.of("fromBlock", "0x1"))).contains("-32005", "max-logs");
        assertThat(node.result("eth_getLogs", Map.of("fromBlock", "0x3", "toBlock", "0xffffff")))
                .hasSize(1);
        assertThat(each(node.result("eth_getFilterChanges", id), "/data")).containsExactly(word(1), word(2));
        assertThat(each(node.result("eth_getFilterChanges", id), "/data")).containsExactly(word(3));
    }

    @Test
    void forgottenFiltersMakeRoomForNewOnes() {
        start("max-filters = 2, filter-timeout = 5m");
        String polled = node.text("eth_newBlockFilter");
        String forgotten = node.text("eth_newBlockFilter");
        assertThat(node.error("eth_newBlockFilter")).contains("max-filters");

        node.now = node.now.plusSeconds(200);
        node.result("eth_getFilterChanges", polled);
        node.now = node.now.plusSeconds(200);

        assertThat(node.text("eth_newBlockFilter")).startsWith("0x");
        assertThat(node.result("eth_getFilterChanges", polled)).isEmpty();
        assertThat(node.error("eth_getFilterChanges", forgotten))
                .contains("Filter not found", "galata.rpc.filter-timeout");
    }

    @Test
    void aSubscriberHearsOfEveryHeadWhenTheChainJumps() {
        start("");
        try (TestSocket socket = new TestSocket(node)) {
            String id = socket.subscribe("newHeads");
            List<IbftBlock> blocks = Stream.generate(() -> node.chain.mine(TestNode.VALIDATORS))
                    .limit(5)
                    .toList();
            node.server.advanced(node.chain.tip());

            blocks.forEach(block -> assertThat(socket.nextOf(id).get("hash").asText())
                    .isEqualTo(block.hash().toString()));
        }
    }

    @Test
    void subscribesToLogsAndPendingTransactionsUntilToldOtherwise() {
        start("");
        Address logger = node.deploy(Contracts.LOGGER);
        try (TestSocket logs = new TestSocket(node);
                TestSocket pending = new TestSocket(node)) {
            String logsId = logs.subscribe("logs", Map.of("topics", List.of(word(2))));
            String pendingId = pending.subscribe("newPendingTransactions", true);
            emit(logger, 1, 2);

            assertThat(logs.nextOf(logsId))
                    .isEqualTo(node.result("eth_getLogs", Map.of()).get(1));
            assertThat(pending.nextOf(pendingId).get("input").asText()).isEqualTo(word(1));
            assertThat(pending.nextOf(pendingId).get("input").asText()).isEqualTo(word(2));

            assertThat(pending.call("eth_unsubscribe", logsId).get("result").asBoolean())
                    .isFalse();
            assertThat(logs.call("eth_unsubscribe", logsId).get("result").asBoolean())
                    .isTrue();
            String heads = logs.subscribe("newHeads");
            emit(logger, 2);
            node.mine();
            assertThat(logs.nextOf(heads).get("number").asText()).isEqualTo("0x3");
            assertThat(logs.nextOf(heads).get("number").asText()).isEqualTo("0x4");
        }
    }

    @Test
    void aSocketTakesBatchesAndOutlivesItsRefusals() {
        start("max-subscriptions = 1, max-request-size = 2KiB");
        assertThat(node.error("eth_subscribe", "newHeads")).contains("WebSocket");
        try (TestSocket socket = new TestSocket(node)) {
            socket.subscribe("newHeads");
            assertThat(errorOf(socket.call("eth_subscribe", "newHeads"))).contains("max-subscriptions");
            assertThat(errorOf(socket.call("eth_subscribe", "weather"))).startsWith("-32602");
            assertThat(errorOf(socket.call("web3_sha3", "0x" + "00".repeat(200_000))))
                    .contains("max-request-size");

            socket.send(List.of(request(1, "eth_chainId"), request(2, "eth_blockNumber"))
                    .toString());
            assertThat(each(socket.next(), "/result")).containsExactly("0x539", "0x0");
        }
    }

    @Test
    void aSubscriberThatStopsReadingIsDroppedAndTheOthersGoOn() {
        start("max-socket-backlog = 1MiB");
        Address logger = node.deploy("62040000" + "6000a0");
        int blocks = 80;
        try (TestSocket slow = new TestSocket(node);
                TestSocket prompt = new TestSocket(node)) {
            slow.subscribe("logs");
            String id = prompt.subscribe("logs");
            slow.pause();
            for (int i = 0; i < blocks; i++) {
                node.send(signed(ALICE, i, 0, 5_000_000, logger, ""));
                node.mine();
                assertThat(prompt.nextOf(id).get("data").asText()).hasSize(2 + 2 * 0x40000);
            }
            slow.resume();

            assertThat(slow.ended).succeedsWithin(Duration.ofSeconds(30));
            assertThat(slow.received.size()).isLessThan(blocks);
        }
    }

    @Test
    void aSynchronousSendAnswersWithTheReceipt() {
        start("");
        Transaction transaction = transfer(ALICE, 0);
        JsonNode late = node.exchange(request(1, "eth_sendRawTransactionSync", transaction, 1));
        assertThat(errorOf(late)).startsWith("4 ");
        assertThat(late.at("/error/data").asText()).isEqualTo(transaction.toString());

        CompletableFuture<JsonNode> receipt =
                CompletableFuture.supplyAsync(() -> node.result("eth_sendRawTransactionSync", transfer(ALICE, 1)));
        await().until(() -> node.result("txpool_status").get("pending").asText().equals("0x2"));
        node.mine();

        assertThat(receipt.join())
                .isEqualTo(node.result(
                        "eth_getTransactionReceipt", transfer(ALICE, 1).hash()));
        assertThat(node.error("eth_sendRawTransactionSync", transaction)).isEqualTo("-32001 Nonce too low");
    }
}
