package io.galata.gateway.rpc.pool;

import static java.util.concurrent.CompletableFuture.completedFuture;

import io.galata.chain.pool.Limit;
import io.galata.chain.pool.Refusal;
import io.galata.chain.pool.TransactionPool;
import io.galata.chain.store.ChainReader;
import io.galata.ethereum.bytes.Address;
import io.galata.ethereum.bytes.Hash;
import io.galata.ethereum.bytes.Hex;
import io.galata.ethereum.execution.Rejection;
import io.galata.ethereum.transaction.Transaction;
import io.galata.gateway.rpc.RpcSettings;
import io.galata.gateway.rpc.dispatch.Methods;
import io.galata.gateway.rpc.fee.FeeOracle;
import io.galata.gateway.rpc.json.Json;
import io.galata.gateway.rpc.json.Param;
import io.galata.gateway.rpc.json.RpcException;
import io.galata.gateway.rpc.view.Errors;
import io.galata.gateway.rpc.view.ReceiptViews;
import java.math.BigInteger;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.TreeMap;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CompletionException;
import java.util.concurrent.CompletionStage;
import java.util.concurrent.TimeoutException;

/** Takes signed transactions. The node holds no account keys, so it takes no others. */
public record SendMethods(
        TransactionPool pool, ReceiptWaiters waiters, ReceiptViews receipts, FeeOracle oracle, RpcSettings settings) {
    /** EIP-7966. */
    private static final int NOT_FINAL_IN_TIME = 4;
    /** One ether for each unit of gas can only be a slip. */
    private static final BigInteger MAX_GAS_PRICE = BigInteger.TEN.pow(18);

    public void addTo(Methods methods) {
        methods.bulk("eth_sendRawTransaction", this::send);
        methods.waiting("eth_sendRawTransactionSync", this::sendAndWait);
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
                                : refuse(transactions.get(i), refusal.get()));
            }
            unreadable.forEach(answers::add);
            return answers;
        });
    }

    /** One that the pool has already is waited for too, so a client may ask again after a timeout. */
    private CompletionStage<Json> sendAndWait(Param params) {
        Transaction transaction = decode(params.at(0));
        long most = settings.receiptTimeout().toMillis();
        long millis = params.at(1)
                .optional(Param::ceiling)
                .filter(asked -> asked > 0 && asked < most)
                .orElse(most);
        CompletableFuture<ChainReader.TransactionLocation> found =
                waiters.expect(transaction.hash(), Duration.ofMillis(millis));
        CompletionStage<Json> receipt = found.thenApply(receipts::of)
                .exceptionallyCompose(failure -> failure.getCause() instanceof TimeoutException
                        ? notFinal(transaction.hash(), millis, millis == most)
                        : completedFuture(Json.failure(new CompletionException(failure))));
        return pool.submit(List.of(transaction))
                .thenCompose(refusals -> refusals.get(0)
                        .filter(refusal -> refusal != Refusal.Policy.KNOWN)
                        .<CompletionStage<Json>>map(refusal -> completedFuture(refuse(transaction, refusal)))
                        .orElse(receipt))
                .whenComplete((answer, failure) -> found.cancel(false));
    }

    private CompletionStage<Json> notFinal(Hash hash, long millis, boolean isLongestWait) {
        RpcException waiting = new RpcException(
                NOT_FINAL_IN_TIME,
                "The transaction is in the pool, but was not final within " + millis + " ms"
                        + (isLongestWait ? " (galata.rpc.receipt-timeout)" : ""),
                hash);
        return pool.find(hash)
                .thenApply(held -> Json.failure(pool.log()
                        .whyDropped(hash)
                        .filter(why -> held.isEmpty())
                        .map(why -> new RpcException(
                                RpcException.SERVER_ERROR, "The transaction was dropped from the pool: " + why, hash))
                        .orElse(waiting)));
    }

    /** The advice may read the chain, so it waits until a worker writes the answer. */
    private Json refuse(Transaction transaction, Refusal refusal) {
        return out -> {
            if (refusal instanceof Refusal.Invalid invalid
                    && invalid.rejection().reason() == Rejection.Reason.INSUFFICIENT_FUNDS) {
                throw Errors.of(new Rejection(
                        Rejection.Reason.INSUFFICIENT_FUNDS, refusal.detail() + oracle.adviceFor(transaction.body())));
            }
            throw Errors.of(refusal);
        };
    }

    private Transaction decode(Param raw) {
        Transaction transaction;
        try {
            transaction = Transaction.decode(Hex.decode(raw.text()));
        } catch (IllegalArgumentException e) {
            throw RpcException.invalidParams("Invalid params");
        }
        if (transaction.body().maxFeePerGas().compareTo(MAX_GAS_PRICE) > 0) {
            pool.log()
                    .refused(
                            transaction,
                            true,
                            Limit.FEE_CAP,
                            () -> "it offers more than 1 ether for each unit of gas (a fixed limit)");
            throw RpcException.refused("Transaction fee cap exceeded");
        }
        return transaction;
    }
}
