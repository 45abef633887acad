package io.galata.ethereum.evm;

import com.github.benmanes.caffeine.cache.Cache;
import com.github.benmanes.caffeine.cache.Caffeine;
import io.galata.ethereum.bytes.Address;
import io.galata.ethereum.bytes.Bytes;
import io.galata.ethereum.bytes.Hash;
import io.galata.ethereum.crypto.Keccak;
import io.galata.ethereum.state.WorldState;
import org.jspecify.annotations.Nullable;

/** Bytecode with its jump destinations worked out. Immutable, and shared between threads. */
final class Code {
    /** Zeros after the end, so that a cut-off PUSH32 and the STOP after it need no bounds check of their own. */
    private static final int PADDING = 33;

    private static final long CACHE_BYTES = 64 << 20;
    private static final int CACHE_ENTRY_BYTES = 256;
    private static final Cache<Hash, Code> CACHE = Caffeine.newBuilder()
            .executor(Runnable::run)
            .maximumWeight(CACHE_BYTES)
            .<Hash, Code>weigher((hash, code) -> CACHE_ENTRY_BYTES + code.size + code.size / 8)
            .build();

    static final Code EMPTY = new Code(Slice.of(Bytes.EMPTY));

    final byte[] padded;
    final int size;

    /** The account that it points to, if it has the form of an EIP-7702 delegation. */
    final @Nullable Address delegate;

    private final long[] jumpDestinations;

    Code(Slice bytes) {
        size = bytes.size();
        padded = new byte[size + PADDING];
        bytes.copyTo(0, padded, 0, size);
        delegate = Delegation.target(padded, size);
        jumpDestinations = new long[size / Long.SIZE + 1];
        for (int pc = 0; pc < size; pc++) {
            int opcode = padded[pc];
            if (opcode >= Opcode.PUSH.code) {
                // As signed bytes, PUSH1 to PUSH32 are the highest.
                pc += opcode - Opcode.PUSH0.code;
            } else if (opcode == Opcode.JUMPDEST.code) {
                jumpDestinations[pc >> 6] |= 1L << pc;
            }
        }
    }

    static Code at(Address address, WorldState state) {
        Hash hash = state.codeHash(address);
        if (hash.equals(Keccak.EMPTY)) {
            return EMPTY;
        }
        Code code = CACHE.getIfPresent(hash);
        if (code == null) {
            code = new Code(Slice.of(state.code(address)));
            CACHE.put(hash, code);
        }
        return code;
    }

    boolean isJumpDestination(long pc) {
        return pc < size && (jumpDestinations[(int) (pc >> 6)] & (1L << pc)) != 0;
    }

    Slice view() {
        return new Slice(padded, 0, size);
    }
}
