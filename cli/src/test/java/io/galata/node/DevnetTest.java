package io.galata.node;

import static io.galata.node.Chains.ACCOUNTS;
import static io.galata.node.Chains.eventually;
import static org.assertj.core.api.Assertions.assertThat;

import io.galata.ethereum.bytes.Address;
import io.galata.ethereum.bytes.Bytes;
import io.galata.ethereum.crypto.PrivateKey;
import io.galata.ethereum.transaction.Transaction;
import io.galata.ethereum.transaction.TransactionBody;
import io.galata.node.client.RpcClient;
import io.galata.node.runtime.Node;
import io.galata.node.setup.KeyFile;
import io.galata.protocol.Validators;
import java.io.IOException;
import java.math.BigInteger;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.stream.IntStream;
import java.util.stream.LongStream;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.MethodOrderer;
import org.junit.jupiter.api.Order;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.TestMethodOrder;
import org.junit.jupiter.api.io.TempDir;

/** The life of one four-validator network, on the real cluster and real Postgres. */
@TestMethodOrder(MethodOrderer.OrderAnnotation.class)
class DevnetTest {
    @TempDir
    private static Path folder;

    private static TestDevnet network;

    @BeforeAll
    static void start() {
        network = new TestDevnet(folder.resolve("devnet"), 4);
    }

    @AfterAll
    static void stop() throws IOException {
        network.close();
    }

    @Test
    @Order(1)
    void everyNodeHearsEveryOtherOnPubSub() {
        for (int node = 0; node < 4; node++) {
            int port = network.devnet().ports(node).management();
            eventually()
                    .until(
                            () -> Chains.get(port, "/peers").findValuesAsText("pubSub"),
                            List.of("true", "true", "true")::equals);
        }
    }

    @Test
    @Order(2)
    void threeThousandTransfersSentToAllNodesAreFinalisedAlike() throws IOException {
        List<Transaction> last = new ArrayList<>();
        for (int batch = 0; batch < 12; batch++) {
            long firstNonce = 25L * batch;
            last = ACCOUNTS.stream()
                    .flatMap(account -> LongStream.range(firstNonce, firstNonce + 25)
                            .mapToObj(nonce -> Chains.transfer(account, nonce)))
                    .toList();
            Chains.send(network.rpc(batch % 4), last);
        }

        for (RpcClient node : network.all()) {
            for (PrivateKey account : ACCOUNTS) {
                eventually()
                        .until(
                                () -> node.call(
                                                "eth_getTransactionCount",
                                                account.address().toString(),
                                                "latest")
                                        .asText(),
                                "0x12c"::equals);
            }
            assertThat(Chains.awaitReceipt(node, last.get(249)).get("status").asText())
                    .isEqualTo("0x1");
            assertThat(node.call("eth_getBalance", last.get(0).body().to().toString(), "latest")
                            .asText())
                    .isEqualTo("0xa");
        }
        Chains.assertSameChain(network.all());
    }

    @Test
    @Order(3)
    void aRestartContinuesTheChainAndKeepsWhatClientsSent() throws IOException {
        PrivateKey sender = Validators.keyOf("patient");
        Transaction behindAGap = TransactionBody.legacy(
                        null, 1, BigInteger.ZERO, 21_000, Address.ZERO, BigInteger.ZERO, Bytes.EMPTY)
                .sign(sender);
        Chains.send(network.rpc(1), List.of(behindAGap));
        long head = Chains.awaitHead(network.rpc(0), 1);
        List<String> before = Chains.hashesAndRoots(network.rpc(0), head);

        network.restart();

        assertThat(Chains.hashesAndRoots(network.rpc(0), head)).isEqualTo(before);
        Chains.send(
                network.rpc(1),
                List.of(TransactionBody.legacy(
                                null, 0, BigInteger.ZERO, 21_000, Address.ZERO, BigInteger.ZERO, Bytes.EMPTY)
                        .sign(sender)));
        Chains.awaitReceipt(network.rpc(2), behindAGap);
        Chains.assertSameChain(network.all());
    }

    @Test
    @Order(4)
    void aFifthNodeSyncsIsVotedInAndProposesAndAnotherIsVotedOut() throws IOException {
        Path key = folder.resolve("fifth.key");
        Address fifth = KeyFile.create(key).address();
        Address leaver = network.devnet().addresses().get(3);
        try (Node node = network.join(4, folder.resolve("fifth"), Map.of("key", key.toString()))) {
            Chains.assertSameChain(List.of(network.rpc(0), network.rpc(4)));

            vote(node.backend().self(), true);
            eventually().until(() -> Chains.validators(network.rpc(4)).contains(fifth));
            Chains.growToProposalBy(network.rpc(0), fifth);

            vote(leaver, false);
            eventually().until(() -> !Chains.validators(network.rpc(3)).contains(leaver));
            Chains.growToProposalBy(network.rpc(3), fifth);
            Chains.assertSameChain(IntStream.range(0, 5).mapToObj(network::rpc).toList());
            eventually().until(() -> network.rpc(0).call("ibft_getPendingVotes").isEmpty());
        }
    }

    private static void vote(Address subject, boolean add) throws IOException {
        for (int voter = 0; voter < 3; voter++) {
            RpcClient node = network.rpc(voter);
            eventually()
                    .until(() -> node.call("ibft_proposeValidatorVote", subject.toString(), add)
                            .asBoolean());
        }
    }
}
