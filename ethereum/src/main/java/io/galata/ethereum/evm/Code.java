package io.galata.ethereum.evm;

import com.github.benmanes.caffeine.cache.Cache;
import com.github.benmanes.caffeine.cache.Caffeine;
import io.galata.ethereum.bytes.Address;
import io.galata.ethereum.bytes.Bytes;
import io.galata.ethereum.bytes.Hash;
import io.galata.ethereum.crypto.Keccak;
import io.galata.ethereum.state.WorldState;
import io.galata.ethereum.work.Checkpoint;
import io.galata.ethereum.work.Slices;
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

    static final Code EMPTY = new Code(Slice.of(Bytes.EMPTY), Checkpoint.NONE);

    final byte[] padded;
    final int size;

    /** The account that it points to, if it has the form of an EIP-7702 delegation. */
    final @Nullable Address delegate;

    private final long[] jumpDestinations;

    Code(Slice bytes, Checkpoint checkpoint) {
        size = bytes.size();
        padded = new byte[size + PADDING];
        bytes.copyTo(0, padded, 0, size);
        delegate = Delegation.target(padded, size);
        jumpDestinations = new long[size / Long.SIZE + 1];
        int pc = markJumpDestinations(0);
        while (pc < size) {
            checkpoint.pass();
            pc = markJumpDestinations(pc);
        }
    }

    /** Does one slice of the code, and gives the next instruction's position. */
    private int markJumpDestinations(int from) {
        int end = from + Math.min(Slices.SIZE, size - from);
        int pc = from;
        for (; pc < end; pc++) {
            int opcode = padded[pc];
            if (opcode >= Opcode.PUSH.code) {
                // As signed bytes, PUSH1 to PUSH32 are the highest.
                pc += opcode - Opcode.PUSH0.code;
            } else if (opcode == Opcode.JUMPDEST.code) {
                jumpDestinations[pc >> 6] |= 1L << pc;
            }
        }
        return pc;
    }

    /** Code has one price whatever its size, so the checkpoint is passed whenever some has to be read. */
    static Code at(Address address, WorldState state, Checkpoint checkpoint) {
        Hash hash = state.codeHash(address);
        if (hash.equals(Keccak.EMPTY)) {
            return EMPTY;
        }
        Code code = CACHE.getIfPresent(hash);
        if (code == null) {
            code = new Code(Slice.of(state.code(address)), checkpoint);
            CACHE.put(hash, code);
            checkpoint.pass();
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
