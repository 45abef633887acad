package io.galata.gateway.rpc;

import static io.galata.gateway.rpc.Contracts.word;
import static io.galata.gateway.rpc.TestNode.ALICE;
import static io.galata.gateway.rpc.TestNode.BOB;
import static io.galata.gateway.rpc.TestNode.signed;
import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import io.galata.ethereum.bytes.Address;
import io.galata.ethereum.bytes.Word;
import io.galata.ethereum.transaction.Transaction;
import io.galata.protocol.header.IbftBlock;
import java.math.BigInteger;
import java.util.Map;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;

/** Calls, estimates, access lists and traces, beyond what Besu's recorded answers cover. */
class CallsTest extends NodeTestBase {
    private static final Map<String, String> CALL_TRACER = Map.of("tracer", "callTracer");

    @Test
    void aCallSeesThePastOrItsOverridesAndLeavesNoTrace() {
        start("");
        Address counter = node.deploy(Contracts.COUNTER);
        node.send(signed(ALICE, 0, 0, 100_000, counter, ""));
        node.mine();
        Map<String, Object> call = Map.of("to", counter);

        assertThat(node.text("eth_call", call, "0x1")).isEqualTo(word(1));
        assertThat(node.text(
                        "eth_call",
                        call,
                        Map.of("blockHash", node.chain.tip().header().hash())))
                .isEqualTo(word(2));
        assertThat(node.text("eth_call", call, "latest", Map.of(counter, Map.of("state", Map.of()))))
                .isEqualTo(word(1));
        assertThat(node.text("eth_call", call, "latest", Map.of(counter, Map.of("stateDiff", Map.of("0x0", "0x7")))))
                .isEqualTo(word(8));
        assertThat(node.text("eth_call", call, "pending")).isEqualTo(word(2));
        assertThat(node.error("eth_call", call, "0x9")).isEqualTo("-32000 Block not found");
        assertThat(node.text(
                        "eth_call", Map.of("data", "0x4360005260206000f3"), "latest", null, Map.of("number", "0x63")))
                .isEqualTo(word(99));
    }

    @Test
    void gasIsCappedWhateverTheCallAsksFor() {
        start("max-call-gas = 1000000");
        assertThat(node.error("eth_call", Map.of("data", "0x" + Contracts.ENDLESS_LOOP, "gas", "0xffffffffffffffff")))
                .contains("Out of gas");
    }

    @Test
    void aCallMaySpendMoreThanATransactionButAnEstimateMayNot() {
        start(TestNode.FREE_GAS + ", \"osakaTime\": 0", "");
        // Reverts unless 2^25 gas are left, which is twice Osaka's cap.
        Map<String, Object> call = Map.of("to", node.deploy("63020000005a11600e57600080fd5b"));

        assertThat(node.text("eth_call", call)).isEqualTo("0x");
        assertThat(node.error("eth_estimateGas", call)).isEqualTo("3 Execution reverted");
    }

    @Test
    void aPrecompileCallThatCouldNotBeStoppedIsNotStarted() {
        start("");
        Address blake2f = Word.of(BigInteger.valueOf(9)).toAddress();
        assertThat(node.error("eth_call", Map.of("to", blake2f, "data", "0x05000000" + "00".repeat(209))))
                .contains("-32005", "precompile");
        assertThat(node.text("eth_call", Map.of("to", blake2f, "data", "0x0000000c" + "00".repeat(209))))
                .hasSize(130);
    }

    @Test
    void anEstimateIsEnoughForACallThatNeedsMoreThanItSpends() {
        start("");
        // Reverts unless 500,000 gas are left.
        Address picky = node.deploy("6207a1205a11600d57600080fd5b");
        long gas = Long.decode(node.text("eth_estimateGas", Map.of("to", picky)));

        assertThat(gas).isBetween(521_000L, 530_000L);
        assertThat(node.text("eth_call", Map.of("to", picky, "gas", gas))).isEqualTo("0x");
    }

    @Test
    void anEstimateStaysWithinWhatTheSenderCanPay() {
        start(TestNode.BASE_FEE, "");
        Map<String, Object> call =
                Map.of("from", TestNode.PAUPER.address(), "to", BOB.address(), "maxFeePerGas", 1_000_000_000);
        Map<Address, Object> justEnough = Map.of(TestNode.PAUPER.address(), Map.of("balance", 21_000_000_000_000L));

        assertThat(node.text("eth_estimateGas", call, null, justEnough)).isEqualTo("0x5208");
        assertThat(node.error("eth_estimateGas", call)).startsWith("-32004 Upfront cost exceeds account balance");
    }

