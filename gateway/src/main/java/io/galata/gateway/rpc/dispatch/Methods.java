package io.galata.gateway.rpc.dispatch;

import io.galata.gateway.rpc.json.Json;
import io.galata.gateway.rpc.json.Param;
import io.galata.gateway.rpc.json.RpcException;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.concurrent.CompletionStage;
import java.util.function.Function;
import java.util.function.Predicate;
import org.jspecify.annotations.Nullable;

/** A table of JSON-RPC methods by name, each with what it needs in order to run. */
public final class Methods {
    sealed interface Method {}

    /** Reads at most a few blocks. */
    record Quick(Function<Param, Json> answer) implements Method {}

    /** Runs the EVM, searches the chain or waits for the database, so it queues apart from the quick ones. */
    record Heavy(Function<Param, Json> answer) implements Method {}

    /** Waits for an actor or a block, and holds no thread meanwhile. */
    record Waiting(Function<Param, CompletionStage<Json>> answer) implements Method {}

    /** Takes a batch's consecutive calls at once. */
    record Bulk(Function<List<Param>, CompletionStage<List<Json>>> answers) implements Method {}

    private static final Method UNKNOWN =
            new Quick(params -> Json.failure(new RpcException(RpcException.METHOD_NOT_FOUND, "Method not found")));

    private final Map<String, Method> byName = new HashMap<>();

    private final @Nullable Methods base;

    public Methods() {
        this(null);
    }

    /** A table that falls back on another. */
    public Methods(@Nullable Methods base) {
        this.base = base;
    }

    public void quick(String name, Function<Param, Json> answer) {
        byName.put(name, new Quick(answer));
    }

    public void heavy(String name, Function<Param, Json> answer) {
        byName.put(name, new Heavy(answer));
    }

    public void waiting(String name, Function<Param, CompletionStage<Json>> answer) {
        byName.put(name, new Waiting(answer));
    }

    public void bulk(String name, Function<List<Param>, CompletionStage<List<Json>>> answers) {
        byName.put(name, new Bulk(answers));
    }

    /** A table in which the chosen methods give this error instead. */
    public Methods refusing(Predicate<String> chosen, RpcException refusal) {
        Methods guarded = new Methods(this);
        byName.keySet().stream().filter(chosen).forEach(name -> guarded.quick(name, params -> Json.failure(refusal)));
        return guarded;
    }

    Method find(String name) {
        Method method = byName.get(name);
        if (method != null) {
            return method;
        }
        return base == null ? UNKNOWN : base.find(name);
    }
}
