package io.galata.gateway.rpc.event;

import io.galata.chain.store.ChainReader;
import io.galata.ethereum.transaction.Transaction;
import io.galata.gateway.rpc.json.Json;
import io.galata.gateway.rpc.json.Param;
import io.galata.gateway.rpc.view.BlockView;
import io.galata.gateway.rpc.view.TransactionView;
import java.util.List;
import java.util.function.Function;
import java.util.function.LongFunction;
import java.util.stream.Stream;

/** What one eth_subscribe asked for, and how far it has been served. Only the events thread touches it. */
final class Subscription {
    final String id = Ids.next();

    private final LongFunction<List<? extends Json>> ofBlock;
    private final Function<Transaction, List<Json>> ofPending;
    private long nextBlock;

    private Subscription(
            ChainReader chain,
            LongFunction<List<? extends Json>> ofBlock,
            Function<Transaction, List<Json>> ofPending) {
        this.ofBlock = ofBlock;
        this.ofPending = ofPending;
        this.nextBlock = chain.tip().number() + 1;
    }

    static Subscription read(Param params, ChainReader chain) {
        Param options = params.at(1);
        return switch (params.at(0).text()) {
            case "newHeads" ->
                new Subscription(
                        chain,
                        number -> List.of(BlockView.of(chain.header(number).orElseThrow())),
                        pooled -> List.of());
            case "logs" -> {
                LogFilter filter = new LogFilter(options);
                yield new Subscription(chain, number -> filter.logsOf(number, chain), pooled -> List.of());
            }
            case "newPendingTransactions" -> {
                // Besu takes an object here, and other nodes a flag.
                boolean whole = (options.node().isObject() ? options.field("includeTransactions") : options).flag();
                yield new Subscription(
                        chain,
                        number -> List.of(),
                        pooled -> List.of(whole ? TransactionView.pending(pooled) : Json.data(pooled.hash())));
            }
            default -> throw params.at(0).invalid("must be newHeads, logs or newPendingTransactions");
        };
    }

    boolean isBehind(long head) {
        return nextBlock <= head;
    }

    Stream<Json> takeBlock() {
        List<? extends Json> results = ofBlock.apply(nextBlock);
        nextBlock++;
        return results.stream().map(this::notification);
    }

    Stream<Json> take(List<Transaction> pooled) {
        return pooled.stream()
                .flatMap(transaction -> ofPending.apply(transaction).stream())
                .map(this::notification);
    }

    private Json notification(Json result) {
        return Json.object(out -> {
            out.name("jsonrpc").text("2.0");
            out.name("method").text("eth_subscription");
            out.name("params").object(params -> {
                params.name("subscription").text(id);
                params.name("result").value(result);
            });
        });
    }
}
