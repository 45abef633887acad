package io.galata.ethereum.evm;

import static java.math.BigInteger.ONE;
import static java.math.BigInteger.ZERO;
import static org.assertj.core.api.Assertions.assertThat;

import io.galata.ethereum.bytes.Bytes;
import io.galata.ethereum.bytes.Word;
import java.math.BigInteger;
import java.util.List;
import java.util.function.ObjIntConsumer;
import net.jqwik.api.Arbitraries;
import net.jqwik.api.Arbitrary;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import net.jqwik.api.Provide;
import net.jqwik.api.constraints.IntRange;

/** Every operation on limbs, against {@link BigInteger}. */
class WordArithmeticTest {
    private static final BigInteger MODULUS = ONE.shiftLeft(256);

    /** Of every length, and rich in the digits at which carries and guessed quotients go wrong. */
    @Provide
    Arbitrary<BigInteger> words() {
        Arbitrary<Integer> digits = Arbitraries.oneOf(
                Arbitraries.of(0, 1, -1, -2, Integer.MIN_VALUE, Integer.MAX_VALUE),
                Arbitraries.randomValue(random -> random.nextInt()));
        return Arbitraries.of(0, 1, 2, 3, 4, 5, 6, 7, 8, 8, 8, 8)
                .flatMap(size -> digits.list().ofSize(size))
                .map(WordArithmeticTest::join);
    }

    @Provide
    Arbitrary<BigInteger> distances() {
        return Arbitraries.oneOf(Arbitraries.randomValue(random -> BigInteger.valueOf(random.nextInt(260))), words());
    }

    @Property(seed = "1", tries = 10_000)
    void sumsAndProducts(@ForAll("words") BigInteger a, @ForAll("words") BigInteger b) {
        check(Arithmetic::add, a.add(b), a, b);
        check(Arithmetic::subtract, a.subtract(b), a, b);
        check(Arithmetic::multiply, a.multiply(b), a, b);
        check(Arithmetic::power, a.modPow(b, MODULUS), a, b);
    }

    @Property(seed = "2", tries = 20_000)
    void quotientsAndRemainders(@ForAll("words") BigInteger a, @ForAll("words") BigInteger b) {
        boolean byZero = b.signum() == 0;
        check(Division::divide, byZero ? ZERO : a.divide(b), a, b);
        check(Division::remainder, byZero ? ZERO : a.mod(b), a, b);
        check(Division::signedDivide, byZero ? ZERO : signed(a, 256).divide(signed(b, 256)), a, b);
        check(Division::signedRemainder, byZero ? ZERO : signed(a, 256).remainder(signed(b, 256)), a, b);
    }

    @Property(seed = "3", tries = 20_000)
    void modularSumsAndProducts(
            @ForAll("words") BigInteger a, @ForAll("words") BigInteger b, @ForAll("words") BigInteger m) {
        check(Division::addModulo, m.signum() == 0 ? ZERO : a.add(b).mod(m), a, b, m);
        check(Division::multiplyModulo, m.signum() == 0 ? ZERO : a.multiply(b).mod(m), a, b, m);
    }

    @Property(seed = "4", tries = 5000)
    void comparisonsAndBits(@ForAll("words") BigInteger a, @ForAll("words") BigInteger b) {
        int signedOrder = signed(a, 256).compareTo(signed(b, 256));
        check(Logic::less, bit(a.compareTo(b) < 0), a, b);
        check(Logic::greater, bit(a.compareTo(b) > 0), a, b);
        check(Logic::signedLess, bit(signedOrder < 0), a, b);
        check(Logic::signedGreater, bit(signedOrder > 0), a, b);
        check(Logic::equal, bit(a.equals(b)), a, b);
        check(Logic::equal, ONE, a, a);
        check(Logic::isZero, bit(a.signum() == 0), a);
        check(Logic::and, a.and(b), a, b);
        check(Logic::or, a.or(b), a, b);
        check(Logic::xor, a.xor(b), a, b);
        check(Logic::not, a.not(), a);
        check(Logic::leadingZeros, BigInteger.valueOf(256 - a.bitLength()), a);
        assertThat(Integer.signum(Word.of(a).compareTo(Word.of(b)))).isEqualTo(a.compareTo(b));
    }

    @Property(seed = "5", tries = 10_000)
    void shiftsAndBytes(@ForAll("distances") BigInteger distance, @ForAll("words") BigInteger value) {
        int n = distance.min(BigInteger.valueOf(300)).intValue();
        check(Logic::shiftLeft, value.shiftLeft(n), distance, value);
        check(Logic::shiftRight, value.shiftRight(n), distance, value);
        check(Logic::signedShiftRight, signed(value, 256).shiftRight(n), distance, value);
        check(Logic::byteAt, value.shiftRight(8 * (31 - n)).and(BigInteger.valueOf(0xff)), distance, value);
        check(Logic::signExtend, signed(value, 8 * (n + 1)), distance, value);
    }

    @Property(seed = "6")
    void bytesOfAnyLengthBecomeAWord(
            @ForAll("words") BigInteger value, @ForAll @IntRange(min = 1, max = 32) int length) {
        byte[] bytes = Bytes.padded(value, Word.SIZE);
        OperandStack stack = new OperandStack();
        stack.open(1);
        stack.push(bytes, 0, length);
        assertThat(stack.pop().toBigInteger()).isEqualTo(new BigInteger(1, bytes, 0, length));
    }

    private static void check(ObjIntConsumer<long[]> operation, BigInteger expected, BigInteger... operands) {
        OperandStack stack = new OperandStack();
        stack.open(operands.length);
        for (int i = operands.length - 1; i >= 0; i--) {
            stack.push(operands[i]);
        }
        operation.accept(stack.limbs, stack.top());
        assertThat(stack.peek(operands.length - 1).toBigInteger()).isEqualTo(expected.mod(MODULUS));
    }

    /** The low bits, read as two's complement. */
    private static BigInteger signed(BigInteger value, int bits) {
        BigInteger low = value.mod(ONE.shiftLeft(bits));
        return low.testBit(bits - 1) ? low.subtract(ONE.shiftLeft(bits)) : low;
    }

    private static BigInteger bit(boolean value) {
        return value ? ONE : ZERO;
    }

    private static BigInteger join(List<Integer> digits) {
        BigInteger value = ZERO;
        for (int digit : digits) {
            value = value.shiftLeft(32).or(BigInteger.valueOf(Integer.toUnsignedLong(digit)));
        }
        return value;
    }
}
