package io.galata.ethereum.precompile.bn254;

import io.galata.ethereum.bytes.Bytes;
import io.galata.ethereum.work.Checkpoint;
import java.math.BigInteger;
import java.nio.ByteBuffer;
import java.util.Arrays;

/** The contracts of EIP-196 and EIP-197, from bytes to bytes. Invalid input is an {@link IllegalArgumentException}. */
public final class Bn254 {
    private static final int WORD = 32;
    private static final int G1_SIZE = 2 * WORD;
    private static final int G2_SIZE = 4 * WORD;

    public static final int PAIR_SIZE = G1_SIZE + G2_SIZE;

    private Bn254() {}

    /** Short input is padded with zeros, and surplus is ignored. */
    public static byte[] add(byte[] input) {
        ByteBuffer in = ByteBuffer.wrap(Arrays.copyOf(input, 2 * G1_SIZE));
        return encode(readG1(in).plus(readG1(in)));
    }

    /** Short input is padded with zeros, and surplus is ignored. */
    public static byte[] multiply(byte[] input) {
        ByteBuffer in = ByteBuffer.wrap(Arrays.copyOf(input, G1_SIZE + WORD));
        return encode(readG1(in).times(readNumber(in)));
    }

    /** The word 1 if the product of the pairings is one, as it is for no pairs; else the word 0. */
    public static byte[] checkPairing(byte[] input, Checkpoint checkpoint) {
        if (input.length % PAIR_SIZE != 0) {
            throw new IllegalArgumentException("expected a multiple of " + PAIR_SIZE + " bytes");
        }
        Pairing pairing = new Pairing();
        ByteBuffer in = ByteBuffer.wrap(input);
        while (in.hasRemaining()) {
            checkpoint.pass();
            pairing.multiplyBy(readG1(in), readG2(in));
        }
        return Bytes.padded(pairing.isOne() ? BigInteger.ONE : BigInteger.ZERO, WORD);
    }

    private static Point<Fp> readG1(ByteBuffer in) {
        return Groups.g1(Fp.of(readNumber(in)), Fp.of(readNumber(in)));
    }

    private static Point<Fp2> readG2(ByteBuffer in) {
        return Groups.g2(readFp2(in), readFp2(in));
    }

    /** The imaginary part comes first. */
    private static Fp2 readFp2(ByteBuffer in) {
        Fp im = Fp.of(readNumber(in));
        return new Fp2(Fp.of(readNumber(in)), im);
    }

    private static BigInteger readNumber(ByteBuffer in) {
        byte[] word = new byte[WORD];
        in.get(word);
        return new BigInteger(1, word);
    }

    private static byte[] encode(Point<Fp> point) {
        ByteBuffer out = ByteBuffer.allocate(G1_SIZE);
        if (!point.isInfinity()) {
            Fp scale = point.z().inverse();
            Fp scale2 = scale.squared();
            out.put(Bytes.padded(point.x().times(scale2).toBigInteger(), WORD));
            out.put(Bytes.padded(point.y().times(scale2).times(scale).toBigInteger(), WORD));
        }
        return out.array();
    }
}
