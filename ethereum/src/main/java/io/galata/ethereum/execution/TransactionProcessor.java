package io.galata.ethereum.execution;

import static io.galata.ethereum.execution.TransactionValidator.reject;

import io.galata.ethereum.bytes.Address;
import io.galata.ethereum.bytes.Bytes;
import io.galata.ethereum.bytes.Hash;
import io.galata.ethereum.bytes.Word;
import io.galata.ethereum.crypto.Keccak;
import io.galata.ethereum.evm.Delegation;
import io.galata.ethereum.evm.Environment;
import io.galata.ethereum.evm.Evm;
import io.galata.ethereum.evm.Message;
import io.galata.ethereum.evm.Outcome;
import io.galata.ethereum.evm.Status;
import io.galata.ethereum.evm.Substate;
import io.galata.ethereum.evm.Tracer;
import io.galata.ethereum.execution.Rejection.Reason;
import io.galata.ethereum.fork.Feature;
import io.galata.ethereum.fork.Rules;
import io.galata.ethereum.state.WorldState;
import io.galata.ethereum.transaction.AccessListEntry;
import io.galata.ethereum.transaction.Authorization;
import io.galata.ethereum.transaction.TransactionBody;
import java.math.BigInteger;
import java.util.List;
import java.util.Optional;
import java.util.function.BooleanSupplier;

/** Takes a transaction's fee, runs its message and settles up. Blocks and unsigned calls both go through it. */
final class TransactionProcessor {
    /** An authorization is priced for a new account. This much comes back if the account exists. */
    private static final long AUTHORIZATION_REFUND = IntrinsicGas.AUTHORIZATION - 12_500;

    private final Rules rules;
    private final BlockContext block;
    private final WorldState state;
    private final BigInteger blobBaseFee;
    private final Word randomness;

    TransactionProcessor(Rules rules, BlockContext block, WorldState state) {
        this.rules = rules;
        this.block = block;
        this.state = state;
        this.blobBaseFee = rules.blobBaseFee(block.excessBlobGas());
        this.randomness = rules.has(Feature.PREVRANDAO) ? Word.of(block.mixHash()) : Word.of(block.difficulty());
    }

    /** Whether the transaction is this sender's next, and the sender is no contract (EIP-3607). */
    Optional<Rejection> checkSender(Address sender, TransactionBody body) {
        long expected = state.nonce(sender);
        if (body.nonce() != expected) {
            return reject(
                    Long.compareUnsigned(body.nonce(), expected) < 0 ? Reason.NONCE_TOO_LOW : Reason.NONCE_TOO_HIGH,
                    "nonce is %s, but the next of %s is %s",
                    Long.toUnsignedString(body.nonce()),
                    sender,
                    Long.toUnsignedString(expected));
        }
        return isContract(sender) ? reject(Reason.SENDER_HAS_CODE, "sender %s has code", sender) : Optional.empty();
    }

    /** Whether it offers the going prices, and its sender can pay all that it offers. */
    Optional<Rejection> checkPayment(Address sender, TransactionBody body) {
        if (body.maxFeePerGas().compareTo(block.baseFee()) < 0) {
            return reject(
                    Reason.FEE_BELOW_BASE_FEE,
                    "max fee %d is below the base fee %d",
                    body.maxFeePerGas(),
                    block.baseFee());
        }
        if (!body.blobHashes().isEmpty() && body.maxFeePerBlobGas().compareTo(blobBaseFee) < 0) {
            return reject(
                    Reason.FEE_BELOW_BLOB_BASE_FEE,
                    "max blob fee %d is below the blob base fee %d",
                    body.maxFeePerBlobGas(),
                    blobBaseFee);
        }
        BigInteger balance = state.balance(sender);
        BigInteger cost = body.maxCost();
        return balance.compareTo(cost) < 0
                ? reject(Reason.INSUFFICIENT_FUNDS, "%s has %d wei, but may have to pay %d", sender, balance, cost)
                : Optional.empty();
    }

