package io.galata.gateway.rpc;

import static io.galata.gateway.rpc.TestNode.ALICE;
import static io.galata.gateway.rpc.TestNode.BOB;
import static io.galata.gateway.rpc.TestNode.PAUPER;
import static io.galata.gateway.rpc.TestNode.VALIDATORS;
import static io.galata.gateway.rpc.TestNode.signed;
import static io.galata.gateway.rpc.TestNode.transfer;
import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import io.galata.ethereum.bytes.Address;
import io.galata.ethereum.transaction.Transaction;
import io.galata.sync.peer.Peer;
import java.time.Duration;
import java.util.List;
import java.util.Map;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.stream.LongStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

/** What has gone wrong for the users of other IBFT networks, as a client would meet it. */
class FieldScenariosTest extends NodeTestBase {
    private static final long GWEI = 1_000_000_000;

    private void reach(Address... nodes) {
        node.peers = Stream.of(nodes)
                .map(peer -> new Peer(peer, node.uri("http"), null, 0, true, Duration.ZERO, false))
                .toList();
    }

    @Test
    void aVoteThatWouldCostTheLiveQuorumIsRefusedUnlessForced() {
        start("");
        reach(VALIDATORS.address(1), VALIDATORS.address(2));

        assertThat(node.error("ibft_proposeValidatorVote", BOB.address(), true))
                .contains("quorum of 4", BOB.address().toString());
        assertThat(node.result("ibft_getPendingVotes")).isEmpty();
        assertThat(node.text("ibft_proposeValidatorVote", BOB.address(), true, true))
                .isEqualTo("true");

        node.result("ibft_discardValidatorVote", BOB.address());
        reach(VALIDATORS.address(1), VALIDATORS.address(2), BOB.address());
        assertThat(node.text("ibft_proposeValidatorVote", BOB.address(), true)).isEqualTo("true");
    }

    @Test
    void aStuckTransactionIsReplacedAtPriceZero() {
        start("");
        Transaction replacement = signed(PAUPER, 0, 0, 22_000, ALICE.address(), "");
        node.send(transfer(PAUPER, 0), replacement);

        assertThat(node.mine().transactions()).containsExactly(replacement);
        assertThat(node.result("eth_getTransactionByHash", transfer(PAUPER, 0).hash())
                        .isNull())
                .isTrue();
    }

    @Test
    void aTransactionThatTurnsInvalidDoesNotBlockItsSender() {
        start("");
        long price = 999 * 1_000_000 * GWEI;
        // Alice can pay for either, but not for both.
        Transaction burner = signed(ALICE, 0, price, 1_000_000, null, "fe");
        node.send(burner, signed(ALICE, 1, price, 1_000_000, null, "fe"), transfer(ALICE, 2));
        assertThat(node.mine().transactions()).containsExactly(burner);

        assertThat(node.text("eth_getTransactionCount", ALICE.address(), "pending"))
                .isEqualTo("0x1");
        node.send(transfer(ALICE, 1));
        assertThat(node.mine().transactions()).containsExactly(transfer(ALICE, 1), transfer(ALICE, 2));
    }

    @Test
    void thePendingNonceStopsAtAGapAndFillingItMinesAll() {
        start("");
        LongStream.range(0, 10).forEach(nonce -> node.send(transfer(ALICE, nonce)));
        node.mine();
        node.send(transfer(ALICE, 15));

        assertThat(node.text("eth_getTransactionCount", ALICE.address(), "pending"))
                .isEqualTo("0xa");
        assertThat(node.result("txpool_content")
                        .at("/queued/" + ALICE.address() + "/15/nonce")
                        .asText())
                .isEqualTo("0xf");
        assertThat(node.mine().transactions()).isEmpty();

        LongStream.range(10, 15).forEach(nonce -> node.send(transfer(ALICE, nonce)));
        assertThat(node.text("eth_getTransactionCount", ALICE.address(), "pending"))
                .isEqualTo("0x10");
        assertThat(node.mine().transactions()).hasSize(6);
    }

    @Test
    void blockFillingTransactionsWithRevertsAllDrain() {
        start("");
        Address reverter = node.deploy(Contracts.REVERTER);
        long wholeBlock = node.chain.tip().header().fields().gasLimit();
        for (int nonce = 0; nonce < 115; nonce++) {
            node.send(signed(ALICE, nonce, 0, wholeBlock, nonce % 3 == 0 ? reverter : BOB.address(), ""));
        }
        for (int block = 0; block < 115; block++) {
            assertThat(node.mine().transactions()).hasSize(1);
        }
        assertThat(node.text("eth_getTransactionCount", ALICE.address(), "latest"))
                .isEqualTo("0x73");
    }

