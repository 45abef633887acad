package io.galata.ethereum.block;

import io.galata.ethereum.bytes.Address;
import io.galata.ethereum.bytes.Bytes;
import io.galata.ethereum.bytes.Hash;
import io.galata.ethereum.crypto.Keccak;
import io.galata.ethereum.rlp.Rlp;
import io.galata.ethereum.rlp.RlpReader;
import java.math.BigInteger;
import java.nio.ByteBuffer;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * An Ethereum header. Each nullable field came with a fork, and one is present only if all before it are. Its hash is
 * the consensus protocol's to define.
 */
public record BlockHeader(
        Hash parentHash,
        Hash ommersHash,
        Address coinbase,
        Hash stateRoot,
        Hash transactionsRoot,
        Hash receiptsRoot,
        Bytes logsBloom,
        BigInteger difficulty,
        long number,
        long gasLimit,
        long gasUsed,
        long timestamp,
        Bytes extraData,
        Hash mixHash,
        long nonce,
        @Nullable BigInteger baseFee,
        @Nullable Hash withdrawalsRoot,
        @Nullable BlobFields blobs,
        @Nullable Hash requestsHash) {

    public static final Hash NO_OMMERS = Keccak.hash(Rlp.list());
    public static final int BLOOM_SIZE = 256;

    /** The requests hash of a block without requests: SHA-256 of no bytes (EIP-7685). */
    public static final Hash NO_REQUESTS =
            Hash.fromHex("e3b0c44298fc1c149afbf4c8996fb92427ae41e4649b934ca495991b7852b855");

    /** The three fields that Cancun added. The amounts are unsigned. */
    public record BlobFields(long blobGasUsed, long excessBlobGas, Hash parentBeaconBlockRoot) {
        public static final BlobFields NONE = new BlobFields(0, 0, Hash.ZERO);
    }

    public static BlockHeader read(RlpReader outer) {
        RlpReader in = outer.list();
        BlockHeader header = new BlockHeader(
                in.hash(),
                in.hash(),
                in.address(),
                in.hash(),
                in.hash(),
                in.hash(),
                Bytes.of(in.bytes(BLOOM_SIZE)),
                in.bigScalar(),
                in.scalar(),
                in.scalar(),
                in.scalar(),
                in.unsignedScalar(),
                Bytes.of(in.bytes()),
                in.hash(),
                ByteBuffer.wrap(in.bytes(Long.BYTES)).getLong(),
                in.hasNext() ? in.bigScalar() : null,
                in.hasNext() ? in.hash() : null,
                in.hasNext() ? new BlobFields(in.unsignedScalar(), in.unsignedScalar(), in.hash()) : null,
                in.hasNext() ? in.hash() : null);
        in.end();
        return header;
    }

    public byte[] encode() {
        List<byte[]> fields = new ArrayList<>(21);
        Collections.addAll(
                fields,
                Rlp.bytes(parentHash),
                Rlp.bytes(ommersHash),
                Rlp.bytes(coinbase),
                Rlp.bytes(stateRoot),
                Rlp.bytes(transactionsRoot),
                Rlp.bytes(receiptsRoot),
                Rlp.bytes(logsBloom),
                Rlp.scalar(difficulty),
                Rlp.scalar(number),
                Rlp.scalar(gasLimit),
                Rlp.scalar(gasUsed),
                Rlp.scalar(timestamp),
                Rlp.bytes(extraData),
                Rlp.bytes(mixHash),
                Rlp.bytes(ByteBuffer.allocate(Long.BYTES).putLong(nonce).array()));
        if (baseFee != null) {
            fields.add(Rlp.scalar(baseFee));
        }
        if (withdrawalsRoot != null) {
            fields.add(Rlp.bytes(withdrawalsRoot));
        }
        if (blobs != null) {
            fields.add(Rlp.scalar(blobs.blobGasUsed()));
            fields.add(Rlp.scalar(blobs.excessBlobGas()));
            fields.add(Rlp.bytes(blobs.parentBeaconBlockRoot()));
        }
        if (requestsHash != null) {
            fields.add(Rlp.bytes(requestsHash));
        }
        return Rlp.list(fields);
    }

    public BlockHeader withExtraData(Bytes replacement) {
        return new BlockHeader(
                parentHash,
                ommersHash,
                coinbase,
                stateRoot,
                transactionsRoot,
                receiptsRoot,
                logsBloom,
                difficulty,
                number,
                gasLimit,
                gasUsed,
                timestamp,
                replacement,
                mixHash,
                nonce,
                baseFee,
                withdrawalsRoot,
                blobs,
                requestsHash);
    }
}
