package io.galata.gateway.rpc;

import static java.util.concurrent.CompletableFuture.completedFuture;
import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.ObjectMapper;
import com.typesafe.config.ConfigFactory;
import io.galata.chain.TestChain;
import io.galata.chain.block.BlockBuilder;
import io.galata.chain.block.PendingVotes;
import io.galata.chain.block.Templates;
import io.galata.chain.pool.Pool;
import io.galata.chain.pool.PoolLog;
import io.galata.chain.pool.TransactionPool;
import io.galata.ethereum.bytes.Address;
import io.galata.ethereum.bytes.Bytes;
import io.galata.ethereum.bytes.Hex;
import io.galata.ethereum.crypto.PrivateKey;
import io.galata.ethereum.evm.ContractAddress;
import io.galata.ethereum.transaction.Transaction;
import io.galata.ethereum.transaction.TransactionBody;
import io.galata.gateway.Backend;
import io.galata.gateway.management.watch.Health;
import io.galata.gateway.management.watch.Troubles;
import io.galata.gateway.management.watch.Watch;
import io.galata.protocol.Validators;
import io.galata.protocol.chain.BlockTemplate;
import io.galata.protocol.genesis.GenesisFile;
import io.galata.protocol.header.IbftBlock;
import io.galata.protocol.header.Vote;
import io.galata.sync.download.Sync;
import io.galata.sync.peer.Peer;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.math.BigInteger;
import java.net.URI;
import java.net.http.HttpClient;
import java.net.http.HttpRequest;
import java.net.http.HttpResponse;
import java.nio.charset.StandardCharsets;
import java.nio.file.Path;
import java.time.Instant;
import java.time.InstantSource;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.OptionalLong;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.concurrent.ForkJoinPool;
import java.util.function.BooleanSupplier;
import java.util.stream.Collectors;
import org.apache.pekko.actor.testkit.typed.javadsl.ActorTestKit;

/** A real server, store and pool on a free port. The test plays consensus, and says who the peers are. */
final class TestNode implements AutoCloseable {
    static final ObjectMapper JSON = new ObjectMapper();
    static final HttpClient HTTP =
            HttpClient.newBuilder().version(HttpClient.Version.HTTP_1_1).build();
    static final ActorTestKit KIT = ActorTestKit.create();

    static final Validators VALIDATORS = new Validators(4);
    static final PrivateKey ALICE = Validators.keyOf("alice");
    static final PrivateKey BOB = Validators.keyOf("bob");
    static final PrivateKey PAUPER = Validators.keyOf("pauper");

    static final String FREE_GAS = "\"pragueTime\": 0, \"zeroBaseFee\": true";
    static final String BASE_FEE = "\"londonBlock\": 0, \"pragueTime\": 0";
    static final String BERLIN = "\"berlinBlock\": 0";

    final TestChain chain;
    final TransactionPool pool;
    final RpcServer server;
    final List<String> logged = new CopyOnWriteArrayList<>();
    final PendingVotes votes = new PendingVotes(new PendingVotes.Storage() {
        @Override
        public List<Vote> load() {
            return List.of();
        }

        @Override
        public void save(List<Vote> saved) {}
    });
    final Troubles troubles = new Troubles();
    volatile List<Peer> peers = List.of();
    volatile Sync.State sync = new Sync.State(0, 0, 0, true);
    volatile Instant now = Instant.EPOCH;

    TestNode(TestChain chain, long minimumGasPrice, String settings) {
        this.chain = chain;
        InstantSource clock = () -> now;
        PoolLog log = new PoolLog((level, line) -> logged.add(line));
        pool = new TransactionPool(
                KIT.spawn(Pool.create(clock, gossip -> {}, log)),
                KIT.system(),
                chain.store,
                chain.senders,
                BigInteger.valueOf(minimumGasPrice),
                new Templates(clock, OptionalLong.empty()),
                ForkJoinPool.commonPool(),
                log);
        Address self = chain.tip().tally().validators().members().get(0);
        Health.Sources sources = new Health.Sources(
                self,
                chain.store,
                () -> completedFuture(peers),
                List::of,
                () -> completedFuture(sync),
                () -> completedFuture(""),
                pool::counts,
                List::of,
                clock);
        Backend backend = new Backend(
                self,
                chain.store,
                pool,
                votes,
                () -> completedFuture(peers),
                () -> completedFuture(Optional.empty()),
                new Health(sources, new Watch(self, chain.tip(), clock), troubles, () -> 0),
                clock);
        server = RpcServer.start(KIT.system(), ConfigFactory.parseString("port = 0\n" + settings), backend)
                .toCompletableFuture()
                .join();
    }

