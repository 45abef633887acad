package io.galata.ethereum.block;

import io.galata.ethereum.bytes.Bytes;
import io.galata.ethereum.bytes.Hash;
import io.galata.ethereum.rlp.Rlp;
import io.galata.ethereum.rlp.RlpReader;
import io.galata.ethereum.transaction.TransactionType;
import io.galata.ethereum.work.Checkpoint;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * What a transaction did.
 *
 * @param stateRoot the state after it, which stands in for the status before Byzantium; null from then on
 */
public record Receipt(
        TransactionType type, boolean succeeded, @Nullable Hash stateRoot, long cumulativeGasUsed, List<Log> logs) {

    /** Worked out on each call. */
    public Bytes bloom() {
        return Bloom.of(logs);
    }

    /** The form that the receipts root covers. */
    public byte[] encode() {
        return encode(bloom());
    }

    /** As {@link #encode()}, for a caller that already has the {@link #bloom()}. */
    public byte[] encode(Bytes bloom) {
        return encode(bloom, Checkpoint.NONE);
    }

    public byte[] encode(Bytes bloom, Checkpoint checkpoint) {
        byte[] encodedLogs = Rlp.list(logs, log -> {
            checkpoint.pass();
            return log.encode();
        });
        checkpoint.pass();
        return type.envelope(Rlp.list(
                stateRoot == null ? status() : Rlp.bytes(stateRoot),
                Rlp.scalar(cumulativeGasUsed),
                Rlp.bytes(bloom),
                encodedLogs));
    }

    /** One RLP item with every field and no bloom. */
    public byte[] toStored() {
        return Rlp.list(
                Rlp.scalar(type.code()),
                status(),
                stateRoot == null ? Rlp.empty() : Rlp.bytes(stateRoot),
                Rlp.scalar(cumulativeGasUsed),
                Rlp.list(logs, Log::encode));
    }

    public static Receipt readStored(RlpReader outer) {
        RlpReader in = outer.list();
        Receipt receipt = new Receipt(
                TransactionType.ofCode(in.scalar(Byte.MAX_VALUE)),
                in.scalar(1) == 1,
                in.skipEmpty() ? null : in.hash(),
                in.scalar(),
                in.list(Log::read));
        in.end();
        return receipt;
    }

    private byte[] status() {
        return Rlp.scalar(succeeded ? 1 : 0);
    }
}
