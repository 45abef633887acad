package io.galata.node.bench;

import com.fasterxml.jackson.databind.JsonNode;
import io.galata.ethereum.bytes.Hex;
import io.galata.ethereum.transaction.Transaction;
import io.galata.node.client.RpcClient;
import java.util.List;
import java.util.Optional;
import java.util.regex.Pattern;

/** A transaction as JSON-RPC wants it and names it, so that a run spends nothing on either. */
record Signed(String raw, String hash) {
    /** How Besu, Geth and Anvil say that they have the transaction already. */
    private static final Pattern KNOWN = Pattern.compile("(?i)known transaction|already (known|imported)");

    Signed(Transaction transaction) {
        this(Hex.encode(transaction.encoded()), transaction.hash().toString());
    }

    RpcClient.Call call() {
        return new RpcClient.Call("eth_sendRawTransaction", List.of(raw));
    }

    static Optional<String> refusal(JsonNode answer) {
        return answer.has("result")
                ? Optional.empty()
                : Optional.of(answer.path("error").path("message").asText("no result"))
                        .filter(message -> !KNOWN.matcher(message).find());
    }
}
