package io.galata.gateway.rpc;

import static io.galata.gateway.rpc.TestNode.ALICE;
import static io.galata.gateway.rpc.TestNode.BOB;
import static io.galata.gateway.rpc.TestNode.PAUPER;
import static io.galata.gateway.rpc.TestNode.errorOf;
import static io.galata.gateway.rpc.TestNode.request;
import static io.galata.gateway.rpc.TestNode.signed;
import static io.galata.gateway.rpc.TestNode.transfer;
import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;

import io.galata.ethereum.transaction.Transaction;
import java.util.Collections;
import java.util.Map;
import java.util.concurrent.CompletableFuture;
import org.junit.jupiter.api.Test;

/** A limit that bites names its own setting, or says that it has none. */
class LimitsTest extends NodeTestBase {
    @Test
    void aMessageIsRefusedInTheNameOfTheLimitThatItPassed() {
        start("");

        assertThat(errorOf(node.exchange(
                        Collections.nCopies(100_000, request(1, "eth_chainId")).toString())))
                .endsWith("(galata.rpc.max-batch-length)");
        assertThat(errorOf(node.exchange("[".repeat(33) + "]".repeat(33)))).endsWith("(galata.rpc.max-json-depth)");
        assertThat(node.error("eth_chainId", Collections.nCopies(500_000, 0))).endsWith("tokens (a fixed limit)");
        assertThat(errorOf(node.exchange("{\"id\":" + "1".repeat(2000) + "}"))).contains("digits", "a fixed limit");
        assertThat(errorOf(node.exchange("[{},"))).isEqualTo("-32700 Parse error");
    }

    @Test
    void aCallThatRunsOutOfGasNamesWhatCutItsGas() {
        start("max-call-gas = 1000000");
        String loop = "0x" + Contracts.ENDLESS_LOOP;

        assertThat(node.error("eth_call", Map.of("data", loop))).contains("Out of gas", "galata.rpc.max-call-gas");
        assertThat(node.error("eth_estimateGas", Map.of("data", loop))).contains("galata.rpc.max-call-gas");
        assertThat(node.error("eth_call", Map.of("data", loop, "gas", "0x20000")))
                .endsWith("(Out of gas)");
        assertThat(node.error("eth_call", Map.of("data", "0x6170006000f3"))).contains("contractSizeLimit");
    }

    @Test
    void aRefusalInBesusWordsNamesItsLimitInTheLog() {
        start("");
        Transaction greedy = signed(ALICE, 0, 0, Long.MAX_VALUE, BOB.address(), "");
        Transaction distant = transfer(ALICE, 1 << 20);

        node.error("eth_sendRawTransaction", greedy);
        node.error("eth_sendRawTransaction", distant);

        assertThat(node.logged).hasSize(2);
        assertThat(node.logged.get(0)).contains(greedy.hash().toString(), "chain.target-gas-limit");
        assertThat(node.logged.get(1)).contains(distant.hash().toString(), "16384", "a fixed limit");
    }

    @Test
    void aClientThatWaitsForAReceiptLearnsWhyNoneCame() {
        start("receipt-timeout = 1s");
        Transaction replacement = signed(ALICE, 0, 0, 22_000, BOB.address(), "");
        CompletableFuture<String> replaced =
                CompletableFuture.supplyAsync(() -> node.error("eth_sendRawTransactionSync", transfer(ALICE, 0)));
        await().until(() -> node.result("txpool_status").get("pending").asText().equals("0x1"));

        assertThat(node.error("eth_sendRawTransactionSync", replacement)).contains("galata.rpc.receipt-timeout");
        assertThat(replaced.join())
                .isEqualTo(
                        "-32000 The transaction was dropped from the pool: it was replaced by " + replacement.hash());
    }

    @Test
    void anEmptyAccountThatTipsIsToldWhatEachToolNeeds() {
        start("");

        assertThat(node.error("eth_sendRawTransaction", signed(PAUPER, 0, 1, 21_000, BOB.address(), "")))
                .contains("--legacy", "ethers 5", "web3.js 1", "gasPrice");
    }
}
