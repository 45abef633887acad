package io.galata.gateway.rpc;

import com.typesafe.config.Config;
import com.typesafe.config.ConfigException;
import io.galata.chain.pool.TransactionPool;
import io.galata.gateway.Backend;
import io.galata.gateway.rpc.call.CallMethods;
import io.galata.gateway.rpc.call.Sandboxes;
import io.galata.gateway.rpc.chain.BlockMethods;
import io.galata.gateway.rpc.chain.Blocks;
import io.galata.gateway.rpc.chain.StateMethods;
import io.galata.gateway.rpc.dispatch.Dispatcher;
import io.galata.gateway.rpc.dispatch.Methods;
import io.galata.gateway.rpc.dispatch.Workers;
import io.galata.gateway.rpc.fee.FeeMethods;
import io.galata.gateway.rpc.fee.FeeOracle;
import io.galata.gateway.rpc.node.IbftMethods;
import io.galata.gateway.rpc.node.NodeMethods;
import io.galata.gateway.rpc.pool.SendMethods;
import io.galata.gateway.rpc.transport.HttpEndpoint;
import io.galata.gateway.rpc.view.ReceiptViews;
import io.galata.protocol.chain.ChainTip;
import java.net.InetSocketAddress;
import java.time.Duration;
import java.util.concurrent.CompletionStage;
import java.util.concurrent.TimeUnit;
import org.apache.pekko.actor.typed.ActorSystem;
import org.apache.pekko.http.javadsl.Http;
import org.apache.pekko.http.javadsl.ServerBinding;

/** The JSON-RPC server: puts the methods together and listens. */
public final class RpcServer implements AutoCloseable {
    private static final Duration GRACE = Duration.ofSeconds(1);

    private final ServerBinding binding;
    private final Workers workers;

    private RpcServer(ServerBinding binding, Workers workers) {
        this.binding = binding;
        this.workers = workers;
    }

    /**
     * Binds the port; the stage fails if it cannot.
     *
     * @param settings the {@code galata.rpc} section
     * @throws IllegalArgumentException or {@link ConfigException} at a bad setting
     */
    public static CompletionStage<RpcServer> start(ActorSystem<?> system, Config settings, Backend backend) {
        RpcSettings rpc = RpcSettings.from(settings);
        Workers workers = new Workers();
        HttpEndpoint endpoint =
                new HttpEndpoint(system, rpc, new Dispatcher(rpc, workers), methods(backend, rpc, workers));
        return Http.get(system)
                .newServerAt(rpc.host(), rpc.port())
                .bind(endpoint::serve)
                .thenApply(binding -> new RpcServer(binding, workers));
    }

    private static Methods methods(Backend backend, RpcSettings settings, Workers workers) {
        TransactionPool pool = backend.pool();
        Blocks blocks = new Blocks(backend.chain());
        FeeOracle oracle = new FeeOracle(backend.chain(), pool.minimumGasPrice(), backend.clock());
        Methods methods = new Methods();
        new NodeMethods(backend).addTo(methods);
        new IbftMethods(backend, blocks, workers, settings).addTo(methods);
        new BlockMethods(blocks, pool, new ReceiptViews(), workers).addTo(methods);
        new StateMethods(blocks, pool, workers).addTo(methods);
        new FeeMethods(blocks, oracle, settings).addTo(methods);
        new CallMethods(new Sandboxes(blocks, oracle, settings)).addTo(methods);
        new SendMethods(pool).addTo(methods);
        return methods;
    }

    public InetSocketAddress address() {
        return binding.localAddress();
    }

    /** The head has moved, by one block or many. It returns at once, so an actor may call it. */
    public void advanced(ChainTip tip) {}

    /** Blocks until no request is running, so that the store may be closed next. */
    @Override
    public void close() {
        binding.terminate(GRACE)
                .handle((done, failure) -> true)
                .toCompletableFuture()
                .completeOnTimeout(false, 2 * GRACE.toMillis(), TimeUnit.MILLISECONDS)
                .join();
        workers.close();
    }
}