    /** A new chain with the gas limit of real genesis files, 2^53-1, on which Alice and Bob have ether. */
    static TestNode start(Path folder, String forks, String settings) {
        String genesis = VALIDATORS
                .genesisJson("\"chainId\": 1337, \"ibft2\": {}, " + forks, List.of(ALICE.address(), BOB.address()))
                .replaceFirst("\"gasLimit\": \"\\w+\"", "\"gasLimit\": \"0x1fffffffffffff\"");
        return new TestNode(
                new TestChain(folder, GenesisFile.parse(genesis.getBytes(StandardCharsets.UTF_8))), 0, settings);
    }

    /** @param to null to create a contract */
    static Transaction signed(PrivateKey sender, long nonce, long price, long gas, Address to, String data) {
        return TransactionBody.legacy(
                        BigInteger.valueOf(1337),
                        nonce,
                        BigInteger.valueOf(price),
                        gas,
                        to,
                        BigInteger.ZERO,
                        Bytes.fromHex(data))
                .sign(sender);
    }

    static Transaction transfer(PrivateKey sender, long nonce) {
        return signed(sender, nonce, 0, 21_000, BOB.address(), "");
    }

    /** Deploys this code from an account of its own, in a block of its own. */
    Address deploy(String code) {
        PrivateKey deployer = Validators.keyOf("deployer");
        long nonce = chain.state().nonce(deployer.address());
        String returnTheRest = "61%04x80600c6000396000f3".formatted(code.length() / 2);
        finalise(chain.mine(VALIDATORS, signed(deployer, nonce, 0, 5_000_000, null, returnTheRest + code)));
        return ContractAddress.of(deployer.address(), nonce);
    }

    IbftBlock mine() {
        return mine(() -> false);
    }

    /** Builds a block from the pool, as a proposer does, and finalises it. */
    IbftBlock mine(BooleanSupplier outOfTime) {
        BigInteger baseFee = Objects.requireNonNullElse(new BlockTemplate(chain.tip(), 0).baseFee(), BigInteger.ZERO);
        BlockBuilder.Built built = chain.build(
                pool.select(baseFee, BlockBuilder.MAX_BYTES, Integer.MAX_VALUE)
                        .toCompletableFuture()
                        .join(),
                outOfTime);
        pool.evict(built.unfit());
        IbftBlock block = VALIDATORS.seal(built.block());
        chain.append(block);
        finalise(block);
        return block;
    }

    private void finalise(IbftBlock block) {
        pool.finalised(block);
        server.advanced(chain.tip());
    }

    /** Parameters are strings, numbers, maps and lists; bytes and transactions become hex. */
    static String request(Object id, String method, Object... params) {
        return JSON.valueToTree(
                        Map.of("jsonrpc", "2.0", "id", id, "method", method, "params", plain(Arrays.asList(params))))
                .toString();
    }

    private static Object plain(Object value) {
        if (value instanceof List<?> list) {
            return list.stream().map(TestNode::plain).toList();
        }
        if (value instanceof Map<?, ?> map) {
            return map.entrySet().stream()
                    .collect(Collectors.toMap(entry -> entry.getKey().toString(), entry -> plain(entry.getValue())));
        }
        if (value instanceof Transaction transaction) {
            return Hex.encode(transaction.encoded());
        }
        return value instanceof Bytes ? value.toString() : value;
    }

    JsonNode result(String method, Object... params) {
        JsonNode answer = exchange(request(1, method, params));
        assertThat(answer.has("result")).as("%s", answer).isTrue();
        return answer.get("result");
    }

    String text(String method, Object... params) {
        return result(method, params).asText();
    }

    /** The code, a space and the message. */
    String error(String method, Object... params) {
        return errorOf(exchange(request(1, method, params)));
    }

    static String errorOf(JsonNode answer) {
        assertThat(answer.has("error")).as("%.300s", answer).isTrue();
        return answer.at("/error/code").asInt() + " "
                + answer.at("/error/message").asText();
    }

    void send(Transaction... transactions) {
        for (Transaction transaction : transactions) {
            assertThat(text("eth_sendRawTransaction", transaction))
                    .isEqualTo(transaction.hash().toString());
        }
    }

    URI uri(String scheme) {
        return URI.create(scheme + "://127.0.0.1:" + server.address().getPort());
    }

    HttpResponse<String> post(String body, String... headers) {
        HttpRequest.Builder request = HttpRequest.newBuilder(uri("http"))
                .header("Content-Type", "application/json")
                .POST(HttpRequest.BodyPublishers.ofString(body));
        if (headers.length > 0) {
            request.headers(headers);
        }
        return HTTP.sendAsync(request.build(), HttpResponse.BodyHandlers.ofString())
                .join();
    }

    JsonNode exchange(String body, String... headers) {
        return parse(post(body, headers).body());
    }

    static JsonNode parse(String json) {
        try {
            return JSON.readTree(json);
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
    }

    @Override
    public void close() {
        server.close();
        chain.close();
    }
}
