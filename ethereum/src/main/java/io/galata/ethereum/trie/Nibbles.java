package io.galata.ethereum.trie;

import java.util.Arrays;

/** Paths through the trie: one half-byte in each element. */
final class Nibbles {
    private static final int ODD = 0x10;
    private static final int LEAF = 0x20;

    private Nibbles() {}

    static byte[] of(byte[] key) {
        return unpack(key, 0);
    }

    static byte[] toKey(byte[] path) {
        return pack(path, new byte[path.length / 2]);
    }

    /** The Yellow Paper's hex-prefix encoding. */
    static byte[] toHexPrefix(byte[] path, boolean leaf) {
        byte[] packed = pack(path, new byte[path.length / 2 + 1]);
        packed[0] |= (byte) ((leaf ? LEAF : 0) | (path.length % 2 == 1 ? ODD : 0));
        return packed;
    }

    static byte[] fromHexPrefix(byte[] packed) {
        return unpack(packed, (packed[0] & ODD) != 0 ? 1 : 2);
    }

    static boolean marksLeaf(byte[] packed) {
        return (packed[0] & LEAF) != 0;
    }

    /** How many nibbles at the start of {@code part} match {@code path} from {@code offset} on. */
    static int shared(byte[] part, byte[] path, int offset) {
        int mismatch = Arrays.mismatch(part, 0, part.length, path, offset, path.length);
        return mismatch < 0 ? part.length : mismatch;
    }

    static byte[] from(byte[] path, int offset) {
        return Arrays.copyOfRange(path, offset, path.length);
    }

    static byte[] join(byte[] head, byte... tail) {
        byte[] joined = Arrays.copyOf(head, head.length + tail.length);
        System.arraycopy(tail, 0, joined, head.length, tail.length);
        return joined;
    }

    /** Fills {@code packed} from its end. */
    private static byte[] pack(byte[] path, byte[] packed) {
        int skipped = 2 * packed.length - path.length;
        for (int i = 0; i < path.length; i++) {
            int position = skipped + i;
            packed[position >> 1] |= (byte) (path[i] << ((~position & 1) * 4));
        }
        return packed;
    }

    private static byte[] unpack(byte[] packed, int skipped) {
        byte[] path = new byte[2 * packed.length - skipped];
        for (int i = 0; i < path.length; i++) {
            int position = skipped + i;
            path[i] = (byte) ((packed[position >> 1] >> ((~position & 1) * 4)) & 0xf);
        }
        return path;
    }
}