    @Test
    void anEndlessLoopIsEvictedHoldsNobodyUpAndTimesOutAsACall() {
        start("call-timeout = 100ms, max-call-gas = 9000000000000000");
        Address loop = node.deploy(Contracts.ENDLESS_LOOP);
        Transaction endless = signed(PAUPER, 0, 0, 1L << 52, loop, "");
        node.send(endless, transfer(ALICE, 0));
        AtomicInteger ticks = new AtomicInteger();

        assertThat(node.mine(() -> ticks.incrementAndGet() > 100).transactions())
                .containsExactly(transfer(ALICE, 0));
        assertThat(node.result("eth_getTransactionByHash", endless.hash()).isNull())
                .isTrue();
        assertThat(node.error("eth_call", Map.of("to", loop))).contains("Timeout", "call-timeout");
        assertThat(node.error("eth_estimateGas", Map.of("to", loop))).contains("Timeout");
    }

    @ParameterizedTest
    @ValueSource(strings = {TestNode.FREE_GAS, TestNode.BERLIN})
    void freeGasStaysFreeWhenMostTransactionsPay(String forks) {
        start(forks, "");
        assertThat(node.text("eth_gasPrice")).isEqualTo("0x0");
        node.send(transfer(PAUPER, 0));
        LongStream.range(0, 5).forEach(nonce -> node.send(signed(ALICE, nonce, GWEI, 21_000, BOB.address(), "")));
        assertThat(node.mine().transactions()).hasSize(6);

        for (String method : List.of("eth_gasPrice", "eth_maxPriorityFeePerGas", "eth_baseFee")) {
            assertThat(node.text(method)).as(method).isEqualTo("0x0");
        }
        assertThat(node.text("eth_estimateGas", Map.of("from", PAUPER.address(), "data", "0x00", "gasPrice", "0x0")))
                .startsWith("0x");
    }

    @Test
    void anEmptyAccountThatOffersATipIsToldThatGasIsFree() {
        start("");
        Map<String, Object> call = Map.of("from", PAUPER.address(), "to", BOB.address(), "maxFeePerGas", "0x1");

        assertThat(node.error("eth_estimateGas", call)).contains("-32004", "insufficient funds", "gas is free");
        assertThat(node.error("eth_sendRawTransaction", signed(PAUPER, 0, 1, 21_000, BOB.address(), "")))
                .contains("-32004", "insufficient funds", "gas is free");
    }

    @ParameterizedTest
    @CsvSource({"true, Hardhat 3.18.0, false", "true, viem, true", "false, Hardhat 3.18.0, true"})
    void hardhatIsGivenNoTipToRaiseWhereGasIsFree(boolean free, String client, boolean hasTips) {
        start(free ? TestNode.FREE_GAS : TestNode.BASE_FEE, "");
        JsonNode answer = node.exchange(
                TestNode.request(1, "eth_feeHistory", "0x1", "latest", List.of(50)), "User-Agent", client);

        assertThat(answer.get("result").has("reward")).isEqualTo(hasTips);
    }

    @Test
    void aZeroBaseFeeStaysZeroAfterAFullBlock() {
        start("");
        long wholeBlock = node.chain.tip().header().fields().gasLimit();
        node.send(signed(PAUPER, 0, 0, wholeBlock, null, "fe"));
        assertThat(node.mine().header().fields().gasUsed()).isEqualTo(wholeBlock);

        assertThat(each(node.result("eth_feeHistory", 1, "latest").get("baseFeePerGas"), ""))
                .containsExactly("0x0", "0x0");
        assertThat(node.text("eth_gasPrice")).isEqualTo("0x0");
    }

    @Test
    void codeForALaterForkFailsWithTheOpcodesName() {
        start(TestNode.BERLIN, "");
        Map<String, Object> push0 = Map.of("data", "0x5f5ff3");

        assertThat(node.error("eth_estimateGas", push0)).contains("PUSH0 needs the Shanghai fork");
        assertThat(node.error("eth_call", push0)).contains("PUSH0 needs the Shanghai fork");
    }

    @Test
    void receiptsCallsAndRevertsHaveWhatToolsLookFor() {
        start(TestNode.BERLIN, "");
        Address reverter = node.deploy(Contracts.REVERTER);
        assertThat(node.result("eth_getBlockReceipts", "latest")
                        .at("/0/effectiveGasPrice")
                        .asText())
                .isEqualTo("0x0");

        JsonNode error = node.exchange(
                        TestNode.request(1, "eth_call", Map.of("to", reverter, "input", "0xabcd", "data", "0xabcd")))
                .get("error");
        assertThat(error.toString()).isEqualTo("{\"code\":3,\"message\":\"Execution reverted\",\"data\":\"0xabcd\"}");
        assertThat(node.error("eth_call", Map.of("input", "0xab", "data", "0xcd")))
                .contains("-32602", "differ");
    }
}
