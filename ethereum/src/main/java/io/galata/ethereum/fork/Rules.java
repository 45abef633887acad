package io.galata.ethereum.fork;

import java.math.BigInteger;

/**
 * The execution rules of one block: its fork, and what the chain's genesis overrides.
 *
 * @param transactionGasCap zero for none
 * @param stackLimit in words
 */
public record Rules(
        Fork fork,
        BigInteger chainId,
        int contractSizeLimit,
        long transactionGasCap,
        boolean zeroBaseFee,
        int stackLimit,
        BlobSchedule blobs) {

    /** EIP-3860's limit. As in Besu, it stays the same whatever the contract size limit is. */
    public static final int INIT_CODE_SIZE_LIMIT = 49_152;

    public Rules {
        if (contractSizeLimit < 0 || transactionGasCap < 0 || stackLimit < 0) {
            throw new IllegalArgumentException("a limit on contract size, gas or stack cannot be negative");
        }
    }

    /** The fork as Ethereum has it. */
    public static Rules of(Fork fork, BigInteger chainId) {
        return new Rules(
                fork,
                chainId,
                Feature.CODE_SIZE_LIMIT.isIn(fork) ? 24_576 : Integer.MAX_VALUE,
                Feature.TRANSACTION_GAS_CAP.isIn(fork) ? 1 << 24 : 0,
                false,
                1024,
                fork.isAtLeast(Fork.PRAGUE) ? BlobSchedule.PRAGUE : BlobSchedule.CANCUN);
    }

    public boolean has(Feature feature) {
        return feature.isIn(fork);
    }

    /** The price of one unit of blob gas. The excess is unsigned. */
    public BigInteger blobBaseFee(long excessBlobGas) {
        return zeroBaseFee ? BigInteger.ZERO : blobs.price(excessBlobGas);
    }

    /** Besu's {@code contractSizeLimit}. It holds in every fork, also before EIP-170. */
    public Rules withContractSizeLimit(int bytes) {
        return new Rules(fork, chainId, bytes, transactionGasCap, zeroBaseFee, stackLimit, blobs);
    }

    /** Besu's {@code pertxgaslimit}. It holds in every fork, and zero lifts the cap. */
    public Rules withTransactionGasCap(long gas) {
        return new Rules(fork, chainId, contractSizeLimit, gas, zeroBaseFee, stackLimit, blobs);
    }

    /** Besu's {@code zeroBaseFee}, as far as execution sees it: blob gas is free. */
    public Rules withZeroBaseFee() {
        return new Rules(fork, chainId, contractSizeLimit, transactionGasCap, true, stackLimit, blobs);
    }

    /** Besu's {@code evmStackSize}: the operand stack, not the call depth. */
    public Rules withStackLimit(int words) {
        return new Rules(fork, chainId, contractSizeLimit, transactionGasCap, zeroBaseFee, words, blobs);
    }

    /** For forks that change nothing but the blob schedule (EIP-7892). */
    public Rules withBlobs(BlobSchedule schedule) {
        return new Rules(fork, chainId, contractSizeLimit, transactionGasCap, zeroBaseFee, stackLimit, schedule);
    }
}