    @Test
    void fillsInWhatATransactionLacks() {
        start(TestNode.BASE_FEE, "");
        node.send(signed(ALICE, 0, 1_000_000_000, 21_000, BOB.address(), ""));
        JsonNode filled = node.result("eth_fillTransaction", Map.of("from", ALICE.address(), "to", BOB.address()))
                .get("tx");

        assertThat(Stream.of("type", "nonce", "gas", "chainId")
                        .map(name -> filled.get(name).asText()))
                .containsExactly("0x2", "0x1", "0x5208", "0x539");
        assertThat(Long.decode(filled.get("maxFeePerGas").asText())).isEqualTo(2 * 875_000_000);
    }

    @Test
    void anAccessListNamesInnerCallsAndTheirSlots() {
        start("");
        Address counter = node.deploy(Contracts.COUNTER);
        JsonNode list = node.result(
                        "eth_createAccessList", Map.of("to", node.deploy(Contracts.forwarder("f1", counter))))
                .get("accessList");

        assertThat(each(list, "/address")).containsExactly(counter.toString());
        assertThat(each(list.at("/0/storageKeys"), "")).containsExactly(word(0));
    }

    @Test
    void aTraceRunsOnTheStateThatItsTransactionMet() {
        start("");
        Address counter = node.deploy(Contracts.COUNTER);
        Transaction second = signed(ALICE, 1, 0, 100_000, counter, "");
        node.send(signed(ALICE, 0, 0, 100_000, counter, ""), second);
        IbftBlock block = node.mine();

        assertThat(node.result("debug_traceTransaction", second.hash(), CALL_TRACER)
                        .get("output")
                        .asText())
                .isEqualTo(word(2));
        assertThat(each(node.result("debug_traceBlockByHash", block.hash(), CALL_TRACER), "/result/output"))
                .containsExactly(word(1), word(2));
        assertThat(node.result("debug_traceBlockByNumber", "latest").at("/1/result"))
                .isEqualTo(node.result("debug_traceTransaction", second.hash()));
        assertThat(node.error("debug_traceBlockByNumber", "0x0")).contains("genesis");
        assertThat(node.error("debug_traceTransaction", second.hash(), Map.of("tracer", "other")))
                .startsWith("-32602");
    }

    @Test
    void theCallTracerShowsDelegationAndLogs() {
        start("");
        Address logger = node.deploy(Contracts.LOGGER);
        Address proxy = node.deploy(Contracts.forwarder("f4", logger));
        Map<String, Object> call = Map.of("to", proxy, "input", word(5));
        JsonNode inner = node.result(
                        "debug_traceCall",
                        call,
                        "latest",
                        Map.of("tracer", "callTracer", "tracerConfig", Map.of("withLog", true)))
                .at("/calls/0");

        assertThat(Stream.of("/type", "/from", "/to", "/logs/0/address", "/logs/0/data")
                        .map(at -> inner.at(at).asText()))
                .containsExactly("DELEGATECALL", proxy.toString(), logger.toString(), proxy.toString(), word(5));
        assertThat(node.result(
                                "debug_traceCall",
                                call,
                                "latest",
                                Map.of("tracer", "callTracer", "tracerConfig", Map.of("onlyTopCall", true)))
                        .has("calls"))
                .isFalse();
        assertThat(each(node.result("debug_traceCall", call, "latest").get("structLogs"), "/depth"))
                .containsSubsequence("1", "2", "1");
    }

    @Test
    void tracesTheDeepestCalls() {
        start("max-call-gas = 9000000000000000");
        Address recursive = node.deploy("6000808080" + "80305af1");
        String trace = node.post(TestNode.request(1, "debug_traceCall", Map.of("to", recursive), "latest", CALL_TRACER))
                .body();

        assertThat(trace.split("\"calls\"")).hasSize(1026);
    }

    @Test
    void aTraceIsBoundedInSize() {
        start("max-response-size = 64KiB");
        Map<String, Object> loop = Map.of("data", "0x" + Contracts.ENDLESS_LOOP, "gas", 1_000_000);
        Map<String, Object> calling = Map.of("data", "0x5b6000808080" + "60045afa50600056");

        assertThat(node.error("debug_traceCall", loop, "latest")).contains("max-response-size");
        assertThat(node.error("debug_traceCall", calling, "latest", CALL_TRACER))
                .contains("max-response-size");
        assertThat(node.result("debug_traceCall", loop, "latest", Map.of("limit", 7))
                        .get("structLogs"))
                .hasSize(7);
    }
}
