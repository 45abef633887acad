package io.galata.gateway.rpc.call;

import io.galata.chain.pool.TransactionPool;
import io.galata.ethereum.execution.AccessListTracer;
import io.galata.ethereum.execution.Executed;
import io.galata.ethereum.transaction.AccessListEntry;
import io.galata.gateway.rpc.dispatch.Methods;
import io.galata.gateway.rpc.dispatch.Workers;
import io.galata.gateway.rpc.fee.FeeOracle;
import io.galata.gateway.rpc.json.Json;
import io.galata.gateway.rpc.json.Param;
import io.galata.gateway.rpc.view.TransactionView;
import java.math.BigInteger;
import java.util.List;

/** Runs transactions that nobody has signed, and keeps none of their effects. */
public record CallMethods(Sandboxes sandboxes, TransactionPool pool, Workers workers) {
    public void addTo(Methods methods) {
        methods.heavy("eth_call", params -> {
            Sandbox sandbox = sandboxes.open(params.at(1), params.at(2), params.at(3));
            return Json.data(sandbox.succeed(sandbox.read(params.at(0))).output());
        });
        methods.heavy("eth_estimateGas", params -> {
            Sandbox sandbox = openForTransaction(params);
            return Json.quantity(GasEstimate.of(sandbox.read(params.at(0)), sandbox, sandboxes.oracle()));
        });
        methods.heavy("eth_createAccessList", this::accessList);
        methods.waiting(
                "eth_fillTransaction",
                params -> pool.pendingNonce(params.at(0).field("from").address())
                        .thenApplyAsync(pendingNonce -> fill(params, pendingNonce), workers.heavy()));
    }

    /** A list changes the gas, and so perhaps the path that the call takes: it is run until the list stands still. */
    private Json accessList(Param params) {
        Sandbox sandbox = openForTransaction(params);
        Call call = sandbox.read(params.at(0));
        AccessListTracer tracer = new AccessListTracer(sandbox.simulation().rules());
        while (true) {
            Executed executed = sandbox.run(call, tracer);
            List<AccessListEntry> entries = tracer.accessList();
            if (entries.equals(call.body().accessList())) {
                return Json.object(out -> {
                    out.name("accessList").value(TransactionView.accessList(entries));
                    out.name("gasUsed").quantity(executed.gasUsed());
                    if (!executed.succeeded()) {
                        out.name("error").text(executed.cause());
                    }
                });
            }
            call = call.withAccessList(entries);
        }
    }

    private Json fill(Param params, long pendingNonce) {
        Param asked = params.at(0);
        Sandbox sandbox = sandboxes.openNext(params.at(1), params.at(2));
        Call call = Call.read(asked, sandbox.simulation().rules());
        FeeOracle oracle = sandboxes.oracle();
        BigInteger tip =
                asked.field("maxPriorityFeePerGas").optional(Param::quantity).orElseGet(oracle::tip);
        boolean dynamic = call.body().type().hasDynamicFee();
        // Twice the base fee outlasts five full blocks.
        BigInteger maxFee = asked.field(dynamic ? "maxFeePerGas" : "gasPrice")
                .optional(Param::quantity)
                .orElseGet(() -> dynamic ? oracle.baseFee().shiftLeft(1).add(tip) : oracle.gasPrice());
        long nonce = asked.field("nonce")
                .optional(Param::number)
                .orElseGet(() ->
                        Math.max(pendingNonce, sandbox.simulation().state().nonce(call.sender())));
        Call priced = call.withNonceAndFees(nonce, dynamic ? tip.min(maxFee) : maxFee, maxFee);
        Call filled = asked.field("gas").isPresent()
                ? priced
                : priced.withGas(GasEstimate.of(priced.withGas(sandbox.maxGas()), sandbox, oracle));
        return Json.object(result -> result.name("tx").object(out -> {
            TransactionView.writeBody(filled.body(), out);
            out.name("gasPrice").quantity(maxFee);
        }));
    }

    /** Unless it names a block, a transaction is meant for the next one, whose base fee may differ from the head's. */
    private Sandbox openForTransaction(Param params) {
        return params.at(1).isPresent()
                ? sandboxes.open(params.at(1), params.at(2), params.at(3))
                : sandboxes.openNext(params.at(2), params.at(3));
    }
}
