package io.galata.node;

import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.ObjectMapper;
import io.galata.ethereum.bytes.Address;
import io.galata.ethereum.bytes.Bytes;
import io.galata.ethereum.bytes.Hex;
import io.galata.ethereum.crypto.Keccak;
import io.galata.ethereum.crypto.PrivateKey;
import io.galata.ethereum.rlp.Rlp;
import io.galata.ethereum.transaction.Transaction;
import io.galata.ethereum.transaction.TransactionBody;
import io.galata.ethereum.transaction.TransactionType;
import io.galata.node.client.RpcClient;
import io.galata.node.devnet.DevAccounts;
import io.galata.protocol.header.ExtraData;
import java.io.IOException;
import java.io.InputStream;
import java.math.BigInteger;
import java.net.URI;
import java.nio.charset.StandardCharsets;
import java.security.SecureRandom;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.Executors;
import java.util.concurrent.ScheduledExecutorService;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.atomic.AtomicLong;
import java.util.function.Supplier;
import org.awaitility.core.ConditionFactory;

/** What a client does to a running network, and waits for. */
public final class Chains {
    public static final List<PrivateKey> ACCOUNTS = DevAccounts.keys();

    private Chains() {}

    /** Long enough for a busy machine. Nothing here measures speed. */
    public static ConditionFactory eventually() {
        return await().atMost(Duration.ofMinutes(3))
                .pollInterval(Duration.ofMillis(200))
                .ignoreExceptionsInstanceOf(IOException.class);
    }

    public static RpcClient rpc(int port) {
        return new RpcClient(URI.create("http://127.0.0.1:" + port), Duration.ofSeconds(60));
    }

    /** One wei to a fresh address on a devnet's chain, as a transaction of type 0, 1 or 2 by turns. */
    public static Transaction transfer(PrivateKey sender, long nonce) {
        return new TransactionBody(
                        TransactionType.values()[(int) (nonce % 3)],
                        BigInteger.valueOf(1337),
                        nonce,
                        BigInteger.ZERO,
                        BigInteger.ZERO,
                        21_000,
                        Address.from(Keccak.hash(Rlp.scalar(nonce))),
                        BigInteger.ONE,
                        Bytes.EMPTY,
                        List.of(),
                        BigInteger.ZERO,
                        List.of(),
                        List.of())
                .sign(sender);
    }

    public static void send(RpcClient node, List<Transaction> transactions) throws IOException {
        List<RpcClient.Call> calls = transactions.stream()
                .map(transaction ->
                        new RpcClient.Call("eth_sendRawTransaction", List.of(Hex.encode(transaction.encoded()))))
                .toList();
        assertThat(node.batch(calls)).allMatch(answer -> answer.has("result"));
    }

    public static JsonNode awaitReceipt(RpcClient node, Transaction transaction) {
        return eventually()
                .until(
                        () -> node.call(
                                "eth_getTransactionReceipt", transaction.hash().toString()),
                        JsonNode::isObject);
    }

    /** Waits with a trickle of transactions going to the node, as a chain on demand makes no blocks without. */
    public static <T> T underTraffic(RpcClient node, Supplier<T> wait) {
        ScheduledExecutorService trickle = Executors.newSingleThreadScheduledExecutor();
        try {
            trickle.scheduleWithFixedDelay(() -> sendFromNewAccount(node), 0, 250, TimeUnit.MILLISECONDS);
            return wait.get();
        } finally {
            trickle.shutdown();
            eventually().until(trickle::isTerminated);
        }
    }

    /** Makes blocks until the node's head is at least this. */
    public static long growTo(RpcClient node, long head) {
        return underTraffic(node, () -> awaitHead(node, head));
    }

    public static JsonNode growToProposalBy(RpcClient node, Address validator) {
        return underTraffic(node, () -> awaitProposalBy(node, validator));
    }

    private static boolean sendFromNewAccount(RpcClient node) {
        Transaction free = TransactionBody.legacy(
                        null, 0, BigInteger.ZERO, 21_000, Address.ZERO, BigInteger.ZERO, Bytes.EMPTY)
                .sign(PrivateKey.generate(new SecureRandom()));
        try {
            node.call("eth_sendRawTransaction", Hex.encode(free.encoded()));
            return true;
        } catch (IOException notUpYet) {
            return false;
        }
    }

    public static long awaitHead(RpcClient node, long atLeast) {
        return eventually().until(() -> node.head().orElse(-1), head -> head >= atLeast);
    }

    /** Waits for a new block, finalised in round 0, that the validator built. */
    public static JsonNode awaitProposalBy(RpcClient node, Address validator) {
        AtomicLong next = new AtomicLong(awaitHead(node, 0) + 1);
        return eventually()
                .pollInterval(Duration.ofMillis(20))
                .until(
                        () -> next.get() <= node.head().orElse(0) ? node.block(next.getAndIncrement()) : null,
                        block -> block != null
                                && block.get("miner").asText().equals(validator.toString())
                                && roundOf(block) == 0);
    }

    public static int roundOf(JsonNode block) {
        return ExtraData.decode(Bytes.fromHex(block.get("extraData").asText())).round();
    }

    public static List<Address> validators(RpcClient node) throws IOException {
        return node.call("ibft_getValidatorsByBlockNumber", "latest")
                .valueStream()
                .map(address -> Address.fromHex(address.asText()))
                .toList();
    }

    /** Waits for all to reach the first one's head, and compares every block up to it. */
    public static void assertSameChain(List<RpcClient> nodes) throws IOException {
        long head = awaitHead(nodes.get(0), 1);
        List<String> expected = hashesAndRoots(nodes.get(0), head);
        for (RpcClient node : nodes.subList(1, nodes.size())) {
            awaitHead(node, head);
            assertThat(hashesAndRoots(node, head))
                    .as("the chain of %s", node.url())
                    .isEqualTo(expected);
        }
    }

    public static List<String> hashesAndRoots(RpcClient node, long head) throws IOException {
        List<String> chain = new ArrayList<>();
        for (long number = 0; number <= head; number++) {
            JsonNode block = node.block(number);
            chain.add(block.get("hash").asText() + " " + block.get("stateRoot").asText());
        }
        return chain;
    }

    /** A metric's value, or 0 if it has none yet. */
    public static double metric(int port, String name) throws IOException {
        try (InputStream in =
                URI.create("http://127.0.0.1:" + port + "/metrics").toURL().openStream()) {
            return new String(in.readAllBytes(), StandardCharsets.UTF_8)
                    .lines()
                    .filter(line -> line.startsWith(name + " "))
                    .mapToDouble(line -> Double.parseDouble(line.substring(name.length() + 1)))
                    .sum();
        }
    }

    /** A management endpoint's answer. */
    public static JsonNode get(int port, String path) throws IOException {
        return new ObjectMapper()
                .readTree(URI.create("http://127.0.0.1:" + port + path).toURL());
    }
}
