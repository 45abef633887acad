package io.galata.ethereum.precompile.bls;

import static io.galata.ethereum.precompile.bls.Encoding.FP_SIZE;
import static io.galata.ethereum.precompile.bls.Encoding.G1_SIZE;
import static io.galata.ethereum.precompile.bls.Encoding.G2_SIZE;
import static io.galata.ethereum.precompile.bls.Encoding.SCALAR_SIZE;
import static io.galata.ethereum.precompile.bls.Encoding.encode;
import static io.galata.ethereum.precompile.bls.Encoding.exactly;
import static io.galata.ethereum.precompile.bls.Encoding.oneOrMore;
import static io.galata.ethereum.precompile.bls.Encoding.readFp;
import static io.galata.ethereum.precompile.bls.Encoding.readFp2;
import static io.galata.ethereum.precompile.bls.Encoding.readG1;
import static io.galata.ethereum.precompile.bls.Encoding.readG2;
import static io.galata.ethereum.precompile.bls.Encoding.readScalar;
import static io.galata.ethereum.precompile.bls.Groups.inG1;
import static io.galata.ethereum.precompile.bls.Groups.inG2;

import io.galata.ethereum.work.Checkpoint;
import java.math.BigInteger;
import java.nio.ByteBuffer;
import java.util.ArrayList;
import java.util.List;
import org.bouncycastle.crypto.bls.BLS12_381G2Point;
import org.bouncycastle.crypto.bls.BLS12_381Pairing;
import org.bouncycastle.crypto.bls.Fp12Element;
import org.bouncycastle.math.ec.ECAlgorithms;
import org.bouncycastle.math.ec.ECPoint;

/**
 * The contracts of EIP-2537, from bytes to bytes. Invalid input is an {@link IllegalArgumentException}. Addition takes
 * any point of the curve; multiplication and pairing take only points of the subgroup.
 */
public final class Bls12381 {
    public static final int G1_TERM_SIZE = G1_SIZE + SCALAR_SIZE;
    public static final int G2_TERM_SIZE = G2_SIZE + SCALAR_SIZE;
    public static final int PAIR_SIZE = G1_SIZE + G2_SIZE;

    /** Points handled together share work. A limit keeps memory the same however long the input is. */
    private static final int BATCH = 64;

    private Bls12381() {}

    public static byte[] addG1(byte[] input) {
        ByteBuffer in = exactly(2 * G1_SIZE, input);
        return encode(readG1(in).add(readG1(in)));
    }

    public static byte[] addG2(byte[] input) {
        ByteBuffer in = exactly(2 * G2_SIZE, input);
        return encode(readG2(in).add(readG2(in)));
    }

    /** Multi-scalar multiplication: the sum of terms, each a point times a scalar. */
    public static byte[] msmG1(byte[] input, Checkpoint checkpoint) {
        ByteBuffer in = oneOrMore(G1_TERM_SIZE, input);
        ECPoint sum = Groups.G1_CURVE.getInfinity();
        while (in.hasRemaining()) {
            sum = sum.add(sumOfNextBatch(in, checkpoint));
        }
        return encode(sum);
    }

    public static byte[] msmG2(byte[] input, Checkpoint checkpoint) {
        ByteBuffer in = oneOrMore(G2_TERM_SIZE, input);
        BLS12_381G2Point sum = BLS12_381G2Point.INFINITY;
        while (in.hasRemaining()) {
            checkpoint.pass();
            sum = sum.add(inG2(readG2(in)).multiply(readScalar(in)));
        }
        return encode(sum);
    }

    /** The word 1 if the product of the pairings is one, else the word 0. */
    public static byte[] checkPairing(byte[] input, Checkpoint checkpoint) {
        ByteBuffer in = oneOrMore(PAIR_SIZE, input);
        Fp12Element product = Fp12Element.ONE;
        while (in.hasRemaining()) {
            int count = Math.min(BATCH, in.remaining() / PAIR_SIZE);
            ECPoint[] ps = new ECPoint[count];
            BLS12_381G2Point[] qs = new BLS12_381G2Point[count];
            for (int i = 0; i < count; i++) {
                checkpoint.pass();
                ps[i] = inG1(readG1(in));
                qs[i] = inG2(readG2(in));
            }
            product = product.mul(BLS12_381Pairing.multiPair(ps, qs));
        }
        return Encoding.join(SCALAR_SIZE, product.equals(Fp12Element.ONE) ? BigInteger.ONE : BigInteger.ZERO);
    }

    public static byte[] mapToG1(byte[] input) {
        return encode(Groups.mapToG1(readFp(exactly(FP_SIZE, input))));
    }

    public static byte[] mapToG2(byte[] input) {
        return encode(Groups.mapToG2(readFp2(exactly(2 * FP_SIZE, input))));
    }

    private static ECPoint sumOfNextBatch(ByteBuffer in, Checkpoint checkpoint) {
        List<ECPoint> points = new ArrayList<>();
        List<BigInteger> scalars = new ArrayList<>();
        while (in.hasRemaining() && points.size() < BATCH) {
            checkpoint.pass();
            ECPoint point = inG1(readG1(in));
            BigInteger scalar = readScalar(in);
            // The library's sum throws on infinity.
            if (!point.isInfinity()) {
                points.add(point);
                scalars.add(scalar);
            }
        }
        return points.isEmpty()
                ? Groups.G1_CURVE.getInfinity()
                : ECAlgorithms.sumOfMultiplies(points.toArray(ECPoint[]::new), scalars.toArray(BigInteger[]::new));
    }
}
