package io.galata.ethereum.precompile.bn254;

import static io.galata.ethereum.precompile.Calls.input;
import static io.galata.ethereum.work.Checkpoint.NONE;
import static java.math.BigInteger.ONE;
import static java.math.BigInteger.TWO;
import static java.math.BigInteger.ZERO;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatIllegalArgumentException;

import java.math.BigInteger;
import java.util.List;
import java.util.Random;
import net.jqwik.api.Arbitraries;
import net.jqwik.api.Arbitrary;
import net.jqwik.api.Example;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import net.jqwik.api.Provide;
import net.jqwik.api.Tuple;
import org.bouncycastle.math.ec.ECAlgorithms;
import org.bouncycastle.math.ec.ECCurve;
import org.bouncycastle.math.ec.ECPoint;

class Bn254Test {
    private static final BigInteger P = Fp.P;
    private static final BigInteger ORDER =
            new BigInteger("21888242871839275222246405745257275088548364400416034343698204186575808495617");
    private static final ECPoint G1 = new ECCurve.Fp(P, ZERO, BigInteger.valueOf(3), ORDER, ONE).createPoint(ONE, TWO);
    private static final Point<Fp2> G2 = new Point<>(
            fp2(
                    "10857046999023057135944570762232829481370756359578518086990519993285655852781",
                    "11559732032986387107991004021392285783925812861821192530917403151452391805634"),
            fp2(
                    "8495653923123431417604973247489272438418190587263600148770280649306958101930",
                    "4082367875863433681332203403145435568316851327593401208105741076214120093531"),
            Fp2.ONE);

    /** Uniform ones, and those whose Montgomery form has runs of ones or zeros that carry across limbs. */
    @Provide
    Arbitrary<BigInteger> elements() {
        BigInteger outOfForm = ONE.shiftLeft(255).modInverse(P);
        Arbitrary<BigInteger> edges = Arbitraries.integers()
                .between(0, 253)
                .map(ONE::shiftLeft)
                .flatMap(bit -> Arbitraries.of(bit, bit.subtract(ONE), P.subtract(bit)))
                .map(form -> form.multiply(outOfForm).mod(P));
        return Arbitraries.oneOf(edges, scalars().map(scalar -> scalar.mod(P)));
    }

    @Provide
    Arbitrary<BigInteger> scalars() {
        return Arbitraries.frequencyOf(
                Tuple.of(3, Arbitraries.longs().map(seed -> new BigInteger(256, new Random(seed)))),
                Tuple.of(
                        1,
                        Arbitraries.integers()
                                .between(0, 6)
                                .map(BigInteger::valueOf)
                                .flatMap(small -> Arbitraries.of(small, ORDER.add(small), ORDER.subtract(small)))));
    }

    @Property(seed = "1", tries = 5000)
    void theFieldAgreesWithBigInteger(@ForAll("elements") BigInteger a, @ForAll("elements") BigInteger b) {
        assertThat(Fp.of(a).toBigInteger()).isEqualTo(a);
        assertThat(Fp.of(a).plus(Fp.of(b))).isEqualTo(Fp.of(a.add(b).mod(P)));
        assertThat(Fp.of(a).minus(Fp.of(b))).isEqualTo(Fp.of(a.subtract(b).mod(P)));
        assertThat(Fp.of(a).times(Fp.of(b))).isEqualTo(Fp.of(a.multiply(b).mod(P)));
    }

    @Property(seed = "2", tries = 100)
    void g1AgreesWithBouncyCastlesGenericCurve(@ForAll("scalars") BigInteger a, @ForAll("scalars") BigInteger b) {
        assertThat(Bn254.multiply(input(g1(a), b))).isEqualTo(g1(a.multiply(b).mod(ORDER)));
        assertThat(Bn254.add(input(g1(a), g1(b)))).isEqualTo(g1(a.add(b)));
        assertThat(Bn254.add(input(g1(a), g1(a)))).isEqualTo(g1(a.add(a)));
        assertThat(Bn254.add(input(g1(a), g1(a.negate())))).isEqualTo(new byte[64]);
    }

