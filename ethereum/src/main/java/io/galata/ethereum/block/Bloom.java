package io.galata.ethereum.block;

import io.galata.ethereum.bytes.Bytes;
import io.galata.ethereum.crypto.Keccak;
import io.galata.ethereum.work.Checkpoint;
import java.util.List;

/** The 2048-bit filter over the addresses and topics of logs. */
public final class Bloom {
    public static final Bytes EMPTY = Bytes.of(new byte[BlockHeader.BLOOM_SIZE]);

    private Bloom() {}

    public static Bytes of(List<Log> logs) {
        return of(logs, Checkpoint.NONE);
    }

    public static Bytes of(List<Log> logs, Checkpoint checkpoint) {
        if (logs.isEmpty()) {
            return EMPTY;
        }
        byte[] bits = new byte[BlockHeader.BLOOM_SIZE];
        for (Log log : logs) {
            checkpoint.pass();
            add(bits, log.address());
            log.topics().forEach(topic -> add(bits, topic));
        }
        return Bytes.of(bits);
    }

    /** The filter of one address or topic, to look for with {@link #covers}. */
    public static Bytes ofItem(Bytes item) {
        byte[] bits = new byte[BlockHeader.BLOOM_SIZE];
        add(bits, item);
        return Bytes.of(bits);
    }

    public static Bytes union(List<Bytes> blooms) {
        byte[] bits = new byte[BlockHeader.BLOOM_SIZE];
        for (Bytes bloom : blooms) {
            byte[] more = bloom.array();
            for (int i = 0; i < bits.length; i++) {
                bits[i] |= more[i];
            }
        }
        return Bytes.of(bits);
    }

    /** False only if something that went into {@code wanted} is surely not among the logs. */
    public static boolean covers(Bytes bloom, Bytes wanted) {
        for (int i = 0; i < BlockHeader.BLOOM_SIZE; i++) {
            if ((wanted.array()[i] & ~bloom.array()[i]) != 0) {
                return false;
            }
        }
        return true;
    }

    private static void add(byte[] bits, Bytes item) {
        byte[] hash = Keccak.hash(item.array()).array();
        for (int i = 0; i < 6; i += 2) {
            int bit = ((hash[i] & 0x07) << 8) | (hash[i + 1] & 0xff);
            bits[bits.length - 1 - bit / 8] |= (byte) (1 << (bit % 8));
        }
    }
}
