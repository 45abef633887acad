package io.galata.ethereum.precompile;

import io.galata.ethereum.work.Checkpoint;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;

/** EIP-152: the compression function of BLAKE2b (RFC 7693). Libraries fix it at twelve rounds; callers here choose. */
final class Blake2f {
    /** Rounds (4 bytes), state (64), message (128), offset (16) and the flag of the last block (1). */
    private static final int INPUT_SIZE = 213;

    private static final int ROUNDS_BETWEEN_CHECKPOINTS = 1 << 16;

    private static final long[] IV = {
        0x6a09e667f3bcc908L, 0xbb67ae8584caa73bL, 0x3c6ef372fe94f82bL, 0xa54ff53a5f1d36f1L,
        0x510e527fade682d1L, 0x9b05688c2b3e6c1fL, 0x1f83d9abfb41bd6bL, 0x5be0cd19137e2179L
    };

    private static final byte[][] SIGMA = {
        {0, 1, 2, 3, 4, 5, 6, 7, 8, 9, 10, 11, 12, 13, 14, 15},
        {14, 10, 4, 8, 9, 15, 13, 6, 1, 12, 0, 2, 11, 7, 5, 3},
        {11, 8, 12, 0, 5, 2, 15, 13, 10, 14, 3, 6, 7, 1, 9, 4},
        {7, 9, 3, 1, 13, 12, 11, 14, 2, 6, 5, 10, 4, 0, 15, 8},
        {9, 0, 5, 7, 2, 4, 10, 15, 14, 1, 11, 12, 6, 8, 3, 13},
        {2, 12, 6, 10, 0, 11, 8, 3, 4, 13, 7, 5, 15, 14, 1, 9},
        {12, 5, 1, 15, 14, 13, 4, 10, 0, 7, 6, 3, 9, 2, 8, 11},
        {13, 11, 7, 14, 12, 1, 3, 9, 5, 0, 15, 4, 8, 6, 2, 10},
        {6, 15, 14, 9, 11, 3, 0, 8, 12, 2, 13, 7, 1, 4, 10, 5},
        {10, 2, 8, 4, 7, 6, 1, 5, 15, 11, 9, 14, 3, 12, 13, 0}
    };

    private Blake2f() {}

    /** Also the price. */
    static long rounds(byte[] input) {
        return input.length == INPUT_SIZE
                ? Integer.toUnsignedLong(ByteBuffer.wrap(input).getInt())
                : 0;
    }

    static byte[] compress(byte[] input, Checkpoint checkpoint) {
        if (input.length != INPUT_SIZE || (input[INPUT_SIZE - 1] & ~1) != 0) {
            throw new IllegalArgumentException("expected " + INPUT_SIZE + " bytes that end in 0 or 1");
        }
        ByteBuffer in = ByteBuffer.wrap(input).position(Integer.BYTES).order(ByteOrder.LITTLE_ENDIAN);
        long[] state = longs(in, 8);
        long[] message = longs(in, 16);
        long[] v = new long[16];
        System.arraycopy(state, 0, v, 0, 8);
        System.arraycopy(IV, 0, v, 8, 8);
        v[12] ^= in.getLong();
        v[13] ^= in.getLong();
        if (in.get() == 1) {
            v[14] = ~v[14];
        }
        long rounds = rounds(input);
        for (long i = 0; i < rounds; i++) {
            if ((i + 1) % ROUNDS_BETWEEN_CHECKPOINTS == 0) {
                checkpoint.pass();
            }
            round(v, message, SIGMA[(int) (i % SIGMA.length)]);
        }
        ByteBuffer out = ByteBuffer.allocate(8 * Long.BYTES).order(ByteOrder.LITTLE_ENDIAN);
        for (int i = 0; i < 8; i++) {
            out.putLong(state[i] ^ v[i] ^ v[i + 8]);
        }
        return out.array();
    }

    private static long[] longs(ByteBuffer in, int count) {
        long[] longs = new long[count];
        for (int i = 0; i < count; i++) {
            longs[i] = in.getLong();
        }
        return longs;
    }

    /** Mixes the columns of v, then its diagonals. */
    private static void round(long[] v, long[] message, byte[] order) {
        mix(v, 0, 4, 8, 12, message[order[0]], message[order[1]]);
        mix(v, 1, 5, 9, 13, message[order[2]], message[order[3]]);
        mix(v, 2, 6, 10, 14, message[order[4]], message[order[5]]);
        mix(v, 3, 7, 11, 15, message[order[6]], message[order[7]]);
        mix(v, 0, 5, 10, 15, message[order[8]], message[order[9]]);
        mix(v, 1, 6, 11, 12, message[order[10]], message[order[11]]);
        mix(v, 2, 7, 8, 13, message[order[12]], message[order[13]]);
        mix(v, 3, 4, 9, 14, message[order[14]], message[order[15]]);
    }

    private static void mix(long[] v, int a, int b, int c, int d, long x, long y) {
        v[a] += v[b] + x;
        v[d] = Long.rotateRight(v[d] ^ v[a], 32);
        v[c] += v[d];
        v[b] = Long.rotateRight(v[b] ^ v[c], 24);
        v[a] += v[b] + y;
        v[d] = Long.rotateRight(v[d] ^ v[a], 16);
        v[c] += v[d];
        v[b] = Long.rotateRight(v[b] ^ v[c], 63);
    }
}
