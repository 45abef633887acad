package io.galata.gateway.rpc.call;

import io.galata.gateway.rpc.dispatch.Methods;
import io.galata.gateway.rpc.json.Json;
import io.galata.gateway.rpc.json.Param;

/** Runs transactions that nobody has signed, and keeps none of their effects. */
public record CallMethods(Sandboxes sandboxes) {
    public void addTo(Methods methods) {
        methods.heavy("eth_call", params -> {
            Sandbox sandbox = sandboxes.open(params.at(1), params.at(2), params.at(3));
            return Json.data(sandbox.succeed(sandbox.read(params.at(0))).output());
        });
        methods.heavy("eth_estimateGas", params -> {
            Sandbox sandbox = openForTransaction(params);
            return Json.quantity(GasEstimate.of(sandbox.read(params.at(0)), sandbox));
        });
    }

    /** Unless it names a block, a transaction is meant for the next one, whose base fee may differ from the head's. */
    private Sandbox openForTransaction(Param params) {
        return params.at(1).isPresent()
                ? sandboxes.open(params.at(1), params.at(2), params.at(3))
                : sandboxes.openNext(params.at(2), params.at(3));
    }
}
