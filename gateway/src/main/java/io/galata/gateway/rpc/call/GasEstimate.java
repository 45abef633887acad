package io.galata.gateway.rpc.call;

import io.galata.ethereum.evm.Tracer;
import io.galata.ethereum.execution.Rejection;
import io.galata.gateway.rpc.fee.FeeOracle;
import io.galata.gateway.rpc.view.Errors;
import java.math.BigInteger;

/** Searches for the least gas with which a call succeeds. It takes the same steps as Besu, to reach the same figure. */
final class GasEstimate {
    private static final long TRANSFER_GAS = 21_000;
    private static final long CALL_STIPEND = 2300;

    /** The search ends once it is this close, as a share of the answer. */
    private static final double TOLERANCE = 0.015;

    private GasEstimate() {}

    static long of(Call call, Sandbox sandbox, FeeOracle oracle) {
        long enough = Math.min(call.body().gasLimit(), sandbox.mostGasFor(call));
        BigInteger cost = call.withGas(enough).body().maxCost();
        BigInteger balance = sandbox.simulation().state().balance(call.sender());
        if (cost.compareTo(balance) > 0) {
            // This is how a wallet's user learns of it, so it is worded as the refusal to send would be.
            String detail = call.sender() + " has " + balance + " wei, and needs at least " + cost;
            throw Errors.of(new Rejection(Rejection.Reason.INSUFFICIENT_FUNDS, detail + oracle.adviceFor(call.body())));
        }
        long needed = sandbox.succeed(call.withGas(enough)).gasBeforeRefund();
        if (needed == TRANSFER_GAS) {
            return needed;
        }
        long tooLittle = needed - 1;
        // Most calls need only what they spend, the stipend, and the 64th that a caller keeps.
        long guess = Math.min(enough, (needed + CALL_STIPEND) * 64 / 63);
        do {
            if (sandbox.run(call.withGas(guess), Tracer.NONE).succeeded()) {
                enough = guess;
            } else {
                tooLittle = guess;
            }
            guess = (tooLittle + enough) / 2;
        } while (enough - tooLittle >= TOLERANCE * enough);
        return enough;
    }
}
