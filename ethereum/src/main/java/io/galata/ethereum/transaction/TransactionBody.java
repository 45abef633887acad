package io.galata.ethereum.transaction;

import io.galata.ethereum.bytes.Address;
import io.galata.ethereum.bytes.Bytes;
import io.galata.ethereum.bytes.Hash;
import io.galata.ethereum.crypto.Signer;
import java.math.BigInteger;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * What a sender signs. Fields that the type lacks are zero or empty, and a single gas price stands in both fee fields.
 *
 * @param chainId null for a legacy transaction without EIP-155 protection
 * @param nonce unsigned
 * @param gasLimit unsigned
 * @param to null to create a contract
 */
public record TransactionBody(
        TransactionType type,
        @Nullable BigInteger chainId,
        long nonce,
        BigInteger maxPriorityFeePerGas,
        BigInteger maxFeePerGas,
        long gasLimit,
        @Nullable Address to,
        BigInteger value,
        Bytes data,
        List<AccessListEntry> accessList,
        BigInteger maxFeePerBlobGas,
        List<Hash> blobHashes,
        List<Authorization> authorizations) {

    public static final long GAS_PER_BLOB = 1 << 17;

    public static TransactionBody legacy(
            @Nullable BigInteger chainId,
            long nonce,
            BigInteger gasPrice,
            long gasLimit,
            @Nullable Address to,
            BigInteger value,
            Bytes data) {
        return new TransactionBody(
                TransactionType.LEGACY,
                chainId,
                nonce,
                gasPrice,
                gasPrice,
                gasLimit,
                to,
                value,
                data,
                List.of(),
                BigInteger.ZERO,
                List.of(),
                List.of());
    }

    /** What each unit of gas costs the sender. The base fee is zero before London. */
    public BigInteger effectiveGasPrice(BigInteger baseFee) {
        return maxFeePerGas.min(baseFee.add(maxPriorityFeePerGas));
    }

    public long blobGas() {
        return GAS_PER_BLOB * blobHashes.size();
    }

    /** The gas limit at the highest price offered. */
    public BigInteger maxGasCost() {
        BigInteger gas = BigInteger.valueOf(gasLimit & Long.MAX_VALUE);
        return maxFeePerGas.multiply(gasLimit < 0 ? gas.setBit(63) : gas);
    }

    /** The balance that the sender needs: the value, and gas and blobs at the highest prices offered. */
    public BigInteger maxCost() {
        BigInteger cost = maxGasCost().add(value);
        return blobHashes.isEmpty() ? cost : cost.add(maxFeePerBlobGas.multiply(BigInteger.valueOf(blobGas())));
    }

    public Transaction sign(Signer signer) {
        return Transaction.decode(TransactionCodec.encode(this, signer.sign(TransactionCodec.signingHash(this))));
    }
}
