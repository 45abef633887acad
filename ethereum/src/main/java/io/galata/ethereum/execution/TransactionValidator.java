package io.galata.ethereum.execution;

import io.galata.ethereum.bytes.Hash;
import io.galata.ethereum.execution.Rejection.Reason;
import io.galata.ethereum.fork.Feature;
import io.galata.ethereum.fork.Fork;
import io.galata.ethereum.fork.Rules;
import io.galata.ethereum.transaction.Transaction;
import io.galata.ethereum.transaction.TransactionBody;
import io.galata.ethereum.transaction.TransactionType;
import java.math.BigInteger;
import java.util.Locale;
import java.util.Optional;

/** The checks on a transaction that need neither a state nor a block. */
public final class TransactionValidator {
    static final long MAX_NONCE = -1;

    private static final int MAX_BLOBS = 6;
    private static final byte KZG_VERSION = 1;

    private TransactionValidator() {}

    /** Recovers the sender last, as that is by far the dearest check. */
    public static Optional<Rejection> check(Transaction transaction, Rules rules) {
        TransactionBody body = transaction.body();
        return checkEnvelope(body, rules)
                .or(() -> checkContent(body, rules))
                .or(() -> checkLimits(body, rules))
                .or(() -> checkSignature(transaction, rules));
    }

    /** What holds for an unsigned call too. */
    static Optional<Rejection> checkContent(TransactionBody body, Rules rules) {
        long required = IntrinsicGas.of(body, rules).required();
        if (Long.compareUnsigned(body.gasLimit(), required) < 0) {
            return reject(
                    Reason.INTRINSIC_GAS, "gas limit %d is below the intrinsic gas %d", body.gasLimit(), required);
        }
        if (body.maxPriorityFeePerGas().compareTo(body.maxFeePerGas()) > 0) {
            return reject(
                    Reason.TIP_ABOVE_FEE_CAP,
                    "max priority fee %d is above max fee %d",
                    body.maxPriorityFeePerGas(),
                    body.maxFeePerGas());
        }
        int size = body.data().size();
        if (body.to() == null && size > Rules.INIT_CODE_SIZE_LIMIT && rules.has(Feature.METERED_INIT_CODE)) {
            return reject(
                    Reason.INIT_CODE_TOO_LARGE,
                    "init code of %d bytes is above the limit of %d",
                    size,
                    Rules.INIT_CODE_SIZE_LIMIT);
        }
        if (body.type() == TransactionType.SET_CODE
                && (body.to() == null || body.authorizations().isEmpty())) {
            return reject(Reason.MALFORMED, "a set-code transaction needs a recipient and an authorization");
        }
        return body.type() == TransactionType.BLOB ? checkBlobs(body, rules) : Optional.empty();
    }

    static Optional<Rejection> checkType(TransactionType type, Rules rules) {
        Fork since = switch (type) {
            case LEGACY -> Fork.FRONTIER;
            case ACCESS_LIST -> Feature.ACCESS_LISTS.since();
            case DYNAMIC_FEE -> Feature.BASE_FEE.since();
            case BLOB -> Feature.BLOBS.since();
            case SET_CODE -> Feature.DELEGATION.since();
        };
        return rules.fork().isAtLeast(since)
                ? Optional.empty()
                : reject(Reason.UNSUPPORTED_TYPE, "transaction type %d needs the %s fork", type.code(), since.title());
    }

    private static Optional<Rejection> checkEnvelope(TransactionBody body, Rules rules) {
        return checkType(body.type(), rules).or(() -> checkChainId(body, rules));
    }

    private static Optional<Rejection> checkChainId(TransactionBody body, Rules rules) {
        BigInteger chainId = body.chainId();
        if (chainId != null && !rules.has(Feature.REPLAY_PROTECTION)) {
            return reject(Reason.WRONG_CHAIN_ID, "a signature cannot name a chain before EIP-155");
        }
        if (chainId != null && !chainId.equals(rules.chainId())) {
            return reject(Reason.WRONG_CHAIN_ID, "signed for chain %d, but this is chain %d", chainId, rules.chainId());
        }
        return Optional.empty();
    }

    private static Optional<Rejection> checkBlobs(TransactionBody body, Rules rules) {
        int most = rules.has(Feature.TRANSACTION_BLOB_CAP)
                ? MAX_BLOBS
                : rules.blobs().max();
        if (body.to() == null
                || body.blobHashes().isEmpty()
                || body.blobHashes().size() > most) {
            return reject(Reason.MALFORMED, "a blob transaction needs a recipient and 1 to %d blobs", most);
        }
        for (Hash hash : body.blobHashes()) {
            if (hash.array()[0] != KZG_VERSION) {
                return reject(Reason.MALFORMED, "blob hash %s has an unknown version", hash);
            }
        }
        return Optional.empty();
    }

    private static Optional<Rejection> checkLimits(TransactionBody body, Rules rules) {
        if (body.nonce() == MAX_NONCE) {
            return reject(Reason.NONCE_OVERFLOW, "a nonce must be below 2^64-1");
        }
        long cap = rules.transactionGasCap();
        if (cap != 0 && Long.compareUnsigned(body.gasLimit(), cap) > 0) {
            return reject(
                    Reason.TRANSACTION_GAS_CAP,
                    "gas limit %s is above the cap of %d for one transaction",
                    Long.toUnsignedString(body.gasLimit()),
                    cap);
        }
        if (body.maxGasCost().bitLength() > 256) {
            return reject(Reason.INSUFFICIENT_FUNDS, "gas limit times price is 2^256 wei or more");
        }
        return Optional.empty();
    }

    private static Optional<Rejection> checkSignature(Transaction transaction, Rules rules) {
        if (rules.has(Feature.LOW_S_ONLY) && !transaction.signature().hasLowS()) {
            return reject(Reason.INVALID_SIGNATURE, "the signature's s is above half the curve's order");
        }
        return transaction.sender().isPresent()
                ? Optional.empty()
                : reject(Reason.INVALID_SIGNATURE, "no sender can be recovered from the signature");
    }

    @SuppressWarnings("AnnotateFormatMethod")
    static Optional<Rejection> reject(Reason reason, String format, Object... arguments) {
        return Optional.of(new Rejection(reason, String.format(Locale.ROOT, format, arguments)));
    }
}
