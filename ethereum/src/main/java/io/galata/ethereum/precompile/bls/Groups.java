package io.galata.ethereum.precompile.bls;

import java.math.BigInteger;
import org.bouncycastle.crypto.bls.BLS12_381G1;
import org.bouncycastle.crypto.bls.BLS12_381G2HashToCurve;
import org.bouncycastle.crypto.bls.BLS12_381G2Point;
import org.bouncycastle.crypto.bls.BLS12_381SubgroupCheck;
import org.bouncycastle.crypto.bls.Fp2Element;
import org.bouncycastle.crypto.hash2curve.impl.BLS12_381G1MapToCurve;
import org.bouncycastle.math.ec.ECAlgorithms;
import org.bouncycastle.math.ec.ECCurve;
import org.bouncycastle.math.ec.ECPoint;

/** G1 and G2, the subgroups of prime order: who belongs to them, and the maps into them of RFC 9380. */
final class Groups {
    static final ECCurve G1_CURVE = BLS12_381G1.createCurve();
    static final BigInteger ORDER = BLS12_381G1.ORDER;

    private static final BigInteger HALF = BigInteger.TWO.modInverse(ORDER);
    private static final BLS12_381G1MapToCurve G1_MAP = new BLS12_381G1MapToCurve(G1_CURVE);

    private Groups() {}

    static ECPoint inG1(ECPoint point) {
        if (!BLS12_381SubgroupCheck.isInG1Subgroup(point)) {
            throw new IllegalArgumentException("point outside G1");
        }
        return point;
    }

    static BLS12_381G2Point inG2(BLS12_381G2Point point) {
        if (!BLS12_381SubgroupCheck.isInG2Subgroup(point)) {
            throw new IllegalArgumentException("point outside G2");
        }
        return point;
    }

    static ECPoint mapToG1(BigInteger element) {
        try {
            return ECAlgorithms.referenceMultiply(G1_MAP.process(element), BLS12_381G1.H_EFF);
        } catch (ArithmeticException divisionByZero) {
            // A few elements land in the isogeny's kernel. Their image is infinity, which the library overlooks.
            return G1_CURVE.getInfinity();
        }
    }

    /**
     * The library offers this map only inside its hash, which adds the images of two elements. Given the same element
     * twice, it returns twice the image.
     */
    static BLS12_381G2Point mapToG2(Fp2Element element) {
        byte[] unused = {0};
        BLS12_381G2HashToCurve doubledMap = new BLS12_381G2HashToCurve(unused) {
            @Override
            public Fp2Element[] hashToField(byte[] message) {
                return new Fp2Element[] {element, element};
            }
        };
        return doubledMap.hashToCurve(unused).multiply(HALF);
    }
}
