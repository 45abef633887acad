package io.galata.gateway.rpc.event;

import io.galata.ethereum.transaction.Transaction;
import io.galata.gateway.rpc.dispatch.Methods;
import io.galata.gateway.rpc.json.Json;
import io.galata.gateway.rpc.json.JsonBuffer;
import io.galata.gateway.rpc.json.RpcException;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import java.util.function.Consumer;
import java.util.stream.Stream;
import org.apache.pekko.util.ByteString;

/** One WebSocket's subscriptions. */
public final class Subscriber {
    private final Subscriptions hub;
    private final Consumer<ByteString> socket;
    private final Map<String, Subscription> subscriptions = new ConcurrentHashMap<>();

    /** Those whose ids the client has been sent. It could not place a notification of any other. */
    private final Set<Subscription> announced = ConcurrentHashMap.newKeySet();

    private boolean closed;

    Subscriber(Subscriptions hub, Consumer<ByteString> socket) {
        this.hub = hub;
        this.socket = socket;
    }

    /** The handling of one message. */
    public final class Turn {
        private final List<Subscription> opened = new ArrayList<>();
        private final Methods methods;

        private Turn(Methods base) {
            methods = new Methods(base);
            methods.quick("eth_subscribe", params -> {
                Subscription subscription = Subscription.read(params, hub.chain);
                open(subscription);
                opened.add(subscription);
                return Json.text(subscription.id);
            });
            methods.quick(
                    "eth_unsubscribe", params -> Json.of(cancel(params.at(0).text())));
        }

        public Methods methods() {
            return methods;
        }

        /** The answer is on its way, so notifications may follow it. */
        public void answered() {
            opened.forEach(Subscriber.this::announce);
        }
    }

    public Turn turn(Methods base) {
        return new Turn(base);
    }

    /** False if it was closed already. */
    public synchronized boolean close() {
        boolean wasOpen = !closed;
        closed = true;
        subscriptions.clear();
        announced.clear();
        hub.remove(this);
        return wasOpen;
    }

    /** Sends one block's worth for each subscription that is behind. False if none was. */
    boolean catchUp(long head) {
        boolean behind = false;
        for (Subscription subscription : announced) {
            if (subscription.isBehind(head)) {
                send(subscription, subscription.takeBlock());
                behind = true;
            }
        }
        return behind;
    }

    void pooled(List<Transaction> transactions) {
        announced.forEach(subscription -> send(subscription, subscription.take(transactions)));
    }

    private void send(Subscription subscription, Stream<Json> notifications) {
        notifications
                .takeWhile(next -> announced.contains(subscription))
                .map(JsonBuffer::render)
                .forEach(socket);
    }

    private synchronized void open(Subscription subscription) {
        if (subscriptions.size() >= hub.limit) {
            throw RpcException.overLimit(
                    "This connection has " + hub.limit + " subscriptions already", "max-subscriptions");
        }
        subscriptions.put(subscription.id, subscription);
    }

    private synchronized void announce(Subscription subscription) {
        if (!closed && subscriptions.containsKey(subscription.id)) {
            announced.add(subscription);
            hub.add(this);
        }
    }

    private synchronized boolean cancel(String id) {
        Subscription subscription = subscriptions.remove(id);
        if (subscription != null) {
            announced.remove(subscription);
        }
        return subscription != null;
    }
}
