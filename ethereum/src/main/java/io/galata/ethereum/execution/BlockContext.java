package io.galata.ethereum.execution;

import io.galata.ethereum.bytes.Address;
import io.galata.ethereum.bytes.Hash;
import java.math.BigInteger;
import java.util.function.LongFunction;

/**
 * What execution needs to know of a block before it has run.
 *
 * @param beneficiary who gets the fees, and what COINBASE gives
 * @param difficulty what opcode 0x44 gives before Paris
 * @param mixHash what opcode 0x44 gives from Paris on
 * @param baseFee zero before London
 * @param blockHash asked only for the 256 blocks before this one
 */
public record BlockContext(
        long number,
        long timestamp,
        Address beneficiary,
        long gasLimit,
        BigInteger difficulty,
        Hash mixHash,
        BigInteger baseFee,
        long excessBlobGas,
        LongFunction<Hash> blockHash) {

    BlockContext withoutBaseFee() {
        return new BlockContext(
                number,
                timestamp,
                beneficiary,
                gasLimit,
                difficulty,
                mixHash,
                BigInteger.ZERO,
                excessBlobGas,
                blockHash);
    }
}
