package io.galata.ethereum.evm;

import io.galata.ethereum.bytes.Address;
import io.galata.ethereum.bytes.Hash;
import io.galata.ethereum.bytes.Word;
import java.math.BigInteger;
import java.util.List;
import java.util.function.LongFunction;

/**
 * What code can learn about its block and its transaction.
 *
 * @param randomness what opcode 0x44 gives
 * @param blockHash asked only for the 256 blocks before this one
 */
public record Environment(
        long number,
        long timestamp,
        Address coinbase,
        long gasLimit,
        Word randomness,
        BigInteger baseFee,
        BigInteger blobBaseFee,
        LongFunction<Hash> blockHash,
        Address origin,
        BigInteger gasPrice,
        List<Hash> blobHashes) {}
