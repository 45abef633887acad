package io.galata.ethereum.precompile.bls;

import io.galata.ethereum.bytes.Bytes;
import java.math.BigInteger;
import java.nio.ByteBuffer;
import org.bouncycastle.crypto.bls.BLS12_381G1;
import org.bouncycastle.crypto.bls.BLS12_381G2Point;
import org.bouncycastle.crypto.bls.Fp2Element;
import org.bouncycastle.math.ec.ECPoint;

/** The bytes of EIP-2537. A point that is read lies on its curve, though maybe not in the subgroup. */
final class Encoding {
    static final int SCALAR_SIZE = 32;
    static final int FP_SIZE = 64;
    static final int G1_SIZE = 2 * FP_SIZE;
    static final int G2_SIZE = 4 * FP_SIZE;

    private Encoding() {}

    static ByteBuffer exactly(int size, byte[] input) {
        if (input.length != size) {
            throw new IllegalArgumentException("expected " + size + " bytes, found " + input.length);
        }
        return ByteBuffer.wrap(input);
    }

    static ByteBuffer oneOrMore(int size, byte[] input) {
        if (input.length == 0 || input.length % size != 0) {
            throw new IllegalArgumentException("expected a positive multiple of " + size + " bytes");
        }
        return ByteBuffer.wrap(input);
    }

    static byte[] readBytes(ByteBuffer in, int size) {
        byte[] bytes = new byte[size];
        in.get(bytes);
        return bytes;
    }

    /** Any 256-bit number: it need not be below the order. */
    static BigInteger readScalar(ByteBuffer in) {
        return new BigInteger(1, readBytes(in, SCALAR_SIZE));
    }

    static BigInteger readFp(ByteBuffer in) {
        BigInteger value = new BigInteger(1, readBytes(in, FP_SIZE));
        if (value.compareTo(BLS12_381G1.Q) >= 0) {
            throw new IllegalArgumentException("coordinate outside the field");
        }
        return value;
    }

    static Fp2Element readFp2(ByteBuffer in) {
        return Fp2Element.of(readFp(in), readFp(in));
    }

    static ECPoint readG1(ByteBuffer in) {
        BigInteger x = readFp(in);
        BigInteger y = readFp(in);
        if (x.signum() == 0 && y.signum() == 0) {
            return Groups.G1_CURVE.getInfinity();
        }
        // The library's own validation would also refuse points outside the subgroup, which addition accepts.
        if (y.pow(2)
                        .subtract(x.pow(3))
                        .subtract(Groups.G1_CURVE.getB().toBigInteger())
                        .mod(BLS12_381G1.Q)
                        .signum()
                != 0) {
            throw new IllegalArgumentException("point off the curve");
        }
        return Groups.G1_CURVE.createPoint(x, y);
    }

    static BLS12_381G2Point readG2(ByteBuffer in) {
        Fp2Element x = readFp2(in);
        Fp2Element y = readFp2(in);
        return x.isZero() && y.isZero() ? BLS12_381G2Point.INFINITY : BLS12_381G2Point.of(x, y);
    }

    static byte[] encode(ECPoint point) {
        if (point.isInfinity()) {
            return new byte[G1_SIZE];
        }
        ECPoint affine = point.normalize();
        return join(
                FP_SIZE, affine.getXCoord().toBigInteger(), affine.getYCoord().toBigInteger());
    }

    static byte[] encode(BLS12_381G2Point point) {
        if (point.isInfinity()) {
            return new byte[G2_SIZE];
        }
        return join(
                FP_SIZE,
                point.x().c0(),
                point.x().c1(),
                point.y().c0(),
                point.y().c1());
    }

    static byte[] join(int sizeOfEach, BigInteger... numbers) {
        ByteBuffer out = ByteBuffer.allocate(sizeOfEach * numbers.length);
        for (BigInteger number : numbers) {
            out.put(Bytes.padded(number, sizeOfEach));
        }
        return out.array();
    }
}
