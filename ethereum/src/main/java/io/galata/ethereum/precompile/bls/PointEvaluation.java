package io.galata.ethereum.precompile.bls;

import io.galata.ethereum.bytes.Hash;
import io.galata.ethereum.bytes.Hex;
import java.math.BigInteger;
import java.nio.ByteBuffer;
import java.util.Arrays;
import org.bouncycastle.crypto.bls.BLS12_381G1;
import org.bouncycastle.crypto.bls.BLS12_381G2;
import org.bouncycastle.crypto.bls.BLS12_381G2Point;
import org.bouncycastle.crypto.bls.BLS12_381Pairing;
import org.bouncycastle.crypto.bls.BLS12_381Serialization;
import org.bouncycastle.crypto.bls.Fp12Element;
import org.bouncycastle.crypto.digests.SHA256Digest;
import org.bouncycastle.math.ec.ECPoint;

/** EIP-4844: checks a KZG proof that the polynomial behind a blob's commitment has the value y at z. */
public final class PointEvaluation {
    private static final int POINT_SIZE = 48;
    private static final int INPUT_SIZE = Hash.SIZE + 2 * Encoding.SCALAR_SIZE + 2 * POINT_SIZE;
    private static final byte HASH_VERSION = 1;
    private static final BigInteger ELEMENTS_PER_BLOB = BigInteger.valueOf(4096);

    private static final ECPoint G1 = BLS12_381G1.getGenerator(Groups.G1_CURVE);

    /** The secret τ of Ethereum's KZG ceremony times G2's generator: all that a verifier needs of the trusted setup. */
    private static final BLS12_381G2Point TAU = BLS12_381Serialization.decompressG2(
            Hex.decode(
                    "b5bfd7dd8cdeb128843bc287230af38926187075cbfbefa81009a2ce615ac53d2914e5870cb452d2afaaab24f3499f72"
                            + "185cbfee53492714734429b7b38608e23926c911cceceac9a36851477ba4c60b087041de621000edc98edada20c1def2"));

    private PointEvaluation() {}

    /** Takes versioned hash, z, y, commitment and proof. Anything false is an {@link IllegalArgumentException}. */
    public static byte[] verify(byte[] input) {
        ByteBuffer in = Encoding.exactly(INPUT_SIZE, input);
        byte[] hash = Encoding.readBytes(in, Hash.SIZE);
        BigInteger z = readElement(in);
        BigInteger y = readElement(in);
        byte[] commitment = Encoding.readBytes(in, POINT_SIZE);
        byte[] proof = Encoding.readBytes(in, POINT_SIZE);
        if (!Arrays.equals(hash, versionedHash(commitment))) {
            throw new IllegalArgumentException("the hash is not the commitment's");
        }
        if (!proves(decompress(proof), decompress(commitment), z, y)) {
            throw new IllegalArgumentException("the proof does not hold");
        }
        return Encoding.join(Encoding.SCALAR_SIZE, ELEMENTS_PER_BLOB, Groups.ORDER);
    }

    /** commitment - y = proof·(τ - z), with z moved to the left, where it multiplies in the cheaper group. */
    private static boolean proves(ECPoint proof, ECPoint commitment, BigInteger z, BigInteger y) {
        ECPoint left = commitment.subtract(G1.multiply(y)).add(proof.multiply(z));
        ECPoint[] ps = {left.negate(), proof};
        BLS12_381G2Point[] qs = {BLS12_381G2.getGenerator(), TAU};
        return BLS12_381Pairing.multiPair(ps, qs).equals(Fp12Element.ONE);
    }

    private static BigInteger readElement(ByteBuffer in) {
        BigInteger element = Encoding.readScalar(in);
        if (element.compareTo(Groups.ORDER) >= 0) {
            throw new IllegalArgumentException("z and y must be below the group's order");
        }
        return element;
    }

    private static ECPoint decompress(byte[] point) {
        return Groups.inG1(BLS12_381Serialization.decompressG1(point, Groups.G1_CURVE));
    }

    private static byte[] versionedHash(byte[] commitment) {
        SHA256Digest digest = new SHA256Digest();
        digest.update(commitment, 0, commitment.length);
        byte[] hash = new byte[Hash.SIZE];
        digest.doFinal(hash, 0);
        hash[0] = HASH_VERSION;
        return hash;
    }
}
