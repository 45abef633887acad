package io.galata.chain.store;

import io.galata.ethereum.bytes.Hash;
import java.lang.invoke.MethodHandles;
import java.lang.invoke.VarHandle;
import java.nio.ByteOrder;
import java.util.Arrays;
import org.jspecify.annotations.Nullable;

/**
 * The newest values by their Keccak hash, in a ring of bytes. An object cache that takes thousands of entries a second
 * hands each of them to the old generation, and the collector then costs more than the cache saves.
 */
public final class HashCache {
    private static final int CHUNK_BYTES = 1 << 18;
    private static final int HEADER_BYTES = Hash.SIZE + Integer.BYTES;
    private static final int WAYS = 4;
    private static final int TAG_BITS = 8;
    private static final VarHandle INT = MethodHandles.byteArrayViewVarHandle(int[].class, ByteOrder.LITTLE_ENDIAN);

    /** Each is allocated when first written. An entry is its key, its length and its value, within one chunk. */
    private final byte[][] chunks;

    /** Buckets of positions in the endless stream of entries, each above a byte of its key. */
    private final long[] slots;

    private long end;

    /** @param entries about how many are expected to fit in {@code bytes} */
    public HashCache(int bytes, int entries) {
        this.chunks = new byte[bytes / CHUNK_BYTES][];
        this.slots = new long[2 * WAYS * Integer.highestOneBit(entries / WAYS)];
        clear();
    }

    public synchronized byte @Nullable [] get(Hash key) {
        byte[] wanted = key.array();
        int bucket = bucket(wanted);
        for (int slot = bucket; slot < bucket + WAYS; slot++) {
            long position = slots[slot] >>> TAG_BITS;
            if ((byte) slots[slot] == tag(wanted) && end - position <= capacity() - CHUNK_BYTES) {
                byte[] chunk = chunks[chunkOf(position)];
                int at = (int) (position % CHUNK_BYTES);
                if (Arrays.equals(chunk, at, at + Hash.SIZE, wanted, 0, Hash.SIZE)) {
                    int from = at + HEADER_BYTES;
                    return Arrays.copyOfRange(chunk, from, from + (int) INT.get(chunk, at + Hash.SIZE));
                }
            }
        }
        return null;
    }

    /** Any value that a key has had may be the one found. One that is larger than a chunk is not kept. */
    public synchronized void put(Hash key, byte[] value) {
        int size = HEADER_BYTES + value.length;
        if (size > CHUNK_BYTES) {
            return;
        }
        if (end % CHUNK_BYTES + size > CHUNK_BYTES) {
            end += CHUNK_BYTES - end % CHUNK_BYTES;
        }
        if (chunks[chunkOf(end)] == null) {
            chunks[chunkOf(end)] = new byte[CHUNK_BYTES];
        }
        byte[] chunk = chunks[chunkOf(end)];
        int at = (int) (end % CHUNK_BYTES);
        System.arraycopy(key.array(), 0, chunk, at, Hash.SIZE);
        INT.set(chunk, at + Hash.SIZE, value.length);
        System.arraycopy(value, 0, chunk, at + HEADER_BYTES, value.length);
        slots[oldestSlot(bucket(key.array()))] = (end << TAG_BITS) | (tag(key.array()) & 0xff);
        end += size;
    }

    /** Leaves every entry, and every empty slot, a whole ring behind. */
    synchronized void clear() {
        end += capacity();
    }

    private int oldestSlot(int bucket) {
        int oldest = bucket;
        for (int slot = bucket + 1; slot < bucket + WAYS; slot++) {
            oldest = slots[slot] < slots[oldest] ? slot : oldest;
        }
        return oldest;
    }

    private int bucket(byte[] key) {
        return ((int) INT.get(key, 0) * WAYS) & (slots.length - 1);
    }

    private static byte tag(byte[] key) {
        return key[Integer.BYTES];
    }

    private int chunkOf(long position) {
        return (int) (position / CHUNK_BYTES % chunks.length);
    }

    private long capacity() {
        return (long) chunks.length * CHUNK_BYTES;
    }
}
