package io.galata.ethereum.precompile;

import static io.galata.ethereum.precompile.Calls.contract;
import static io.galata.ethereum.precompile.Calls.input;
import static org.assertj.core.api.Assertions.assertThat;

import io.galata.ethereum.bytes.Hex;
import io.galata.ethereum.fork.Fork;
import java.math.BigInteger;
import java.util.Arrays;
import org.bouncycastle.asn1.x9.X9ECParameters;
import org.bouncycastle.crypto.ec.CustomNamedCurves;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class PrecompilesTest {
    @ParameterizedTest
    @CsvSource({
        "FRONTIER,4",
        "SPURIOUS_DRAGON,4",
        "BYZANTIUM,8",
        "PETERSBURG,8",
        "ISTANBUL,9",
        "SHANGHAI,9",
        "CANCUN,10",
        "PRAGUE,17",
        "OSAKA,18"
    })
    void eachForkHasItsContracts(Fork fork, int count) {
        assertThat(Precompiles.at(fork)).hasSize(count).isSameAs(Precompiles.at(fork));
    }

    @ParameterizedTest
    @CsvSource({
        "FRONTIER,2,0,60",
        "FRONTIER,2,33,84",
        "FRONTIER,3,32,720",
        "FRONTIER,4,1,18",
        "PETERSBURG,6,128,500",
        "PETERSBURG,7,96,40000",
        "PETERSBURG,8,384,260000",
        "ISTANBUL,8,383,79000",
        "ISTANBUL,5,0,0",
        "PRAGUE,5,0,200",
        "OSAKA,5,0,500",
        "PRAGUE,12,159,0",
        "PRAGUE,12,160000,6228000",
        "PRAGUE,14,288000,11790000"
    })
    void prices(Fork fork, int number, int size, long gas) {
        assertThat(contract(fork, number).gas(new byte[size])).isEqualTo(gas);
    }

    @ParameterizedTest
    @CsvSource({
        "2,0xba7816bf8f01cfea414140de5dae2223b00361a396177a9cb410ff61f20015ad",
        "3,0x0000000000000000000000008eb208f7e05d987a9b044a8e98c6b087f15a0bfc",
        "4,0x616263"
    })
    void hashesAndCopiesAbc(int number, String output) {
        assertThat(Hex.encode(contract(Fork.FRONTIER, number).run(new byte[] {'a', 'b', 'c'})))
                .isEqualTo(output);
    }

    /** With the key 1 and the nonce 1, r is the generator's x and s is the hash plus r. */
    @Test
    void recoveryTakesAHighSButOnlyAVOf27Or28() {
        X9ECParameters curve = CustomNamedCurves.getByName("secp256k1");
        BigInteger r = curve.getG().getXCoord().toBigInteger();
        BigInteger s = r.add(BigInteger.TEN);
        Precompile recover = contract(Fork.FRONTIER, 0x01);
        byte[] signer = input(new byte[12], Hex.decode("7e5f4552091a69125d5dfcb7b8c2659029395bdf"));

        assertThat(recover.run(input(10, 27, r, s))).isEqualTo(signer);
        assertThat(recover.run(input(10, 28, r, curve.getN().subtract(s), 99))).isEqualTo(signer);
        for (long v : new long[] {0, 1, 29, 256 + 27, (1L << 32) + 27}) {
            assertThat(recover.run(input(10, v, r, s))).isEmpty();
        }
        assertThat(recover.run(input(10, 27, r, 10)))
                .as("the key would be infinity")
                .isEmpty();
    }

    @Test
    void p256AnswersAnythingButAValidSignatureWithNothing() {
        X9ECParameters curve = CustomNamedCurves.getByName("secp256r1");
        BigInteger n = curve.getN();
        BigInteger x = curve.getG().getXCoord().toBigInteger();
        BigInteger y = curve.getG().getYCoord().toBigInteger();
        Precompile verify = contract(Fork.OSAKA, 0x100);

        assertThat(verify.run(input(0, x, x, x, y))).isEqualTo(input(1));
        assertThat(verify.run(input(n, x, n.subtract(x), x, y))).isEqualTo(input(1));
        assertThat(verify.run(input(0, x, x, x, y, new byte[1]))).isEmpty();
        assertThat(verify.run(input(1, x, x, x, y))).isEmpty();
        assertThat(verify.run(input(0, 0, x, x, y))).isEmpty();
        assertThat(verify.run(input(0, x, n, x, y))).isEmpty();
        assertThat(verify.run(input(1, x, 1, 0, 0))).as("the key is infinity").isEmpty();
        assertThat(verify.run(input(0, x, x, x, curve.getCurve().getField().getCharacteristic())))
                .isEmpty();
        assertThat(verify.run(input(n.subtract(x), x, 1, x, y)))
                .as("R is infinity")
                .isEmpty();
    }

    @Test
    void blake2fCountsRoundsUnsigned() {
        byte[] input = new byte[213];
        Arrays.fill(input, 0, 4, (byte) -1);
        assertThat(contract(Fork.ISTANBUL, 0x09).gas(input)).isEqualTo(0xffff_ffffL);
    }

    @ParameterizedTest
    @CsvSource({"BYZANTIUM,0", "BYZANTIUM,-1", "OSAKA,0", "OSAKA,1", "OSAKA,-1"})
    void inputOfAnyLengthHasAPriceAndAnAnswer(Fork fork, byte fill) {
        for (int size = 0; size <= 520; size++) {
            byte[] input = new byte[size];
            Arrays.fill(input, fill);
            for (Precompile contract : Precompiles.at(fork).values()) {
                long gas = contract.gas(input);
                assertThat(gas).isNotNegative();
                if (gas < 1_000_000) {
                    byte[] output = contract.run(input);
                    assertThat(output == null ? 0 : output.length).isLessThanOrEqualTo(Math.max(size, 256));
                }
            }
        }
    }
}
