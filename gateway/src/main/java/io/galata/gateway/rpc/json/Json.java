package io.galata.gateway.rpc.json;

import io.galata.ethereum.bytes.Bytes;
import java.math.BigInteger;
import java.util.function.Function;
import java.util.function.IntFunction;
import java.util.stream.IntStream;

/** A value that writes itself, so that no answer is built as a tree first. Writing may throw {@link RpcException}. */
@FunctionalInterface
public interface Json {
    Json NULL = out -> out.text(null);

    void writeTo(JsonOut out);

    static Json of(boolean value) {
        return out -> out.bool(value);
    }

    static Json text(String value) {
        return out -> out.text(value);
    }

    static Json quantity(long unsigned) {
        return out -> out.quantity(unsigned);
    }

    static Json quantity(BigInteger value) {
        return out -> out.quantity(value);
    }

    static Json data(Bytes value) {
        return out -> out.data(value);
    }

    static Json data(byte[] value) {
        return data(Bytes.of(value));
    }

    /** @param members writes each name and its value */
    static Json object(Json members) {
        return out -> out.object(members);
    }

    static <T> Json array(Iterable<T> items, Function<T, Json> view) {
        return out -> out.array(items, view);
    }

    /** The elements from 0 up to {@code size}. */
    static Json array(int size, IntFunction<Json> element) {
        return array(() -> IntStream.range(0, size).iterator(), element::apply);
    }

    static Json failure(RuntimeException failure) {
        return out -> {
            throw failure;
        };
    }
}
