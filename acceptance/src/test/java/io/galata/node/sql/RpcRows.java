package io.galata.node.sql;

import com.fasterxml.jackson.databind.JsonNode;
import io.galata.ethereum.bytes.Address;
import io.galata.node.Chains;
import io.galata.node.client.RpcClient;
import java.io.IOException;
import java.math.BigInteger;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/** The rows that the tables should have, worked out from JSON-RPC's answers alone. */
final class RpcRows {
    final List<String> blocks = new ArrayList<>();
    final List<String> transactions = new ArrayList<>();
    final List<String> logs = new ArrayList<>();
    final List<String> changes = new ArrayList<>();

    RpcRows(RpcClient rpc, long head) throws IOException {
        List<Address> before = List.of();
        for (long number = 0; number <= head; number++) {
            String id = "0x" + Long.toHexString(number);
            JsonNode block = rpc.call("eth_getBlockByNumber", id, true);
            blocks.add(row(
                    cells(block, "#number hash parentHash #timestamp miner"),
                    Chains.roundOf(block),
                    cells(block, "#gasLimit #gasUsed #baseFeePerGas stateRoot"),
                    block.get("transactions").size(),
                    cells(block, "#size")));
            JsonNode receipts = rpc.call("eth_getBlockReceipts", id);
            for (int i = 0; i < receipts.size(); i++) {
                add(block.get("transactions").get(i), receipts.get(i));
            }
            List<Address> now = rpc.call("ibft_getValidatorsByBlockNumber", id)
                    .valueStream()
                    .map(address -> Address.fromHex(address.asText()))
                    .toList();
            noteMissing(number, now, before, "t");
            noteMissing(number, before, now, "f");
            before = now;
        }
    }

    private void add(JsonNode transaction, JsonNode receipt) {
        transactions.add(row(
                cells(transaction, "#blockNumber #transactionIndex hash #type from to"),
                cells(receipt, "contractAddress"),
                cells(transaction, "#nonce #value #gas"),
                cells(receipt, "#gasUsed #effectiveGasPrice"),
                receipt.get("status").asText().equals("0x1") ? "t" : "f",
                cells(transaction, "input")));
        for (JsonNode log : receipt.get("logs")) {
            logs.add(
                    cells(
                            log,
                            "#blockNumber #logIndex #transactionIndex transactionHash address topics/0 topics/1 topics/2 topics/3 data"));
        }
    }

    private void noteMissing(long number, List<Address> these, List<Address> fromThose, String added) {
        these.stream()
                .filter(validator -> !fromThose.contains(validator))
                .forEach(validator -> changes.add(row(number, validator, added)));
    }

    /** A name that begins with # is a quantity's. */
    private static String cells(JsonNode json, String names) {
        return row(Stream.of(names.split(" "))
                .map(name -> {
                    String text = json.at("/" + name.replace("#", "")).textValue();
                    return text != null && name.startsWith("#") ? new BigInteger(text.substring(2), 16) : text;
                })
                .toArray());
    }

    private static String row(Object... cells) {
        return Stream.of(cells).map(String::valueOf).collect(Collectors.joining(" "));
    }
}
