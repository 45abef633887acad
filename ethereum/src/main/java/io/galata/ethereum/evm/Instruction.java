package io.galata.ethereum.evm;

import io.galata.ethereum.fork.Feature;
import io.galata.ethereum.fork.Fork;
import java.util.Arrays;
import org.jspecify.annotations.Nullable;

/**
 * What one byte of code means in one fork.
 *
 * @param n the number in the name of a PUSH, DUP, SWAP or LOG
 * @param needs how many words the stack must hold
 * @param grows by how many words the stack grows; may be negative
 * @param awaits the later fork that gives the byte a meaning; until then it acts as INVALID
 */
record Instruction(
        Opcode opcode,
        String name,
        int n,
        int needs,
        int grows,
        int gas,
        @Nullable Fork awaits) {
    private static final Instruction[][] TABLES =
            Arrays.stream(Fork.values()).map(Instruction::build).toArray(Instruction[][]::new);

    /** Indexed by the byte. */
    @SuppressWarnings("EnumOrdinal") // the tables were built in the same order
    static Instruction[] table(Fork fork) {
        return TABLES[fork.ordinal()];
    }

    /** Why an INVALID, or a byte that acts as one, halts. */
    HaltException invalid() {
        if (awaits == null) {
            return new HaltException(Status.INVALID_OPCODE, name);
        }
        return new HaltException(Status.INACTIVE_OPCODE, name + " needs the " + awaits.title() + " fork");
    }

    private static Instruction[] build(Fork fork) {
        Instruction[] table = new Instruction[256];
        Arrays.setAll(table, code -> new Instruction(Opcode.INVALID, "0x%02x".formatted(code), 0, 0, 0, 0, null));
        for (Opcode opcode : Opcode.values()) {
            switch (opcode) {
                case PUSH -> addFamily(table, opcode, fork, 1, 32);
                case DUP, SWAP -> addFamily(table, opcode, fork, 1, 16);
                case LOG -> addFamily(table, opcode, fork, 0, 4);
                default -> table[opcode.code] = single(opcode, fork);
            }
        }
        return table;
    }

    private static Instruction single(Opcode opcode, Fork fork) {
        boolean oldName = opcode == Opcode.PREVRANDAO && !fork.isAtLeast(Feature.PREVRANDAO.since());
        String name = oldName ? "DIFFICULTY" : opcode.name();
        return fork.isAtLeast(opcode.since())
                ? new Instruction(opcode, name, 0, opcode.takes, opcode.leaves - opcode.takes, opcode.price(fork), null)
                : new Instruction(Opcode.INVALID, name, 0, 0, 0, 0, opcode.since());
    }

    private static void addFamily(Instruction[] table, Opcode opcode, Fork fork, int first, int last) {
        for (int n = first; n <= last; n++) {
            int needs = opcode.takes + (opcode == Opcode.PUSH ? 0 : n);
            int topics = opcode == Opcode.LOG ? n : 0;
            int grows = opcode.leaves - opcode.takes - topics;
            int gas = opcode.price(fork) + topics * Gas.LOG_TOPIC;
            table[opcode.code + n - first] = new Instruction(opcode, opcode.name() + n, n, needs, grows, gas, null);
        }
    }
}
