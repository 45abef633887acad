package io.galata.ethereum.precompile.bls;

import static io.galata.ethereum.precompile.Calls.input;
import static io.galata.ethereum.precompile.bls.Encoding.encode;
import static io.galata.ethereum.precompile.bls.Groups.ORDER;
import static io.galata.ethereum.work.Checkpoint.NONE;
import static java.math.BigInteger.ONE;
import static java.math.BigInteger.TWO;
import static java.math.BigInteger.ZERO;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatIllegalArgumentException;

import java.math.BigInteger;
import java.util.Collections;
import java.util.List;
import org.bouncycastle.crypto.bls.BLS12_381G1;
import org.bouncycastle.crypto.bls.BLS12_381G2;
import org.bouncycastle.crypto.bls.BLS12_381G2Point;
import org.bouncycastle.math.ec.ECAlgorithms;
import org.bouncycastle.math.ec.ECPoint;
import org.junit.jupiter.api.Test;

/** The corners that the public vectors leave out, where a library made for signatures is least tried. */
class Bls12381Test {
    private static final ECPoint G1 = BLS12_381G1.getGenerator(Groups.G1_CURVE);
    private static final BLS12_381G2Point G2 = BLS12_381G2.getGenerator();
    private static final List<BigInteger> SCALARS = List.of(
            ZERO,
            ONE,
            ORDER.subtract(ONE),
            ORDER,
            ORDER.add(TWO),
            ONE.shiftLeft(256).subtract(ONE));

    @Test
    void termsMayRepeatCancelOrBeInfinity() {
        for (BigInteger a : SCALARS) {
            assertThat(Bls12381.msmG1(input(g1(ZERO), a, g1(ZERO), a), NONE)).isEqualTo(g1(ZERO));
            assertThat(Bls12381.msmG1(input(g1(ZERO), a, g1(ONE), a), NONE)).isEqualTo(g1(a));
            for (BigInteger b : SCALARS) {
                BigInteger sum = a.add(b).mod(ORDER);
                assertThat(Bls12381.msmG1(input(g1(ONE), a, g1(ONE), b), NONE)).isEqualTo(g1(sum));
                assertThat(Bls12381.msmG1(input(g1(ONE), a, g1(ONE), b, g1(ONE), 0), NONE))
                        .isEqualTo(g1(sum));
                assertThat(Bls12381.msmG2(input(encode(G2), a, encode(G2), b), NONE))
                        .isEqualTo(encode(G2.multiply(sum)));
            }
        }
    }

    @Test
    void aPointOfOrderThreeMayBeAddedButNotMultipliedOrPaired() {
        byte[] point = Encoding.join(Encoding.FP_SIZE, ZERO, TWO);
        assertThat(Bls12381.addG1(input(point, Bls12381.addG1(input(point, point)))))
                .isEqualTo(g1(ZERO));
        assertThatIllegalArgumentException().isThrownBy(() -> Bls12381.msmG1(input(point, 0), NONE));
        assertThatIllegalArgumentException().isThrownBy(() -> Bls12381.checkPairing(input(point, new byte[256]), NONE));
    }

    @Test
    void pairsCancelAcrossBatches() {
        byte[] many = input(Collections.nCopies(65, input(g1(ONE), encode(G2))).toArray());
        assertThat(Bls12381.checkPairing(input(many, g1(BigInteger.valueOf(-65)), encode(G2)), NONE))
                .isEqualTo(input(1));
        assertThat(Bls12381.checkPairing(input(many, g1(ONE.negate()), encode(G2)), NONE))
                .isEqualTo(input(0));
    }

    @Test
    void anElementInTheIsogenysKernelMapsToInfinity() {
        BigInteger element = new BigInteger(
                "b3f3f9519ff3ab349e4ffc214f99998a697b02358fcfe44830e29129f58d6f9154a23fd14dfa660a75d4aaec9b607c3", 16);
        assertThat(Bls12381.mapToG1(Encoding.join(Encoding.FP_SIZE, element))).isEqualTo(g1(ZERO));
    }

    private static byte[] g1(BigInteger scalar) {
        return encode(ECAlgorithms.referenceMultiply(G1, scalar));
    }
}
