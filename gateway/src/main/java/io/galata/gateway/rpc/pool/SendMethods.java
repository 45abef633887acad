package io.galata.gateway.rpc.pool;

import io.galata.chain.pool.Refusal;
import io.galata.chain.pool.TransactionPool;
import io.galata.ethereum.bytes.Address;
import io.galata.ethereum.bytes.Hex;
import io.galata.ethereum.transaction.Transaction;
import io.galata.gateway.rpc.dispatch.Methods;
import io.galata.gateway.rpc.json.Json;
import io.galata.gateway.rpc.json.Param;
import io.galata.gateway.rpc.json.RpcException;
import io.galata.gateway.rpc.view.Errors;
import java.math.BigInteger;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.TreeMap;
import java.util.concurrent.CompletionStage;

/** Takes signed transactions. The node holds no account keys, so it takes no others. */
public record SendMethods(TransactionPool pool) {
    /** One ether for each unit of gas can only be a slip. */
    private static final BigInteger MAX_GAS_PRICE = BigInteger.TEN.pow(18);

    public void addTo(Methods methods) {
        methods.bulk("eth_sendRawTransaction", this::send);
        methods.quick("eth_accounts", params -> Json.array(List.<Address>of(), Json::data));
        RpcException noKeys = new RpcException(
                RpcException.METHOD_NOT_FOUND,
                "Method not supported: this node holds no account keys. Sign in the client, and use eth_sendRawTransaction");
        for (String name : List.of("eth_sendTransaction", "eth_signTransaction", "eth_sign")) {
            methods.quick(name, params -> Json.failure(noKeys));
        }
    }

    private CompletionStage<List<Json>> send(List<Param> calls) {
        List<Transaction> transactions = new ArrayList<>(calls.size());
        Map<Integer, Json> unreadable = new TreeMap<>();
        for (int i = 0; i < calls.size(); i++) {
            try {
                transactions.add(decode(calls.get(i).at(0)));
            } catch (RpcException e) {
                unreadable.put(i, Json.failure(e));
            }
        }
        return pool.submit(transactions).thenApply(refusals -> {
            List<Json> answers = new ArrayList<>(calls.size());
            for (int i = 0; i < refusals.size(); i++) {
                Optional<Refusal> refusal = refusals.get(i);
                answers.add(
                        refusal.isEmpty()
                                ? Json.data(transactions.get(i).hash())
                                : Json.failure(Errors.of(refusal.get())));
            }
            unreadable.forEach(answers::add);
            return answers;
        });
    }

    private static Transaction decode(Param raw) {
        Transaction transaction;
        try {
            transaction = Transaction.decode(Hex.decode(raw.text()));
        } catch (IllegalArgumentException e) {
            throw RpcException.invalidParams("Invalid params");
        }
        if (transaction.body().maxFeePerGas().compareTo(MAX_GAS_PRICE) > 0) {
            throw RpcException.refused("Transaction fee cap exceeded");
        }
        return transaction;
    }
}
