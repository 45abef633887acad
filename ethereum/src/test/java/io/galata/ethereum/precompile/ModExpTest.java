package io.galata.ethereum.precompile;

import static io.galata.ethereum.precompile.Calls.input;
import static org.assertj.core.api.Assertions.assertThat;

import java.math.BigInteger;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;

class ModExpTest {
    private static final BigInteger HUGE = BigInteger.ONE.shiftLeft(256).subtract(BigInteger.ONE);

    @ParameterizedTest
    @EnumSource
    void aModulusThatIsCutShortEndsInZeros(ModExp rules) {
        assertThat(rules.run(input(1, 1, 2, new byte[] {3, 6, 1}))).containsExactly(0, 729 % 256);
    }

    @ParameterizedTest
    @EnumSource
    void zerosAndOnes(ModExp rules) {
        assertThat(rules.run(input(0, 0, 1, new byte[] {7}))).as("0^0").containsExactly(1);
        assertThat(rules.run(input(0, 0, 1, new byte[] {1}))).as("mod 1").containsExactly(0);
        assertThat(rules.run(input(1, 1, 2, new byte[] {3, 6}))).as("mod 0").containsExactly(0, 0);
    }

    @ParameterizedTest
    @EnumSource
    void pricesSaturate(ModExp rules) {
        assertThat(rules.gas(input(HUGE, 0, 0))).isEqualTo(Long.MAX_VALUE);
        assertThat(rules.gas(input(1, HUGE, 1))).isEqualTo(Long.MAX_VALUE);
        assertThat(rules.gas(input(HUGE, HUGE, HUGE))).isEqualTo(Long.MAX_VALUE);
        assertThat(rules.run(input(HUGE, HUGE, HUGE))).isNull();
    }

    @Test
    void aHugeExponentIsCheapWithoutBaseAndModulusUntilOsaka() {
        byte[] input = input(0, HUGE, 0);
        assertThat(ModExp.EIP_198.gas(input)).isZero();
        assertThat(ModExp.EIP_2565.gas(input)).isEqualTo(200);
        assertThat(ModExp.EIP_2565.run(input)).isEmpty();
        assertThat(ModExp.EIP_7883.run(input)).isNull();
    }

    @Test
    void operandsThatAreOnlyClaimedAreNotAllocated() {
        assertThat(ModExp.EIP_2565.run(input(1L << 30, 1L << 40, 1, 5))).containsExactly(0);
    }

    @Test
    void osakaLimitsEachOperand() {
        assertThat(ModExp.EIP_7883.run(input(1024, 1024, 1024))).hasSize(1024);
        assertThat(ModExp.EIP_7883.run(input(1025, 0, 0))).isNull();
        assertThat(ModExp.EIP_7883.run(input(0, 1025, 0))).isNull();
        assertThat(ModExp.EIP_7883.run(input(0, 0, 1025))).isNull();
    }

    @ParameterizedTest
    @EnumSource(names = {"EIP_198", "EIP_2565"})
    void earlierForksLimitTheModulusFarBeyondAnyPublicBlock(ModExp rules) {
        assertThat(rules.run(input(0, 0, ModExp.MAX_MODULUS_SIZE))).hasSize(ModExp.MAX_MODULUS_SIZE);
        assertThat(rules.run(input(0, 0, ModExp.MAX_MODULUS_SIZE + 1))).isNull();
        assertThat(rules.gas(input(0, 0, ModExp.MAX_MODULUS_SIZE + 1))).isGreaterThan(3_000_000_000L);
    }
}
