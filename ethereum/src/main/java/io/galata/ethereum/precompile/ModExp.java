package io.galata.ethereum.precompile;

import static java.math.BigInteger.ONE;
import static java.math.BigInteger.ZERO;

import io.galata.ethereum.bytes.Bytes;
import io.galata.ethereum.work.Checkpoint;
import java.math.BigInteger;
import org.jspecify.annotations.Nullable;

/** Modular exponentiation under each of its prices. The input is three lengths, then base, exponent and modulus. */
enum ModExp implements Precompile {
    EIP_198 {
        @Override
        BigInteger price(Call call) {
            BigInteger x = call.width();
            BigInteger complexity = x.pow(2);
            if (x.compareTo(big(1024)) > 0) {
                complexity = complexity.shiftRight(4).add(x.multiply(big(480))).subtract(big(199_680));
            } else if (x.compareTo(big(64)) > 0) {
                complexity = complexity.shiftRight(2).add(x.multiply(big(96))).subtract(big(3072));
            }
            return complexity.multiply(call.iterations(8)).divide(big(20));
        }
    },

    EIP_2565 {
        @Override
        BigInteger price(Call call) {
            BigInteger complexity = call.limbs().pow(2);
            return complexity.multiply(call.iterations(8)).divide(big(3)).max(big(200));
        }
    },

    /** Comes with EIP-7823, which limits every operand to 1024 bytes. */
    EIP_7883 {
        @Override
        BigInteger price(Call call) {
            BigInteger complexity =
                    call.width().compareTo(big(32)) > 0 ? call.limbs().pow(2).shiftLeft(1) : big(16);
            return complexity.multiply(call.iterations(16)).max(big(500));
        }

        @Override
        boolean allows(Call call) {
            return call.width().max(call.exponentSize).compareTo(big(1024)) <= 0;
        }
    };

    private static final int HEADER = 3 * Input.WORD;

    // Before Osaka only gas limits the operands, and where gas is free it would buy gigabytes.
    // A call that passes either bound costs over three billion gas, and fails as if it had run out.
    static final int MAX_MODULUS_SIZE = 1 << 20;
    static final int MAX_MODULUS_OFFSET = 1 << 27;

    abstract BigInteger price(Call call);

    boolean allows(Call call) {
        return call.modulusSize.compareTo(big(MAX_MODULUS_SIZE)) <= 0;
    }

    @Override
    public long gas(byte[] input) {
        return saturated(price(new Call(input)));
    }

    @Override
    public byte @Nullable [] run(byte[] input, Checkpoint checkpoint) {
        Call call = new Call(input);
        if (!allows(call)) {
            return null;
        }
        int size = call.modulusSize.intValueExact();
        BigInteger modulus = Input.number(input, call.modulusOffset(), size);
        if (modulus.signum() == 0) {
            return new byte[size];
        }
        if (call.modulusOffset() > MAX_MODULUS_OFFSET) {
            return null;
        }
        // The modulus starts inside the input, so base and exponent lie wholly inside it.
        int exponentAt = (int) call.exponentOffset();
        ModularPower power = new ModularPower(modulus, ModularPower.Pieces.USUAL, checkpoint);
        BigInteger base = power.residue(input, HEADER, exponentAt);
        return Bytes.padded(power.raise(base, input, exponentAt, (int) call.modulusOffset()), size);
    }

    private static BigInteger big(int value) {
        return BigInteger.valueOf(value);
    }

    private static long saturated(BigInteger value) {
        return value.bitLength() < Long.SIZE ? value.longValue() : Long.MAX_VALUE;
    }

    /** The sizes that a call claims, in bytes. Each may be any 256-bit number. */
    private static final class Call {
        final byte[] input;
        final BigInteger baseSize;
        final BigInteger exponentSize;
        final BigInteger modulusSize;

        Call(byte[] input) {
            this.input = input;
            baseSize = Input.word(input, 0);
            exponentSize = Input.word(input, 1);
            modulusSize = Input.word(input, 2);
        }

        long exponentOffset() {
            return saturated(baseSize.add(big(HEADER)));
        }

        long modulusOffset() {
            return saturated(baseSize.add(exponentSize).add(big(HEADER)));
        }

        BigInteger width() {
            return baseSize.max(modulusSize);
        }

        BigInteger limbs() {
            return width().add(big(7)).shiftRight(3);
        }

        /** Estimates the squarings from the exponent's first word and the number of bytes after it. */
        BigInteger iterations(int perTailByte) {
            BigInteger tailSize = exponentSize.subtract(big(Input.WORD)).max(ZERO);
            BigInteger head = Input.number(
                    input, exponentOffset(), exponentSize.subtract(tailSize).intValueExact());
            return tailSize.multiply(big(perTailByte))
                    .add(big(Math.max(head.bitLength() - 1, 0)))
                    .max(ONE);
        }
    }
}
