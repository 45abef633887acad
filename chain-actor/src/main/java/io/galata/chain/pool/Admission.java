package io.galata.chain.pool;

import io.galata.chain.block.Senders;
import io.galata.chain.store.ChainReader;
import io.galata.ethereum.bytes.Address;
import io.galata.ethereum.execution.Rejection;
import io.galata.ethereum.execution.TransactionValidator;
import io.galata.ethereum.fork.Rules;
import io.galata.ethereum.state.WorldState;
import io.galata.ethereum.transaction.Transaction;
import io.galata.ethereum.transaction.TransactionBody;
import io.galata.ethereum.transaction.TransactionType;
import io.galata.protocol.chain.BlockTemplate;
import io.galata.protocol.chain.ChainTip;
import java.math.BigInteger;
import java.time.InstantSource;
import java.util.List;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/** The checks on a transaction that need its signature recovered or the disk read, and so run outside the actor. */
final class Admission {
    static final int MAX_TRANSACTION_BYTES = 1 << 20;

    /** Exactly one of the two is set. */
    record Verdict(@Nullable Candidate candidate, @Nullable Refusal refusal) {}

    private final ChainReader chain;
    private final Senders senders;
    private final BigInteger minimumGasPrice;
    private final InstantSource clock;

    Admission(ChainReader chain, Senders senders, BigInteger minimumGasPrice, InstantSource clock) {
        this.chain = chain;
        this.senders = senders;
        this.minimumGasPrice = minimumGasPrice;
        this.clock = clock;
    }

    BigInteger minimumGasPrice() {
        return minimumGasPrice;
    }

    List<Verdict> check(List<Transaction> transactions) {
        ChainTip tip = chain.tip();
        BlockTemplate next =
                new BlockTemplate(tip, tip.nextTimestamp(clock.instant().getEpochSecond()));
        Rules rules = tip.config().rulesAt(next.number(), next.timestamp());
        WorldState state = chain.stateAfter(tip.header());
        return transactions.stream()
                .map(transaction -> refuseAlone(transaction, rules, next.gasLimit())
                        .map(refusal -> new Verdict(null, refusal))
                        .orElseGet(() -> checkSender(transaction, state)))
                .toList();
    }

    private Optional<Refusal> refuseAlone(Transaction transaction, Rules rules, long blockGasLimit) {
        TransactionBody body = transaction.body();
        if (transaction.encoded().length > MAX_TRANSACTION_BYTES) {
            return Optional.of(Refusal.Policy.TOO_LARGE);
        }
        if (body.type() == TransactionType.BLOB) {
            return Optional.of(Refusal.Policy.BLOBS);
        }
        if (Long.compareUnsigned(body.gasLimit(), blockGasLimit) > 0) {
            return Optional.of(new Refusal.Invalid(
                    Rejection.Reason.BLOCK_GAS_LIMIT,
                    "gas limit " + Long.toUnsignedString(body.gasLimit()) + " is above the block's, " + blockGasLimit));
        }
        if (senders.recover(transaction).isEmpty()) {
            return Optional.of(
                    new Refusal.Invalid(Rejection.Reason.INVALID_SIGNATURE, "the signature recovers to nobody"));
        }
        return TransactionValidator.check(transaction, rules)
                .<Refusal>map(Refusal.Invalid::new)
                .or(() -> body.maxFeePerGas().compareTo(minimumGasPrice) < 0
                        ? Optional.of(Refusal.Policy.BELOW_MINIMUM_PRICE)
                        : Optional.empty());
    }

    private static Verdict checkSender(Transaction transaction, WorldState state) {
        Address sender = transaction.sender().orElseThrow();
        TransactionBody body = transaction.body();
        long nonce = state.nonce(sender);
        BigInteger cost = body.maxFeePerGas()
                .multiply(BigInteger.valueOf(body.gasLimit()))
                .add(body.value());
        // A spent nonce is the better reason, and the pool gives it.
        if (Long.compareUnsigned(body.nonce(), nonce) >= 0 && cost.compareTo(state.balance(sender)) > 0) {
            String detail = sender + " has " + state.balance(sender) + " wei, and needs " + cost;
            return new Verdict(null, new Refusal.Invalid(Rejection.Reason.INSUFFICIENT_FUNDS, detail));
        }
        return new Verdict(new Candidate(transaction, sender, nonce), null);
    }
}
