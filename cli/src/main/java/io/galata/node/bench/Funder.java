package io.galata.node.bench;

import com.fasterxml.jackson.databind.JsonNode;
import io.galata.ethereum.bytes.Address;
import io.galata.ethereum.bytes.Bytes;
import io.galata.ethereum.crypto.PrivateKey;
import io.galata.ethereum.evm.ContractAddress;
import io.galata.node.client.RpcClient;
import io.galata.node.setup.UserError;
import java.io.IOException;
import java.math.BigInteger;
import java.time.Duration;
import java.util.List;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/** Prepares a run: sends the funding account's transactions, and waits until they have succeeded. */
final class Funder {
    /** Besu's pool takes no more of one sender's by default. */
    private static final int AT_ONCE = 200;

    private static final Duration PATIENCE = Duration.ofMinutes(2);
    private static final Duration POLL = Duration.ofMillis(20);

    record Order(long gas, @Nullable Address to, BigInteger value, Bytes data) {}

    private final RpcClient rpc;
    private final Terms terms;
    private final PrivateKey key;
    private final Run run;
    private long nonce;

    Funder(RpcClient rpc, Terms terms, PrivateKey key, Run run) throws IOException {
        this.rpc = rpc;
        this.terms = terms;
        this.key = key;
        this.run = run;
        this.nonce = Terms.quantity(
                        rpc.call("eth_getTransactionCount", key.address().toString(), "pending"))
                .longValue();
    }

    Address deployToken() throws IOException {
        Address token = ContractAddress.of(key.address(), nonce);
        send("Deploying the token", List.of(new Order(Token.DEPLOY_GAS, null, BigInteger.ZERO, Token.code())));
        return token;
    }

    void send(String label, List<Order> orders) throws IOException {
        try (Display.Step step = run.display().begin(label, orders.size())) {
            for (int from = 0; from < orders.size(); from += AT_ONCE) {
                int to = Math.min(from + AT_ONCE, orders.size());
                List<Signed> batch = orders.subList(from, to).stream()
                        .map(order -> new Signed(
                                terms.sign(key, nonce++, order.gas(), order.to(), order.value(), order.data())))
                        .toList();
                for (JsonNode answer :
                        rpc.batch(batch.stream().map(Signed::call).toList())) {
                    Optional<String> refusal = Signed.refusal(answer);
                    if (refusal.isPresent()) {
                        throw new UserError("the funding account " + key.address() + " was refused: " + refusal.get()
                                + "; name a funded one with --key");
                    }
                }
                if (!Receipts.succeeded(Receipts.await(rpc, batch.get(batch.size() - 1), POLL, PATIENCE, run))) {
                    throw new UserError("a transaction of the funding account failed");
                }
                step.accept(to);
            }
        }
    }
}
