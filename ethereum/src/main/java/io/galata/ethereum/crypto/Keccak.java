package io.galata.ethereum.crypto;

import io.galata.ethereum.bytes.Hash;
import io.galata.ethereum.work.Checkpoint;
import io.galata.ethereum.work.Slices;
import org.bouncycastle.crypto.digests.KeccakDigest;

/** Keccak-256. */
public final class Keccak {
    private static final ThreadLocal<KeccakDigest> DIGEST = ThreadLocal.withInitial(() -> new KeccakDigest(256));

    /** The hash of no bytes. */
    public static final Hash EMPTY = hash(new byte[0]);

    private Keccak() {}

    public static Hash hash(byte[] data) {
        return hash(data, 0, data.length);
    }

    public static Hash hash(byte[] data, int offset, int length) {
        KeccakDigest digest = DIGEST.get();
        digest.update(data, offset, length);
        return finish(digest);
    }

    public static Hash hash(byte[] data, int offset, int length, Checkpoint checkpoint) {
        return finish(absorb(data, offset, length, checkpoint));
    }

    /** The hash of one type byte followed by the data. */
    public static Hash hash(int prefix, byte[] data) {
        KeccakDigest digest = DIGEST.get();
        digest.update((byte) prefix);
        digest.update(data, 0, data.length);
        return finish(digest);
    }

    /** The hash as an RLP string, which is how a trie's nodes name each other. */
    public static byte[] hashAsItem(byte[] data, Checkpoint checkpoint) {
        KeccakDigest digest = absorb(data, 0, data.length, checkpoint);
        byte[] item = new byte[1 + Hash.SIZE];
        item[0] = (byte) (0x80 + Hash.SIZE);
        digest.doFinal(item, 1);
        return item;
    }

    /** Long data has a digest of its own, as one that is stopped half way would spoil this thread's next hash. */
    private static KeccakDigest absorb(byte[] data, int offset, int length, Checkpoint checkpoint) {
        if (length <= Slices.SIZE) {
            KeccakDigest shared = DIGEST.get();
            shared.update(data, offset, length);
            return shared;
        }
        KeccakDigest own = new KeccakDigest(256);
        Slices.feed(data, offset, length, own::update, checkpoint);
        return own;
    }

    private static Hash finish(KeccakDigest digest) {
        byte[] hash = new byte[Hash.SIZE];
        digest.doFinal(hash, 0);
        return Hash.of(hash);
    }
}
