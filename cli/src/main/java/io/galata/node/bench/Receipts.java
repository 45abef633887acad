package io.galata.node.bench;

import com.fasterxml.jackson.databind.JsonNode;
import io.galata.node.client.RpcClient;
import io.galata.node.setup.UserError;
import java.io.IOException;
import java.time.Duration;
import java.util.BitSet;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.function.Consumer;

/** Reads what became of transactions. */
final class Receipts {
    private static final int AT_ONCE = 500;

    private Receipts() {}

    /** Before Byzantium a receipt has no status. */
    static boolean succeeded(JsonNode receipt) {
        return receipt.isObject() && !receipt.path("status").asText().equals("0x0");
    }

    static JsonNode await(RpcClient rpc, Signed transaction, Duration poll, Duration patience, Run run)
            throws IOException {
        long start = System.nanoTime();
        while (System.nanoTime() - start < patience.toNanos()) {
            JsonNode receipt = rpc.call("eth_getTransactionReceipt", transaction.hash());
            if (receipt.isObject()) {
                return receipt;
            }
            run.pause(poll);
        }
        throw new UserError(
                "transaction " + transaction.hash() + " was not final within " + patience.toSeconds() + " s");
    }

    /** Which of the transactions, by position, have no receipt that says they succeeded. They are in these blocks. */
    static BitSet failures(RpcClient rpc, List<Signed> transactions, List<Long> blocks, Run run) throws IOException {
        Map<String, Boolean> outcomes = new HashMap<>();
        Consumer<JsonNode> note =
                receipt -> outcomes.put(receipt.path("transactionHash").asText(), succeeded(receipt));
        try (Display.Step step = run.display().begin("Checking receipts", transactions.size())) {
            for (long block : blocks) {
                run.check();
                RpcClient.Call call = new RpcClient.Call("eth_getBlockReceipts", List.of(RpcClient.quantity(block)));
                rpc.batch(List.of(call)).get(0).path("result").forEach(note);
                step.accept(outcomes.size());
            }
            // One by one, for an endpoint that lacks that method or finds the answer too large.
            List<RpcClient.Call> rest = transactions.stream()
                    .filter(signed -> !outcomes.containsKey(signed.hash()))
                    .map(signed -> new RpcClient.Call("eth_getTransactionReceipt", List.of(signed.hash())))
                    .toList();
            for (int from = 0; from < rest.size(); from += AT_ONCE) {
                run.check();
                for (JsonNode answer : rpc.batch(rest.subList(from, Math.min(from + AT_ONCE, rest.size())))) {
                    if (answer.has("error")) {
                        throw new IOException(answer.at("/error/message").asText());
                    }
                    note.accept(answer.path("result"));
                }
                step.accept(outcomes.size());
            }
        }
        BitSet failures = new BitSet();
        for (int i = 0; i < transactions.size(); i++) {
            failures.set(i, !outcomes.getOrDefault(transactions.get(i).hash(), false));
        }
        return failures;
    }
}
