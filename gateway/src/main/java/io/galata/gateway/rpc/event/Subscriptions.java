package io.galata.gateway.rpc.event;

import io.galata.chain.store.ChainReader;
import io.galata.chain.store.StoreException;
import io.galata.ethereum.transaction.Transaction;
import io.galata.gateway.rpc.RpcSettings;
import io.galata.gateway.rpc.dispatch.Budget;
import io.galata.gateway.rpc.dispatch.Methods;
import io.galata.gateway.rpc.dispatch.Workers;
import io.galata.gateway.rpc.json.Json;
import io.galata.gateway.rpc.json.RpcException;
import java.util.List;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.Executor;
import java.util.concurrent.RejectedExecutionException;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.function.Consumer;
import org.apache.pekko.util.ByteString;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;
import org.slf4j.event.Level;

/** Tells WebSocket clients of new blocks and transactions, on one thread of its own. */
public final class Subscriptions {
    private static final Logger LOG = LoggerFactory.getLogger(Subscriptions.class);

    final ChainReader chain;
    final int limit;

    private final Executor thread;
    private final Budget budget;
    private final Set<Subscriber> subscribers = ConcurrentHashMap.newKeySet();
    private final AtomicBoolean catchUpQueued = new AtomicBoolean();
    private final AtomicBoolean toldOfMissed = new AtomicBoolean();

    public Subscriptions(ChainReader chain, RpcSettings settings, Workers workers, Budget budget) {
        this.chain = chain;
        this.limit = settings.maxSubscriptions();
        this.thread = workers.events();
        this.budget = budget;
    }

    /** Over HTTP they only say where they belong. */
    public static void addTo(Methods methods) {
        RpcException needsSocket = new RpcException(
                RpcException.METHOD_NOT_FOUND, "Method not supported over HTTP: open a WebSocket on the same port");
        methods.quick("eth_subscribe", params -> Json.failure(needsSocket));
        methods.quick("eth_unsubscribe", params -> Json.failure(needsSocket));
    }

    /** @param socket must not block */
    public Subscriber subscriber(Consumer<ByteString> socket) {
        return new Subscriber(this, socket);
    }

    /** Each subscription knows its next block, so it misses none, however many calls of this are merged or refused. */
    public void advanced() {
        if (!subscribers.isEmpty() && catchUpQueued.compareAndSet(false, true)) {
            try {
                thread.execute(this::catchUp);
            } catch (RejectedExecutionException busy) {
                catchUpQueued.set(false);
            }
        }
    }

    public void pooled(List<Transaction> transactions) {
        if (subscribers.isEmpty() || transactions.isEmpty()) {
            return;
        }
        Budget.Claim claim = budget.claim();
        try {
            claim.grow(transactions.stream()
                    .mapToLong(transaction -> transaction.encoded().length)
                    .sum());
            thread.execute(() -> {
                claim.release();
                subscribers.forEach(subscriber -> subscriber.pooled(transactions));
            });
        } catch (RejectedExecutionException | RpcException busy) {
            claim.release();
            LOG.atLevel(toldOfMissed.getAndSet(true) ? Level.DEBUG : Level.WARN)
                    .log(
                            "Subscribers miss {} pending transactions, and may miss more: too many wait to be announced (a fixed limit)",
                            transactions.size());
        }
    }

    void add(Subscriber subscriber) {
        subscribers.add(subscriber);
        advanced();
    }

    void remove(Subscriber subscriber) {
        subscribers.remove(subscriber);
    }

    private void catchUp() {
        catchUpQueued.set(false);
        try {
            long head = chain.tip().number();
            boolean behind = true;
            while (behind && !Thread.currentThread().isInterrupted()) {
                behind = false;
                for (Subscriber subscriber : subscribers) {
                    behind |= subscriber.catchUp(head);
                }
            }
        } catch (StoreException e) {
            LOG.debug("Subscribers wait for the chain: {}", e.getMessage());
        }
    }
}
