package io.galata.ethereum.evm;

import io.galata.ethereum.bytes.Address;
import io.galata.ethereum.bytes.Bytes;
import io.galata.ethereum.state.WorldState;
import io.galata.ethereum.work.Checkpoint;
import java.nio.ByteBuffer;
import java.util.Arrays;
import org.jspecify.annotations.Nullable;

/** The code by which an account points to the code of another (EIP-7702). */
public final class Delegation {
    private static final byte[] PREFIX = {(byte) 0xef, 0x01, 0x00};
    private static final int SIZE = PREFIX.length + Address.SIZE;

    private Delegation() {}

    /** The zero address stands for no code. */
    public static Bytes codeFor(Address delegate) {
        return delegate.equals(Address.ZERO)
                ? Bytes.EMPTY
                : Bytes.of(ByteBuffer.allocate(SIZE)
                        .put(PREFIX)
                        .put(delegate.array())
                        .array());
    }

    public static boolean isAt(Address address, WorldState state) {
        return Code.at(address, state, Checkpoint.NONE).delegate != null;
    }

    static @Nullable Address target(byte[] code, int size) {
        return size == SIZE && Arrays.equals(code, 0, PREFIX.length, PREFIX, 0, PREFIX.length)
                ? Address.of(Arrays.copyOfRange(code, PREFIX.length, SIZE))
                : null;
    }
}