    /** The transaction must have passed its checks, and its gas limit be below 2^63. */
    Executed process(
            Address sender, TransactionBody body, Substate substate, Tracer tracer, BooleanSupplier interrupted) {
        BigInteger price = body.effectiveGasPrice(block.baseFee());
        substate.debit(sender, times(price, body.gasLimit()).add(times(blobBaseFee, body.blobGas())));

        IntrinsicGas intrinsic = IntrinsicGas.of(body, rules);
        long gas = body.gasLimit() - intrinsic.upFront();
        long nonce = state.nonce(sender);
        Message message;
        if (body.to() == null) {
            message = Message.create(sender, nonce, body.value(), body.data(), gas);
        } else {
            state.setNonce(sender, nonce + 1);
            message = Message.call(sender, body.to(), body.value(), body.data(), gas);
        }
        warmUp(message, body, substate);
        for (Authorization authorization : body.authorizations()) {
            if (interrupted.getAsBoolean()) {
                return new Executed(Status.INTERRUPTED, Status.INTERRUPTED.words(), 0, 0, Bytes.EMPTY, List.of());
            }
            authorize(authorization, substate);
        }
        Environment environment = environment(sender, price, body.blobHashes());
        Outcome outcome = new Evm(rules, environment, substate, tracer, interrupted).execute(message);

        long spent = body.gasLimit() - outcome.gasLeft();
        long refund = Math.min(substate.refund(), spent / (rules.has(Feature.SMALLER_REFUNDS) ? 5 : 2));
        long used = Math.max(spent - refund, intrinsic.floor());
        substate.credit(sender, times(price, body.gasLimit() - used));
        substate.credit(block.beneficiary(), times(price.subtract(block.baseFee()), used));
        substate.settle();
        return new Executed(
                outcome.status(), outcome.cause(), used, Math.max(spent, used), outcome.output(), substate.logs());
    }

    Environment environment(Address origin, BigInteger gasPrice, List<Hash> blobHashes) {
        return new Environment(
                block.number(),
                block.timestamp(),
                block.beneficiary(),
                block.gasLimit(),
                randomness,
                block.baseFee(),
                blobBaseFee,
                block.blockHash(),
                origin,
                gasPrice,
                blobHashes);
    }

    private void warmUp(Message message, TransactionBody body, Substate substate) {
        substate.warm(message.caller());
        substate.warm(message.target());
        if (rules.has(Feature.WARM_COINBASE)) {
            substate.warm(block.beneficiary());
        }
        for (AccessListEntry entry : body.accessList()) {
            substate.warm(entry.address());
            entry.storageKeys().forEach(key -> substate.warm(entry.address(), Word.of(key)));
        }
    }

    /** EIP-7702. An authorization that does not hold is skipped. */
    private void authorize(Authorization authorization, Substate substate) {
        BigInteger chainId = authorization.chainId();
        if ((chainId.signum() != 0 && !chainId.equals(rules.chainId()))
                || authorization.nonce() == TransactionValidator.MAX_NONCE) {
            return;
        }
        authorization.authority().ifPresent(authority -> {
            substate.warm(authority);
            if (!isContract(authority) && state.nonce(authority) == authorization.nonce()) {
                substate.addRefund(state.exists(authority) ? AUTHORIZATION_REFUND : 0);
                state.setCode(authority, Delegation.codeFor(authorization.address()));
                state.setNonce(authority, authorization.nonce() + 1);
            }
        });
    }

    private boolean isContract(Address address) {
        return !state.codeHash(address).equals(Keccak.EMPTY)
                && !(rules.has(Feature.DELEGATION) && Delegation.isAt(address, state));
    }

    private static BigInteger times(BigInteger price, long gas) {
        return price.multiply(BigInteger.valueOf(gas));
    }
}
