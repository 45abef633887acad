package io.galata.ethereum.precompile;

import static io.galata.ethereum.precompile.Calls.input;
import static java.math.BigInteger.ONE;
import static org.assertj.core.api.Assertions.assertThat;

import io.galata.ethereum.bytes.Bytes;
import io.galata.ethereum.precompile.ModularPower.Pieces;
import io.galata.ethereum.work.Checkpoint;
import java.math.BigInteger;
import java.util.Random;
import java.util.concurrent.atomic.AtomicInteger;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class ModularPowerTest {
    /** With tiny pieces, small numbers take every path that huge ones do. */
    @Test
    void piecesGiveWhatTheWholeGives() {
        Random random = new Random(1);
        Pieces tiny = new Pieces(72, 128, 140 * Byte.SIZE);
        for (int i = 0; i < 500; i++) {
            BigInteger modulus = number(random, 500).max(ONE);
            BigInteger base = number(random, 1200);
            BigInteger exponent = number(random, 48);
            byte[] bytes = input(Bytes.padded(base, 151), Bytes.padded(exponent, 7));

            ModularPower power = new ModularPower(modulus, tiny, Checkpoint.NONE);
            assertThat(power.raise(power.residue(bytes, 0, 151), bytes, 151, bytes.length))
                    .as("%s ^ %s mod %s", base, exponent, modulus)
                    .isEqualTo(base.modPow(exponent, modulus));
        }
    }

    @ParameterizedTest
    @CsvSource({
        "32, 32, 32, false",
        "512, 512, 512, false",
        "100000, 1, 32, true",
        "8, 70000, 8, true",
        "2049, 1, 2049, true"
    })
    void onlyAnUnusualCallIsCutIntoPieces(int baseSize, int exponentSize, int modulusSize, boolean cut) {
        Random random = new Random(2);
        BigInteger base = new BigInteger(8 * baseSize, random);
        BigInteger exponent = new BigInteger(8 * exponentSize, random);
        BigInteger modulus = new BigInteger(8 * modulusSize, random).setBit(0).setBit(8 * modulusSize - 1);
        byte[] input = input(
                baseSize,
                exponentSize,
                modulusSize,
                Bytes.padded(base, baseSize),
                Bytes.padded(exponent, exponentSize),
                Bytes.padded(modulus, modulusSize));
        AtomicInteger passed = new AtomicInteger();

        assertThat(ModExp.EIP_2565.run(input, passed::incrementAndGet))
                .isEqualTo(Bytes.padded(base.modPow(exponent, modulus), modulusSize));
        assertThat(passed.get() > 0).isEqualTo(cut);
    }

    /** Often next to a power of two, where an estimated quotient is most likely to be off. */
    private static BigInteger number(Random random, int mostBits) {
        int bits = random.nextInt(mostBits);
        return random.nextBoolean()
                ? new BigInteger(bits, random)
                : ONE.shiftLeft(bits).add(BigInteger.valueOf(random.nextInt(3) - 1L));
    }
}
