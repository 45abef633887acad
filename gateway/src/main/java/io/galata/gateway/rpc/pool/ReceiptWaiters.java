package io.galata.gateway.rpc.pool;

import io.galata.chain.store.ChainReader;
import io.galata.chain.store.StoreException;
import io.galata.ethereum.bytes.Hash;
import io.galata.gateway.rpc.dispatch.Workers;
import io.galata.gateway.rpc.json.RpcException;
import java.time.Duration;
import java.util.Set;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CompletionStage;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.Executor;
import java.util.concurrent.RejectedExecutionException;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.atomic.AtomicBoolean;

/** The clients that wait for a transaction to become final. */
public final class ReceiptWaiters {
    private static final int LIMIT = 16_384;

    private record Waiter(Hash transaction, CompletableFuture<ChainReader.TransactionLocation> found) {}

    private final ChainReader chain;
    private final Executor executor;
    private final Set<Waiter> waiting = ConcurrentHashMap.newKeySet();
    private final AtomicBoolean lookQueued = new AtomicBoolean();

    public ReceiptWaiters(ChainReader chain, Workers workers) {
        this.chain = chain;
        this.executor = workers.quick();
    }

    /** To be called before the transaction is submitted, so that its block cannot slip past. Cancel it to stop waiting. */
    CompletableFuture<ChainReader.TransactionLocation> expect(Hash transaction, Duration patience) {
        if (waiting.size() >= LIMIT) {
            throw RpcException.busy("a fixed limit of " + LIMIT + " calls that wait for a receipt");
        }
        CompletableFuture<ChainReader.TransactionLocation> found = new CompletableFuture<>();
        Waiter waiter = new Waiter(transaction, found);
        waiting.add(waiter);
        CompletionStage<?> ended = found.orTimeout(patience.toMillis(), TimeUnit.MILLISECONDS);
        ended.whenComplete((location, failure) -> waiting.remove(waiter));
        return found;
    }

    public void advanced() {
        if (!waiting.isEmpty() && lookQueued.compareAndSet(false, true)) {
            try {
                executor.execute(this::look);
            } catch (RejectedExecutionException busy) {
                lookQueued.set(false);
            }
        }
    }

    private void look() {
        lookQueued.set(false);
        for (Waiter waiter : waiting) {
            try {
                chain.find(waiter.transaction()).ifPresent(waiter.found()::complete);
            } catch (StoreException e) {
                waiter.found().completeExceptionally(e);
            }
        }
    }
}
