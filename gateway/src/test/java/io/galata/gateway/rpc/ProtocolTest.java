package io.galata.gateway.rpc;

import static io.galata.gateway.rpc.TestNode.ALICE;
import static io.galata.gateway.rpc.TestNode.errorOf;
import static io.galata.gateway.rpc.TestNode.request;
import static io.galata.gateway.rpc.TestNode.transfer;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import com.fasterxml.jackson.databind.JsonNode;
import com.typesafe.config.ConfigFactory;
import io.galata.ethereum.bytes.Address;
import io.galata.sync.download.Sync;
import java.io.ByteArrayInputStream;
import java.net.http.HttpRequest;
import java.net.http.HttpResponse;
import java.nio.charset.StandardCharsets;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collections;
import java.util.List;
import java.util.Map;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** JSON-RPC itself, and the limits on a message. */
class ProtocolTest extends NodeTestBase {
    @Test
    void aBatchSeesItsOwnEffectsInOrder() {
        start("");
        JsonNode answers = node.exchange(List.of(
                        request(0, "eth_getTransactionCount", ALICE.address(), "pending"),
                        request(1, "eth_sendRawTransaction", transfer(ALICE, 0)),
                        request(2, "eth_sendRawTransaction", "0xdead"),
                        request(3, "eth_sendRawTransaction", transfer(ALICE, 0)),
                        request(4, "eth_sendRawTransaction", transfer(ALICE, 1)),
                        request(5, "eth_call", Map.of("to", ALICE.address())),
                        request("last", "eth_getTransactionCount", ALICE.address(), "pending"))
                .toString());

        assertThat(each(answers, "/id")).containsExactly("0", "1", "2", "3", "4", "5", "last");
        assertThat(each(answers, "/result"))
                .containsExactly(
                        "0x0",
                        transfer(ALICE, 0).toString(),
                        "",
                        "",
                        transfer(ALICE, 1).toString(),
                        "0x",
                        "0x2");
        assertThat(errorOf(answers.get(2))).isEqualTo("-32602 Invalid params");
        assertThat(errorOf(answers.get(3))).isEqualTo("-32000 Known transaction");
    }

    @Test
    void aNotificationTakesEffectAndGetsNoAnswer() {
        start("");
        String notification =
                request(7, "eth_sendRawTransaction", transfer(ALICE, 0)).replaceAll("\"id\":7,|,\"id\":7", "");

        assertThat(node.post(notification).statusCode()).isEqualTo(204);
        assertThat(node.result("txpool_status").get("pending").asText()).isEqualTo("0x1");
        assertThat(each(node.exchange("[" + notification + "," + request(8, "eth_chainId") + "]"), "/id"))
                .containsExactly("8");
    }

    @Test
    void namesWhatIsWrongWithAMessage() {
        start("");
        for (String garbage : List.of("", "{", "{} {}", "nonsense")) {
            assertThat(errorOf(node.exchange(garbage))).isEqualTo("-32700 Parse error");
        }
        for (String noCall : List.of("[]", "1", "null", "{\"id\":1}", "{\"id\":[],\"method\":\"eth_chainId\"}")) {
            assertThat(errorOf(node.exchange(noCall))).startsWith("-32600 Invalid Request");
        }
        assertThat(each(node.exchange("[1," + request(2, "eth_chainId") + "]"), "/error/code"))
                .containsExactly("-32600", "");
        assertThat(node.error("eth_getBalance")).isEqualTo("-32602 Invalid params: params[0] is missing");
        assertThat(node.error("eth_call", Map.of("value", "-1"))).contains("params[0].value must be a hex number");
    }

