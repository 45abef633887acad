package io.galata.ethereum.precompile;

import io.galata.ethereum.work.Checkpoint;
import java.util.function.ToLongFunction;
import java.util.function.UnaryOperator;
import org.jspecify.annotations.Nullable;

/** An operation at a price. Forks change the price and keep the operation. */
record Priced(ToLongFunction<byte[]> price, Operation operation) implements Precompile {
    interface Operation {
        /** The output. Invalid input is an {@link IllegalArgumentException}, as it is in the curve libraries. */
        byte[] run(byte[] input, Checkpoint checkpoint);
    }

    /** For an operation that is short whatever its input, and so passes no checkpoint. */
    static Precompile flat(long gas, UnaryOperator<byte[]> operation) {
        return new Priced(input -> gas, (input, checkpoint) -> operation.apply(input));
    }

    /** A started word counts as a whole one. */
    static Precompile perWord(long base, long each, Operation operation) {
        return new Priced(input -> base + each * ((input.length + Input.WORD - 1L) / Input.WORD), operation);
    }

    /** Only whole items of {@code size} bytes count. */
    static Precompile perItem(long base, long each, int size, Operation operation) {
        return new Priced(input -> base + each * (input.length / size), operation);
    }

    @Override
    public long gas(byte[] input) {
        return price.applyAsLong(input);
    }

    @Override
    public byte @Nullable [] run(byte[] input, Checkpoint checkpoint) {
        try {
            return operation.run(input, checkpoint);
        } catch (IllegalArgumentException invalidInput) {
            return null;
        }
    }
}
