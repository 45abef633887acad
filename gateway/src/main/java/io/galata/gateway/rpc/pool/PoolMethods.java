package io.galata.gateway.rpc.pool;

import io.galata.chain.pool.TransactionPool;
import io.galata.ethereum.bytes.Address;
import io.galata.ethereum.transaction.Transaction;
import io.galata.ethereum.transaction.TransactionBody;
import io.galata.gateway.rpc.dispatch.Methods;
import io.galata.gateway.rpc.json.Json;
import io.galata.gateway.rpc.view.TransactionView;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.TreeMap;
import java.util.concurrent.CompletionStage;
import java.util.function.Function;
import java.util.function.Predicate;
import java.util.stream.Collectors;

/** Shows what waits in the pool. */
public record PoolMethods(TransactionPool pool) {
    public void addTo(Methods methods) {
        methods.waiting(
                "txpool_status",
                params -> pool.counts()
                        .thenApply(counts -> Json.object(out -> {
                            out.name("pending").quantity(counts.pending());
                            out.name("queued").quantity(counts.queued());
                        })));
        methods.waiting(
                "txpool_content", params -> show(sender -> true, all -> bySender(all, TransactionView::pending)));
        methods.waiting("txpool_inspect", params -> show(sender -> true, all -> bySender(all, PoolMethods::summary)));
        methods.waiting(
                "txpool_contentFrom",
                params -> show(params.at(0).address()::equals, own -> byNonce(own, TransactionView::pending)));
    }

    private CompletionStage<Json> show(Predicate<Address> senders, Function<List<Transaction>, Json> view) {
        return pool.content(senders)
                .thenApply(content -> Json.object(out -> {
                    out.name("pending").value(view.apply(content.pending()));
                    out.name("queued").value(view.apply(content.queued()));
                }));
    }

    private static Json bySender(List<Transaction> transactions, Function<Transaction, Json> view) {
        Map<Address, List<Transaction>> groups = transactions.stream()
                .collect(Collectors.groupingBy(
                        transaction -> transaction.sender().orElseThrow(), TreeMap::new, Collectors.toList()));
        return Json.object(out ->
                groups.forEach((sender, own) -> out.name(sender.toString()).value(byNonce(own, view))));
    }

    private static Json byNonce(List<Transaction> transactions, Function<Transaction, Json> view) {
        return Json.object(out -> transactions.forEach(transaction ->
                out.name(Long.toString(transaction.body().nonce())).value(view.apply(transaction))));
    }

    private static Json summary(Transaction transaction) {
        TransactionBody body = transaction.body();
        return Json.text("%s: %s wei + %s gas × %s wei"
                .formatted(
                        Objects.toString(body.to(), "contract creation"),
                        body.value(),
                        body.gasLimit(),
                        body.maxFeePerGas()));
    }
}