    @Test
    void noParameterCausesAnInternalError() {
        start("");
        String methods = """
                eth_getBlockByNumber eth_getBlockByHash eth_getBlockReceipts eth_getTransactionByHash eth_getBalance
                eth_getTransactionByBlockNumberAndIndex eth_getStorageAt eth_getStorageValues eth_getProof eth_call
                eth_estimateGas eth_createAccessList eth_fillTransaction eth_feeHistory eth_getLogs eth_newFilter
                eth_getFilterChanges eth_getTransactionCount eth_sendRawTransaction eth_sendRawTransactionSync web3_sha3
                debug_traceCall debug_traceTransaction debug_traceBlockByNumber debug_getRawBlock txpool_contentFrom
                ibft_getSignerMetrics ibft_getValidatorsByBlockNumber ibft_proposeValidatorVote""";
        List<Object> values = Arrays.asList(
                null,
                true,
                -1,
                1.5,
                "",
                "0x",
                "0x0",
                "latest",
                "0x7fffffffffffffff",
                "0x" + "f".repeat(64),
                "0x" + "f".repeat(66),
                ALICE.address(),
                List.of(List.of()),
                Map.of(),
                Map.of("gas", "0x1", "blockNumber", 5));
        for (String method : methods.split("\\s")) {
            List<String> batch = new ArrayList<>();
            for (Object first : values) {
                values.forEach(second -> batch.add(request(batch.size(), method, first, second, second)));
            }
            assertThat(each(node.exchange(batch.toString()), "/error/code"))
                    .as(method)
                    .hasSameSizeAs(batch)
                    .doesNotContain("-32603");
        }
    }

    @Test
    void refusesABodyThatIsTooLargeWhetherItSaysSoOrNot() {
        start("max-request-size = 2KiB");
        String large = request(1, "web3_sha3", "0x" + "00".repeat(100_000));
        HttpRequest chunked = HttpRequest.newBuilder(node.uri("http"))
                .POST(HttpRequest.BodyPublishers.ofInputStream(
                        () -> new ByteArrayInputStream(large.substring(0, 3000).getBytes(StandardCharsets.UTF_8))))
                .build();

        for (HttpResponse<String> response : List.of(
                node.post(large),
                TestNode.HTTP
                        .sendAsync(chunked, HttpResponse.BodyHandlers.ofString())
                        .join())) {
            assertThat(response.statusCode()).isEqualTo(413);
            assertThat(response.body()).contains("max-request-size");
        }
    }

    @Test
    void limitsDepthAndBatchLength() {
        start("max-batch-length = 3");
        String call = request(1, "eth_chainId");

        assertThat(node.exchange(Collections.nCopies(3, call).toString())).hasSize(3);
        assertThat(errorOf(node.exchange(Collections.nCopies(4, call).toString())))
                .contains("max-batch-length");
        assertThat(errorOf(node.exchange("[".repeat(10_000)))).contains("max-json-depth");
    }

    @Test
    void anAnswerThatIsTooLargeFailsAlone() {
        start("max-response-size = 1KiB");
        JsonNode answers =
                node.exchange(List.of(request(1, "eth_getBlockByNumber", "0x0", false), request(2, "eth_chainId"))
                        .toString());

        assertThat(errorOf(answers.get(0))).contains("max-response-size");
        assertThat(answers.at("/1/result").asText()).isEqualTo("0x539");
    }

    @Test
    void largeAnswersArriveWhole() {
        start("");
        String returnsAMebibyte = "0x621000006000f3";
        Map<Address, Object> code = Map.of(ALICE.address(), Map.of("code", returnsAMebibyte));

        assertThat(node.text("eth_call", Map.of("to", ALICE.address()), "latest", code))
                .isEqualTo("0x" + "00".repeat(1 << 20));
    }

    @Test
    void aBatchThatRunsOutOfTimeRefusesItsRest() {
        start("batch-timeout = 200ms, call-timeout = 200ms, max-call-gas = 9000000000000000");
        String loop = request(1, "eth_call", Map.of("data", "0x" + Contracts.ENDLESS_LOOP));

        assertThat(errorOf(node.exchange(List.of(loop, loop).toString()).get(1)))
                .contains("batch-timeout");
    }

    @Test
    void reportsSyncingOnlyWhileAHigherBlockIsKnown() {
        start("");
        node.sync = new Sync.State(0, 0, 0, false);
        assertThat(node.result("eth_syncing").isBoolean()).isTrue();

        node.sync = new Sync.State(1, 2, 30, false);
        assertThat(node.result("eth_syncing").toString())
                .isEqualTo("{\"startingBlock\":\"0x1\",\"currentBlock\":\"0x2\",\"highestBlock\":\"0x1e\"}");
    }

    @ParameterizedTest
    @CsvSource({"port = 70000, port", "max-logs = 0, max-logs", "call-timeout = 0s, call-timeout", "prot = 1, prot"})
    void namesABadSetting(String setting, String key) {
        assertThatThrownBy(() -> RpcSettings.from(ConfigFactory.parseString(setting)))
                .isInstanceOf(IllegalArgumentException.class)
                .hasMessageStartingWith("galata.rpc." + key);
    }
}
