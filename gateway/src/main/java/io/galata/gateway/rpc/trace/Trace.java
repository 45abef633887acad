package io.galata.gateway.rpc.trace;

import io.galata.ethereum.evm.Tracer;
import io.galata.ethereum.execution.Executed;
import io.galata.ethereum.transaction.TransactionBody;
import io.galata.gateway.rpc.json.JsonOut;
import io.galata.gateway.rpc.json.Param;
import java.util.function.Function;

/** One way to show what a transaction did. */
interface Trace {
    /** Writes the trace of the transaction that {@code run} executes under the tracer that it is given. */
    void write(TransactionBody body, Function<Tracer, Executed> run, JsonOut out);

    /** @param maxBytes what a trace may hold in memory before it is written */
    static Trace read(Param options, int maxBytes) {
        Param name = options.field("tracer");
        return switch (name.optional(Param::text).orElse("")) {
            case "" -> {
                OpcodeLogger.Options parsed = OpcodeLogger.Options.read(options);
                yield (body, run, out) -> new OpcodeLogger(parsed, maxBytes, out).write(run);
            }
            case "callTracer" -> {
                Param config = options.field("tracerConfig");
                boolean onlyTopCall = config.field("onlyTopCall").flag();
                boolean withLog = config.field("withLog").flag();
                yield (body, run, out) -> new CallTracer(onlyTopCall, withLog, maxBytes).write(body, run, out);
            }
            default -> throw name.invalid("must be callTracer, or absent for the opcode logger");
        };
    }
}
