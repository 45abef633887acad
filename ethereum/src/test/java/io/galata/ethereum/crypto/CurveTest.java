package io.galata.ethereum.crypto;

import static org.assertj.core.api.Assertions.assertThat;

import io.galata.ethereum.bytes.Bytes;
import io.galata.ethereum.bytes.Hash;
import java.math.BigInteger;
import java.util.Arrays;
import org.junit.jupiter.api.Test;

class CurveTest {
    private static final Hash MESSAGE = Keccak.hash(new byte[] {1});

    @Test
    void keyOneHasItsWellKnownAddress() {
        assertThat(PrivateKey.of(Bytes.padded(BigInteger.ONE, 32)).address())
                .hasToString("0x7e5f4552091a69125d5dfcb7b8c2659029395bdf");
    }

    @Test
    void theFallbackAgreesWithTheLibraryInUse() {
        Curve fallback = new JavaCurve();
        for (int i = 0; i < 20; i++) {
            byte[] secret = Keccak.hash(new byte[] {(byte) i}).array();
            Signature signature = PrivateKey.of(secret).sign(MESSAGE);

            assertThat(fallback.sign(MESSAGE, secret)).isEqualTo(Arrays.copyOf(signature.toBytes(), 64));
            assertThat(fallback.recover(MESSAGE, signature).orElseThrow())
                    .isEqualTo(fallback.publicKey(secret))
                    .isEqualTo(Curve.INSTANCE.publicKey(secret));
        }
    }

    @Test
    void aMalleatedSignatureRecoversButIsNotLow() {
        PrivateKey key = PrivateKey.of(MESSAGE.array());
        Signature low = key.sign(MESSAGE);
        Signature high = new Signature(low.r(), Curve.ORDER.subtract(low.s()), 1 - low.recoveryId());

        assertThat(low.hasLowS()).isTrue();
        assertThat(high.hasLowS()).isFalse();
        assertThat(high.recover(MESSAGE)).contains(key.address());
    }

    @Test
    void valuesThatAreNoSignatureRecoverNobody() {
        Signature offCurve = new Signature(BigInteger.valueOf(5), BigInteger.ONE, 0);

        assertThat(offCurve.recover(MESSAGE)).isEmpty();
        assertThat(new JavaCurve().recover(MESSAGE, offCurve)).isEmpty();
        assertThat(Signature.fromBytes(new byte[65]).recover(MESSAGE)).isEmpty();
        assertThat(new Signature(BigInteger.ONE, BigInteger.ONE, 27).recover(MESSAGE))
                .isEmpty();
    }
}