    @Property(seed = "3", tries = 25)
    void thePairingIsBilinearAndNotTrivial(@ForAll("scalars") BigInteger a, @ForAll("scalars") BigInteger b) {
        BigInteger minusProduct = a.multiply(b).negate().mod(ORDER);
        byte[] first = input(g1(a), encode(G2.times(b)));
        assertThat(Bn254.checkPairing(input(first, g1(minusProduct), encode(G2)), NONE))
                .isEqualTo(input(1));
        assertThat(Bn254.checkPairing(input(first, g1(minusProduct.add(ONE)), encode(G2)), NONE))
                .isEqualTo(input(0));
    }

    @Example
    void pointsOffTheCurveAndUnreducedCoordinatesAreRefused() {
        assertThatIllegalArgumentException().isThrownBy(() -> Bn254.add(input(1, 3)));
        assertThatIllegalArgumentException().isThrownBy(() -> Bn254.add(input(1, P.add(TWO))));
        assertThatIllegalArgumentException().isThrownBy(() -> Bn254.multiply(input(P, 0, 0)));
        assertThatIllegalArgumentException().isThrownBy(() -> Bn254.checkPairing(input(0, 0, 0, 1, 0, 2), NONE));
        assertThatIllegalArgumentException().isThrownBy(() -> Bn254.checkPairing(input(1, 3, 0, 0, 0, 0), NONE));
        assertThatIllegalArgumentException().isThrownBy(() -> Bn254.checkPairing(new byte[191], NONE));
    }

    @Example
    void pointsOfTheTwistOutsideG2AreRefusedEvenBesideInfinity() {
        Point<Fp2> outside = pointOfTheTwist();
        BigInteger cofactor = P.add(P).subtract(ORDER);
        Point<Fp2> smallOrder = affine(outside.times(ORDER.multiply(cofactor).divide(BigInteger.valueOf(10_069))));
        for (Point<Fp2> point : List.of(outside, smallOrder, smallOrder.plus(G2))) {
            assertThatIllegalArgumentException()
                    .isThrownBy(() -> Bn254.checkPairing(input(0, 0, encode(point)), NONE))
                    .withMessage("point outside G2");
        }
        assertThat(Bn254.checkPairing(input(0, 0, encode(outside.times(cofactor))), NONE))
                .isEqualTo(input(1));
    }

    /** The first x = 1, 2, 3... that has a y. The root is found as p = 3 mod 4 allows. */
    private static Point<Fp2> pointOfTheTwist() {
        for (Fp2 x = Fp2.ONE; ; x = x.plus(Fp2.ONE)) {
            Fp2 square = x.squared().times(x).plus(Fp2.XI.inverse().thrice());
            Fp2 factor = square.pow(P.shiftRight(1)).plus(Fp2.ONE).pow(P.shiftRight(1));
            Fp2 y = square.pow(P.add(ONE).shiftRight(2)).times(factor);
            if (y.squared().equals(square)) {
                return new Point<>(x, y, Fp2.ONE);
            }
        }
    }

    private static byte[] g1(BigInteger scalar) {
        ECPoint point = ECAlgorithms.referenceMultiply(G1, scalar).normalize();
        return point.isInfinity()
                ? new byte[64]
                : input(point.getXCoord().getEncoded(), point.getYCoord().getEncoded());
    }

    private static byte[] encode(Point<Fp2> point) {
        return point.isInfinity()
                ? new byte[128]
                : input(encode(affine(point).x()), encode(affine(point).y()));
    }

    private static byte[] encode(Fp2 element) {
        return input(element.im().toBigInteger(), element.re().toBigInteger());
    }

    private static Point<Fp2> affine(Point<Fp2> point) {
        Fp2 scale = point.z().inverse();
        return new Point<>(
                point.x().times(scale.squared()),
                point.y().times(scale.squared()).times(scale),
                Fp2.ONE);
    }

    private static Fp2 fp2(String re, String im) {
        return new Fp2(Fp.of(new BigInteger(re)), Fp.of(new BigInteger(im)));
    }
}
