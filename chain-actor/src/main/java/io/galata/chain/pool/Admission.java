package io.galata.chain.pool;

import io.galata.chain.block.Senders;
import io.galata.chain.block.Templates;
import io.galata.chain.store.ChainReader;
import io.galata.ethereum.bytes.Address;
import io.galata.ethereum.bytes.Hash;
import io.galata.ethereum.execution.Rejection;
import io.galata.ethereum.execution.TransactionValidator;
import io.galata.ethereum.fork.Rules;
import io.galata.ethereum.state.Account;
import io.galata.ethereum.state.WorldState;
import io.galata.ethereum.transaction.Transaction;
import io.galata.ethereum.transaction.TransactionBody;
import io.galata.ethereum.transaction.TransactionType;
import io.galata.protocol.chain.BlockTemplate;
import io.galata.protocol.chain.ChainTip;
import io.galata.protocol.header.IbftBlock;
import io.galata.protocol.header.IbftHeader;
import java.math.BigInteger;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.concurrent.ConcurrentHashMap;
import java.util.function.Function;
import java.util.stream.Collectors;
import org.jspecify.annotations.Nullable;

/** The checks on a transaction that need its signature recovered or the disk read, and so run outside the actor. */
final class Admission {
    static final int MAX_TRANSACTION_BYTES = 1 << 20;

    /** A base fee falls by an eighth at most, rounded down, so it gets no lower than this. */
    private static final BigInteger LEAST_BASE_FEE = BigInteger.valueOf(7);

    /** Exactly one of the two is set. */
    record Verdict(@Nullable Candidate candidate, @Nullable Refusal refusal) {}

    /** The senders' accounts that have been read at one head. A busy sender comes many times a block. */
    private record Known(Hash head, Map<Address, Account> accounts) {}

    private static final int MAX_KNOWN = 16_384;

    private final ChainReader chain;
    private final Senders senders;
    private final BigInteger minimumGasPrice;
    private final Templates templates;
    private volatile Known known = new Known(Hash.ZERO, Map.of());

    Admission(ChainReader chain, Senders senders, BigInteger minimumGasPrice, Templates templates) {
        this.chain = chain;
        this.senders = senders;
        this.minimumGasPrice = minimumGasPrice;
        this.templates = templates;
    }

    BigInteger minimumGasPrice() {
        return minimumGasPrice;
    }

    Templates templates() {
        return templates;
    }

    List<Verdict> check(List<Transaction> transactions) {
        ChainTip tip = chain.tip();
        BlockTemplate next = templates.after(tip);
        Rules rules = tip.config().rulesAt(next.number(), next.timestamp());
        Function<Address, Account> accounts = accountsAfter(tip.header());
        BigInteger baseFee = Objects.requireNonNullElse(next.baseFee(), BigInteger.ZERO);
        BigInteger leastBaseFee = baseFee.min(LEAST_BASE_FEE);
        return transactions.stream()
                .map(transaction -> refuseAlone(transaction, rules, next.gasLimit(), leastBaseFee)
                        .map(refusal -> new Verdict(null, refusal))
                        .orElseGet(() -> checkSender(transaction, accounts, baseFee)))
                .toList();
    }

    /** The nonces, after the block, of the accounts whose EIP-7702 authorizations it holds. Each may have used one up. */
    Map<Address, Long> authorityNonces(IbftBlock block) {
        WorldState state = chain.stateAfter(block.header());
        return block.transactions().stream()
                .flatMap(transaction -> transaction.body().authorizations().stream())
                .flatMap(authorization -> authorization.authority().stream())
                .distinct()
                .collect(Collectors.toMap(authority -> authority, state::nonce));
    }

    private Function<Address, Account> accountsAfter(IbftHeader head) {
        Known last = known;
        Known current = last.head().equals(head.hash()) && last.accounts().size() < MAX_KNOWN
                ? last
                : new Known(head.hash(), new ConcurrentHashMap<>());
        known = current;
        WorldState state = chain.stateAfter(head);
        return sender -> current.accounts().computeIfAbsent(sender, state::account);
    }

    private Optional<Refusal> refuseAlone(
            Transaction transaction, Rules rules, long blockGasLimit, BigInteger leastBaseFee) {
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
                .or(() -> refusePrice(body.maxFeePerGas(), leastBaseFee));
    }

    private Optional<Refusal> refusePrice(BigInteger price, BigInteger leastBaseFee) {
        if (price.compareTo(minimumGasPrice) < 0) {
            return Optional.of(Refusal.Policy.BELOW_MINIMUM_PRICE);
        }
        return price.compareTo(leastBaseFee) < 0 ? Optional.of(Refusal.Policy.BELOW_LEAST_BASE_FEE) : Optional.empty();
    }

    private static Verdict checkSender(
            Transaction transaction, Function<Address, Account> accounts, BigInteger baseFee) {
        Address sender = transaction.sender().orElseThrow();
        TransactionBody body = transaction.body();
        Account account = accounts.apply(sender);
        long nonce = account.nonce();
        BigInteger cost = body.maxCost();
        // A spent nonce is the better reason, and the pool gives it.
        if (Long.compareUnsigned(body.nonce(), nonce) >= 0 && cost.compareTo(account.balance()) > 0) {
            String detail = sender + " has " + account.balance() + " wei, and needs " + cost;
            return new Verdict(null, new Refusal.Invalid(Rejection.Reason.INSUFFICIENT_FUNDS, detail));
        }
        return new Verdict(
                new Candidate(transaction, sender, nonce, body.maxFeePerGas().compareTo(baseFee) >= 0), null);
    }
}
