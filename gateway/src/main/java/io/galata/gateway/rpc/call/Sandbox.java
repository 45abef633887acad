package io.galata.gateway.rpc.call;

import io.galata.chain.block.PrecompileLimit;
import io.galata.chain.pool.Limit;
import io.galata.ethereum.evm.Status;
import io.galata.ethereum.evm.Tracer;
import io.galata.ethereum.execution.Executed;
import io.galata.ethereum.execution.IntrinsicGas;
import io.galata.ethereum.execution.Rejection;
import io.galata.ethereum.execution.Simulation;
import io.galata.ethereum.execution.TransactionResult;
import io.galata.ethereum.fork.Rules;
import io.galata.ethereum.transaction.TransactionBody;
import io.galata.gateway.rpc.dispatch.Deadline;
import io.galata.gateway.rpc.json.Param;
import io.galata.gateway.rpc.json.RpcException;
import io.galata.gateway.rpc.view.Errors;
import java.math.BigInteger;

/** Runs one request's calls, within its gas and its time. */
public record Sandbox(Simulation simulation, long maxGas, Deadline deadline) {
    /** The call, with its gas cut to the node's cap or, if it names none, also to what its sender can pay for. */
    public Call read(Param param) {
        Call call = Call.read(param, simulation.rules());
        long gas = call.body().gasLimit();
        return call.withGas(Math.min(gas == Long.MAX_VALUE ? affordableGas(call) : gas, maxGas));
    }

    /** Throws if the call cannot run at all, or runs out of time. */
    public Executed run(Call call, Tracer tracer) {
        deadline.check();
        TransactionResult result;
        try {
            Tracer limited = new PrecompileLimit(tracer);
            result = simulation.call(call.sender(), call.body(), limited, deadline::hasPassed);
        } catch (PrecompileLimit.ExceededException e) {
            throw new RpcException(RpcException.LIMIT_EXCEEDED, "Call refused: " + e.getMessage());
        }
        if (result instanceof Rejection rejection) {
            deadline.check();
            throw rejection.reason() == Rejection.Reason.INSUFFICIENT_FUNDS ? cannotPay(call) : Errors.of(rejection);
        }
        return (Executed) result;
    }

    /** Throws unless the call succeeds. */
    Executed succeed(Call call) {
        Executed executed = run(call, Tracer.NONE);
        if (!executed.succeeded()) {
            throw Errors.of(executed, gasSource(call, executed));
        }
        return executed;
    }

    /** Names the limit that set the gas of a call that ran out of it. */
    private String gasSource(Call call, Executed failed) {
        long gas = call.body().gasLimit();
        // A contract whose inner call runs out of gas keeps a 64th, with which it reverts.
        boolean ranOut = failed.status() == Status.OUT_OF_GAS
                || (failed.status() == Status.REVERTED && failed.gasBeforeRefund() >= gas - gas / 16);
        if (!ranOut) {
            return "";
        }
        String had = "; the call had " + gas + " gas";
        if (gas == maxGas) {
            return had + " (galata.rpc.max-call-gas)";
        }
        if (gas == simulation.rules().transactionGasCap()) {
            return had + Limit.sourceOf(Rejection.Reason.TRANSACTION_GAS_CAP);
        }
        return gas == simulation.block().gasLimit() ? had + Limit.sourceOf(Rejection.Reason.BLOCK_GAS_LIMIT) : "";
    }

    /** What the block and the chain allow one transaction, and its sender can pay for. */
    long mostGasFor(Call call) {
        Rules rules = simulation.rules();
        long cap = rules.transactionGasCap() == 0 ? Long.MAX_VALUE : rules.transactionGasCap();
        return Math.min(Math.min(cap, simulation.block().gasLimit()), affordableGas(call));
    }

    private long affordableGas(Call call) {
        TransactionBody body = call.body();
        if (body.maxFeePerGas().signum() == 0) {
            return maxGas;
        }
        return simulation
                .state()
                .balance(call.sender())
                .subtract(body.value())
                .divide(body.maxFeePerGas())
                // With less, the error would blame the gas and not the balance.
                .max(BigInteger.valueOf(
                        IntrinsicGas.of(body, simulation.rules()).required()))
                .min(BigInteger.valueOf(maxGas))
                .longValue();
    }

    private RpcException cannotPay(Call call) {
        return Errors.insufficientFunds(
                "transaction up-front cost 0x%x exceeds transaction sender account balance 0x%x for sender %s"
                        .formatted(call.body().maxCost(), simulation.state().balance(call.sender()), call.sender()));
    }
}
