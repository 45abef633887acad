package io.galata.gateway.rpc.chain;

import static java.util.concurrent.CompletableFuture.completedFuture;

import io.galata.chain.pool.TransactionPool;
import io.galata.chain.store.ChainReader;
import io.galata.chain.store.StoredBlock;
import io.galata.ethereum.block.Receipt;
import io.galata.ethereum.bytes.Hash;
import io.galata.ethereum.rlp.Rlp;
import io.galata.ethereum.transaction.Transaction;
import io.galata.ethereum.transaction.TransactionType;
import io.galata.gateway.rpc.dispatch.Methods;
import io.galata.gateway.rpc.dispatch.Workers;
import io.galata.gateway.rpc.json.Json;
import io.galata.gateway.rpc.json.Param;
import io.galata.gateway.rpc.view.BlockView;
import io.galata.gateway.rpc.view.ReceiptViews;
import io.galata.gateway.rpc.view.TransactionView;
import io.galata.protocol.header.IbftBlock;
import java.math.BigInteger;
import java.util.Optional;
import java.util.concurrent.CompletionStage;
import java.util.function.BiFunction;
import java.util.function.Function;
import java.util.function.Supplier;

/** Reads blocks, transactions and receipts. What is not there is null. */
public record BlockMethods(Blocks blocks, TransactionPool pool, ReceiptViews receipts, Workers workers) {
    public void addTo(Methods methods) {
        ChainReader chain = blocks.chain();
        methods.quick("eth_blockNumber", params -> Json.quantity(chain.tip().number()));
        addBlockReader(methods, "eth_getBlockBy%s", this::block);
        addBlockReader(
                methods,
                "eth_getBlockTransactionCountBy%s",
                (stored, params) -> Json.quantity(stored.receipts().size()));
        addBlockReader(methods, "eth_getTransactionByBlock%sAndIndex", BlockMethods::transactionAt);
        addBlockReader(methods, "eth_getUncleCountByBlock%s", (stored, params) -> Json.quantity(0));
        addBlockReader(methods, "eth_getUncleByBlock%sAndIndex", (stored, params) -> Json.NULL);
        methods.quick(
                "eth_getBlockReceipts",
                params -> inBlock(params, stored -> Json.array(stored.receipts().size(), i -> receipts.of(stored, i))));
        methods.quick(
                "eth_getTransactionReceipt",
                params -> chain.find(params.at(0).hash()).map(receipts::of).orElse(Json.NULL));
        methods.waiting(
                "eth_getTransactionByHash",
                params -> find(params.at(0).hash(), TransactionView::of, TransactionView::pending));

        methods.quick(
                "debug_getRawHeader",
                params -> inBlock(
                        params,
                        stored -> Json.data(stored.block().header().fields().encode())));
        methods.quick(
                "debug_getRawBlock",
                params -> inBlock(params, stored -> Json.data(stored.block().encode())));
        methods.quick(
                "debug_getRawReceipts",
                params -> inBlock(params, stored -> Json.array(stored.receipts(), BlockMethods::raw)));
        methods.waiting(
                "debug_getRawTransaction",
                params -> find(
                        params.at(0).hash(),
                        (block, index) ->
                                Json.data(block.transactions().get(index).encoded()),
                        pending -> Json.data(pending.encoded())));
    }

    /** Adds a method twice: by number and by hash. */
    private void addBlockReader(Methods methods, String pattern, BiFunction<StoredBlock, Param, Json> view) {
        methods.quick(pattern.replace("%s", "Number"), params -> inBlock(params, stored -> view.apply(stored, params)));
        methods.quick(
                pattern.replace("%s", "Hash"),
                params -> blocks.blockByHash(params.at(0))
                        .map(stored -> view.apply(stored, params))
                        .orElse(Json.NULL));
    }

    private Json inBlock(Param params, Function<StoredBlock, Json> view) {
        return blocks.block(params.at(0).required()).map(view).orElse(Json.NULL);
    }

    private Json block(StoredBlock stored, Param params) {
        BigInteger first = blocks.chain().header(0).orElseThrow().fields().difficulty();
        return BlockView.of(stored, params.at(1).flag(), first);
    }

    /** Besu gives each as an item of an RLP list, where a typed one is wrapped in a string. */
    private static Json raw(Receipt receipt) {
        return Json.data(receipt.type() == TransactionType.LEGACY ? receipt.encode() : Rlp.bytes(receipt.encode()));
    }

    private static Json transactionAt(StoredBlock stored, Param params) {
        long index = params.at(1).number();
        return index < stored.receipts().size() ? TransactionView.of(stored.block(), (int) index) : Json.NULL;
    }

    /** The chain is asked again after the pool, as the transaction may have moved from one to the other meanwhile. */
    private CompletionStage<Json> find(
            Hash hash, BiFunction<IbftBlock, Integer, Json> finalised, Function<Transaction, Json> pending) {
        Supplier<Optional<Json>> inChain = () -> blocks.chain()
                .find(hash)
                .map(found -> finalised.apply(found.block().block(), found.index()));
        Optional<Json> known = inChain.get();
        return known.isPresent()
                ? completedFuture(known.get())
                : pool.find(hash)
                        .thenApplyAsync(held -> held.map(pending).or(inChain).orElse(Json.NULL), workers.quick());
    }
}
