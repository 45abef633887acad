package io.galata.gateway.rpc;

import com.typesafe.config.Config;
import io.galata.chain.pool.TransactionPool;
import io.galata.gateway.Backend;
import io.galata.gateway.http.HttpListener;
import io.galata.gateway.rpc.call.CallMethods;
import io.galata.gateway.rpc.call.Sandboxes;
import io.galata.gateway.rpc.chain.BlockMethods;
import io.galata.gateway.rpc.chain.Blocks;
import io.galata.gateway.rpc.chain.StateMethods;
import io.galata.gateway.rpc.dispatch.Budget;
import io.galata.gateway.rpc.dispatch.Dispatcher;
import io.galata.gateway.rpc.dispatch.Methods;
import io.galata.gateway.rpc.dispatch.Workers;
import io.galata.gateway.rpc.event.Filters;
import io.galata.gateway.rpc.event.Subscriptions;
import io.galata.gateway.rpc.fee.FeeMethods;
import io.galata.gateway.rpc.fee.FeeOracle;
import io.galata.gateway.rpc.node.IbftMethods;
import io.galata.gateway.rpc.node.NodeMethods;
import io.galata.gateway.rpc.node.Probes;
import io.galata.gateway.rpc.pool.PoolMethods;
import io.galata.gateway.rpc.pool.ReceiptWaiters;
import io.galata.gateway.rpc.pool.SendMethods;
import io.galata.gateway.rpc.trace.TraceMethods;
import io.galata.gateway.rpc.transport.HttpEndpoint;
import io.galata.gateway.rpc.transport.Intake;
import io.galata.gateway.rpc.view.ReceiptViews;
import io.galata.protocol.chain.ChainTip;
import java.net.InetSocketAddress;
import java.time.Duration;
import java.util.concurrent.CompletionStage;
import org.apache.pekko.actor.typed.ActorSystem;

/** The JSON-RPC server: puts the methods together and listens. */
public final class RpcServer implements AutoCloseable {
    private static final Duration GRACE = Duration.ofSeconds(1);

    private final HttpListener listener;
    private final Workers workers;
    private final Subscriptions subscriptions;
    private final ReceiptWaiters waiters;

    private RpcServer(HttpListener listener, Workers workers, Subscriptions subscriptions, ReceiptWaiters waiters) {
        this.listener = listener;
        this.workers = workers;
        this.subscriptions = subscriptions;
        this.waiters = waiters;
    }

    /**
     * Binds the port; the stage fails if it cannot.
     *
     * @param section the {@code galata.rpc} section. A bad setting is an {@link IllegalArgumentException} or a {@link
     *     ConfigException}
     */
    public static CompletionStage<RpcServer> start(ActorSystem<?> system, Config section, Backend backend) {
        RpcSettings settings = RpcSettings.from(section);
        Workers workers = new Workers();
        Budget budget = new Budget(Math.max(
                Runtime.getRuntime().maxMemory() / 8, 2L * (settings.maxRequestSize() + settings.maxResponseSize())));
        Subscriptions subscriptions = new Subscriptions(backend.chain(), settings, workers, budget);
        ReceiptWaiters waiters = new ReceiptWaiters(backend.chain(), workers);
        Blocks blocks = new Blocks(backend.chain());
        Filters filters = new Filters(blocks, settings, backend.clock());
        backend.pool().onTaken(transactions -> {
            filters.pooled(transactions);
            subscriptions.pooled(transactions);
        });
        FeeOracle oracle = new FeeOracle(
                backend.chain(),
                backend.pool().minimumGasPrice(),
                backend.pool().templates());
        FeeMethods fees = new FeeMethods(blocks, oracle, settings);
        Methods methods = methods(backend, settings, workers, waiters, oracle);
        fees.addTo(methods);
        filters.addTo(methods);
        Subscriptions.addTo(methods);
        Intake intake = new Intake(system, settings, new Dispatcher(settings, workers), budget);
        return new HttpEndpoint(intake, methods, fees::adaptTo, subscriptions, new Probes(backend.health()))
                .bind()
                .thenApply(listener -> new RpcServer(listener, workers, subscriptions, waiters));
    }

    private static Methods methods(
            Backend backend, RpcSettings settings, Workers workers, ReceiptWaiters waiters, FeeOracle oracle) {
        TransactionPool pool = backend.pool();
        Blocks blocks = new Blocks(backend.chain());
        ReceiptViews receipts = new ReceiptViews();
        Sandboxes sandboxes = new Sandboxes(blocks, oracle, settings);
        Methods methods = new Methods();
        new NodeMethods(backend).addTo(methods);
        new IbftMethods(backend, blocks, workers, settings).addTo(methods);
        new BlockMethods(blocks, pool, receipts, workers).addTo(methods);
        new StateMethods(blocks, pool, workers).addTo(methods);
        new CallMethods(sandboxes, pool, workers).addTo(methods);
        new TraceMethods(blocks, sandboxes, settings).addTo(methods);
        new SendMethods(pool, waiters, receipts, oracle, settings).addTo(methods);
        new PoolMethods(pool).addTo(methods);
        return methods;
    }

    public InetSocketAddress address() {
        return listener.address();
    }

    /** The head has moved, by one block or many, and the store shows it. It returns at once, so an actor may call it. */
    public void advanced(ChainTip tip) {
        waiters.advanced();
        subscriptions.advanced();
    }

    /** Blocks until no request is running, so that the store may be closed next. */
    @Override
    public void close() {
        listener.close(GRACE);
        workers.close();
    }
}
