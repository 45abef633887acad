package io.galata.node.faults;

import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import io.galata.ethereum.bytes.Hash;
import io.galata.ethereum.bytes.Hex;
import io.galata.ethereum.crypto.Keccak;
import io.galata.ethereum.crypto.PrivateKey;
import io.galata.node.Chains;
import io.galata.node.client.RpcClient;
import java.io.IOException;
import java.net.URI;
import java.nio.charset.StandardCharsets;
import java.time.Duration;
import java.util.Collections;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.TreeMap;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.concurrent.Executors;
import java.util.concurrent.ScheduledExecutorService;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.atomic.AtomicLong;
import java.util.function.IntFunction;
import java.util.stream.IntStream;
import java.util.stream.LongStream;

/** A client that keeps sending transfers to whichever node answers, and remembers every receipt that it is shown. */
public final class Load implements AutoCloseable {
    private static final int BATCH = 20;
    private static final int MOST_PENDING = 200;

    /** By block: a digest of its receipts, and how many there are. */
    private record Receipts(Hash digest, int count) {}

    private final Map<Long, Receipts> seen = new ConcurrentHashMap<>();
    private final List<String> contradictions = new CopyOnWriteArrayList<>();
    private final ScheduledExecutorService timer;
    private final int size;
    private final IntFunction<URI> urls;

    Load(int perSecond) {
        this(perSecond, FaultyNetwork.SIZE, node -> FaultyNetwork.rpc(node).url());
    }

    /** Each node has its own thread and senders, so that a frozen one does not stop the load on the rest. */
    public Load(int perSecond, int size, IntFunction<URI> urls) {
        this.timer = Executors.newScheduledThreadPool(size);
        this.size = size;
        this.urls = urls;
        long period = 1000L * BATCH * size / perSecond;
        for (int node : IntStream.range(0, size).toArray()) {
            PrivateKey sender = Chains.ACCOUNTS.get(node);
            AtomicLong lastRead = new AtomicLong();
            timer.scheduleWithFixedDelay(
                    () -> step(new RpcClient(urls.apply(node), Duration.ofSeconds(3)), sender, lastRead),
                    0,
                    period,
                    TimeUnit.MILLISECONDS);
        }
    }

    int receipts() {
        return seen.values().stream().mapToInt(Receipts::count).sum();
    }

    /** Waits for new receipts, then finds every one so far on every node. */
    public void assertNothingLost() throws IOException {
        int before = receipts();
        Chains.eventually().until(() -> receipts() > before);
        Map<Long, Receipts> all = new TreeMap<>(seen);
        for (int node = 0; node < size; node++) {
            RpcClient client = new RpcClient(urls.apply(node), Duration.ofSeconds(60));
            Chains.awaitHead(client, Collections.max(all.keySet()));
            for (Map.Entry<Long, Receipts> block : all.entrySet()) {
                assertThat(read(client, block.getKey()))
                        .as("block %d on node %d", block.getKey(), node)
                        .contains(block.getValue());
            }
        }
        assertThat(contradictions).isEmpty();
    }

    @Override
    public void close() {
        timer.shutdownNow();
    }

    private void step(RpcClient node, PrivateKey sender, AtomicLong lastRead) {
        try {
            long head = Long.decode(node.call("eth_blockNumber").asText());
            for (long number = Math.max(lastRead.getAndSet(head), head - 3) + 1; number <= head; number++) {
                Optional<Receipts> receipts = read(node, number);
                if (receipts.isPresent()
                        && !receipts.get().equals(seen.merge(number, receipts.get(), (first, later) -> first))) {
                    contradictions.add("block " + number + " on " + node.url());
                }
            }
            long next = nonce(node, sender, "pending");
            if (next - nonce(node, sender, "latest") < MOST_PENDING) {
                node.batch(LongStream.range(next, next + BATCH)
                        .mapToObj(nonce -> new RpcClient.Call(
                                "eth_sendRawTransaction",
                                List.of(Hex.encode(
                                        Chains.transfer(sender, nonce).encoded()))))
                        .toList());
            }
        } catch (IOException nodeIsAway) {
            return;
        }
    }

    private static long nonce(RpcClient node, PrivateKey sender, String block) throws IOException {
        return Long.decode(node.call("eth_getTransactionCount", sender.address().toString(), block)
                .asText());
    }

    private static Optional<Receipts> read(RpcClient node, long number) throws IOException {
        return Optional.of(node.call("eth_getBlockReceipts", "0x" + Long.toHexString(number)))
                .filter(JsonNode::isArray)
                .map(receipts -> new Receipts(
                        Keccak.hash(receipts.toString().getBytes(StandardCharsets.UTF_8)), receipts.size()));
    }
}
