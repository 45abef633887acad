package io.galata.ethereum.precompile.bls;

import static io.galata.ethereum.precompile.Calls.input;
import static io.galata.ethereum.precompile.bls.Groups.ORDER;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatIllegalArgumentException;

import java.math.BigInteger;
import java.security.MessageDigest;
import java.security.NoSuchAlgorithmException;
import org.bouncycastle.crypto.bls.BLS12_381G1;
import org.bouncycastle.crypto.bls.BLS12_381Serialization;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** A constant polynomial needs no setup: its commitment is the constant times the generator, its proof infinity. */
class PointEvaluationTest {
    private static final byte[] INFINITY = commitmentTo(0);

    @ParameterizedTest
    @CsvSource({"0,0", "5,0", "0,7", "5,7"})
    void aConstantHasItsValueEverywhereAndNoOther(int z, int y) throws Exception {
        assertThat(PointEvaluation.verify(claim(z, y, commitmentTo(y), INFINITY)))
                .isEqualTo(input(4096, ORDER));
        assertRefused(claim(z, y + 1, commitmentTo(y), INFINITY), "does not hold");
        assertRefused(claim(z, y, commitmentTo(y), commitmentTo(1)), "does not hold");
    }

    @Test
    void numbersMustBeReduced() throws Exception {
        assertRefused(claim(ORDER, 0, INFINITY, INFINITY), "below the group's order");
        assertRefused(claim(0, ORDER, INFINITY, INFINITY), "below the group's order");
    }

    @Test
    void theHashMustHaveVersionOne() throws Exception {
        byte[] claim = claim(0, 0, INFINITY, INFINITY);
        claim[0] = 2;
        assertRefused(claim, "not the commitment's");
    }

    /** Infinity with a sign or an x, no flag of compression, and the point (0, 2), which is outside G1. */
    @ParameterizedTest
    @CsvSource({"0xe0,0", "0xc0,1", "0xc1,0", "0x40,0", "0,0", "0x80,0"})
    void pointsMustBeCanonicalAndInG1(int first, byte last) throws Exception {
        byte[] point = input(new byte[] {(byte) first}, new byte[46], new byte[] {last});
        for (byte[] claim : new byte[][] {claim(0, 0, point, INFINITY), claim(0, 0, INFINITY, point)}) {
            assertThatIllegalArgumentException()
                    .isThrownBy(() -> PointEvaluation.verify(claim))
                    .withMessageNotContaining("does not hold");
        }
    }

    private static void assertRefused(byte[] claim, String reason) {
        assertThatIllegalArgumentException()
                .isThrownBy(() -> PointEvaluation.verify(claim))
                .withMessageContaining(reason);
    }

    private static byte[] claim(Number z, Number y, byte[] commitment, byte[] proof) throws NoSuchAlgorithmException {
        byte[] hash = MessageDigest.getInstance("SHA-256").digest(commitment);
        hash[0] = 1;
        return input(hash, z, y, commitment, proof);
    }

    private static byte[] commitmentTo(int constant) {
        return BLS12_381Serialization.compressG1(
                BLS12_381G1.getGenerator(Groups.G1_CURVE).multiply(BigInteger.valueOf(constant)));
    }
}
