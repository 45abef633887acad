package io.galata.ethereum.precompile;

import io.galata.ethereum.bytes.Bytes;
import io.galata.ethereum.fork.Fork;
import java.io.ByteArrayOutputStream;
import java.math.BigInteger;

/** Finds contracts and builds their input. */
public final class Calls {
    private Calls() {}

    public static Precompile contract(Fork fork, int number) {
        return Precompiles.at(fork).get(Precompiles.address(number));
    }

    /** Joins byte arrays as they are, and numbers as 32-byte words. */
    public static byte[] input(Object... parts) {
        ByteArrayOutputStream out = new ByteArrayOutputStream();
        for (Object part : parts) {
            out.writeBytes(part instanceof byte[] bytes ? bytes : Bytes.padded(new BigInteger(part.toString()), 32));
        }
        return out.toByteArray();
    }
}
