package io.galata.ethereum.evm;

import io.galata.ethereum.bytes.Word;
import io.galata.ethereum.fork.Feature;
import io.galata.ethereum.fork.Rules;
import io.galata.ethereum.work.Checkpoint;

/** Runs a frame's code until it ends or wants a message run. The instructions that stay inside the frame are here. */
final class Interpreter {
    /** About a millisecond of work. */
    private static final long GAS_BETWEEN_POLLS = 100_000;

    /** Some hundred trie nodes. Each may have to come from the disk, and early forks charge almost nothing for it. */
    private static final long LOADED_BETWEEN_POLLS = 1 << 16;

    private final Instruction[] table;
    private final Rules rules;
    private final Substate substate;
    private final Tracer tracer;
    private final Checkpoint checkpoint;
    private final DataInstructions data;
    private final StateInstructions state;
    private final CallInstructions calls;
    private long loadedAtPoll;

    Interpreter(Rules rules, Environment environment, Substate substate, Tracer tracer, Checkpoint checkpoint) {
        this.table = Instruction.table(rules.fork());
        this.rules = rules;
        this.substate = substate;
        this.tracer = tracer;
        this.checkpoint = checkpoint;
        this.data = new DataInstructions(rules, environment, checkpoint);
        this.state = new StateInstructions(rules, substate, tracer, checkpoint);
        this.calls = new CallInstructions(rules, substate, state, data);
    }

    void run(Frame frame) {
        poll(frame);
        if (!tracer.wantsSteps()) {
            execute(frame, false);
            return;
        }
        while (frame.outcome == null && frame.callee == null) {
            long before = frame.gas;
            tracer.beforeStep(new Step(frame, table[frame.code.padded[frame.pc] & 0xff], substate.refund()));
            try {
                execute(frame, true);
            } finally {
                long cost = before - frame.gas;
                tracer.afterStep(cost < 0 ? Long.MAX_VALUE : cost);
            }
        }
    }

    private void execute(Frame frame, boolean oneStep) {
        byte[] code = frame.code.padded;
        OperandStack stack = frame.stack;
        do {
            Instruction instruction = table[code[frame.pc++] & 0xff];
            frame.gas -= instruction.gas();
            int size = stack.size();
            if (frame.gas < frame.pollBelow
                    || size < instruction.needs()
                    || size + instruction.grows() > stack.capacity()) {
                prepare(frame, instruction);
            }
            long[] s = stack.limbs;
            switch (instruction.opcode()) {
                case PUSH -> {
                    stack.push(code, frame.pc, instruction.n());
                    frame.pc += instruction.n();
                }
                case PUSH0 -> stack.push(0);
                case DUP -> stack.duplicate(instruction.n());
                case SWAP -> stack.swap(instruction.n());
                case POP -> stack.drop();
                case JUMP -> jump(frame, stack.popSaturated());
                case JUMPI -> jumpIf(frame, stack.popSaturated(), stack.popSaturated() != 0);
                case JUMPDEST -> {}
                case ADD -> Arithmetic.add(s, stack.drop());
                case SUB -> Arithmetic.subtract(s, stack.drop());
                case MUL -> Arithmetic.multiply(s, stack.drop());
                case EXP -> power(frame);
                case DIV -> Division.divide(s, stack.drop());
                case SDIV -> Division.signedDivide(s, stack.drop());
                case MOD -> Division.remainder(s, stack.drop());
                case SMOD -> Division.signedRemainder(s, stack.drop());
                case ADDMOD -> Division.addModulo(s, stack.dropTwo());
                case MULMOD -> Division.multiplyModulo(s, stack.dropTwo());
                case LT -> Logic.less(s, stack.drop());
                case GT -> Logic.greater(s, stack.drop());
                case SLT -> Logic.signedLess(s, stack.drop());
                case SGT -> Logic.signedGreater(s, stack.drop());
                case EQ -> Logic.equal(s, stack.drop());
                case ISZERO -> Logic.isZero(s, stack.top());
                case AND -> Logic.and(s, stack.drop());
                case OR -> Logic.or(s, stack.drop());
                case XOR -> Logic.xor(s, stack.drop());
                case NOT -> Logic.not(s, stack.top());
                case BYTE -> Logic.byteAt(s, stack.drop());
                case SIGNEXTEND -> Logic.signExtend(s, stack.drop());
                case SHL -> Logic.shiftLeft(s, stack.drop());
                case SHR -> Logic.shiftRight(s, stack.drop());
                case SAR -> Logic.signedShiftRight(s, stack.drop());
                case CLZ -> Logic.leadingZeros(s, stack.top());
                case MLOAD -> load(frame);
                case MSTORE -> store(frame);
                default -> {
                    delegate(frame, instruction);
                    if (frame.outcome != null || frame.callee != null) {
                        return;
                    }
                }
            }
        } while (!oneStep);
    }

    private void delegate(Frame frame, Instruction instruction) {
        switch (instruction.opcode()) {
            case SLOAD, SSTORE, TLOAD, TSTORE, LOG, SELFDESTRUCT -> state.execute(frame, instruction);
            case BALANCE, SELFBALANCE, EXTCODESIZE, EXTCODECOPY, EXTCODEHASH -> state.execute(frame, instruction);
            case CALL, CALLCODE, DELEGATECALL, STATICCALL, CREATE, CREATE2 -> calls.execute(frame, instruction);
            case STOP, RETURN, REVERT -> calls.execute(frame, instruction);
            default -> data.execute(frame, instruction);
        }
        substate.footprint.check();
        if (substate.state.loadedBytes() - loadedAtPoll > LOADED_BETWEEN_POLLS) {
            poll(frame);
        }
    }

    /** The rare cases before an instruction: it cannot run, the stack must grow, or it is time to poll. */
    private void prepare(Frame frame, Instruction instruction) {
        OperandStack stack = frame.stack;
        if (stack.size() < instruction.needs()) {
            throw new HaltException(Status.STACK_UNDERFLOW, instruction.name());
        }
        if (stack.size() + instruction.grows() > stack.capacity()) {
            if (stack.capacity() == rules.stackLimit()) {
                throw new HaltException(Status.STACK_OVERFLOW, instruction.name());
            }
            int capacity = Math.min(2 * stack.capacity(), rules.stackLimit());
            frame.hold((long) Word.SIZE * (capacity - stack.capacity()));
            stack.growTo(capacity);
        }
        if (frame.gas < 0) {
            throw new HaltException(Status.OUT_OF_GAS);
        }
        poll(frame);
    }

    /** The threshold is never below zero, so the same comparison finds a frame out of gas. */
    private void poll(Frame frame) {
        checkpoint.pass();
        loadedAtPoll = substate.state.loadedBytes();
        frame.pollBelow = Math.max(0, frame.gas - GAS_BETWEEN_POLLS);
    }

    private static void jumpIf(Frame frame, long destination, boolean condition) {
        if (condition) {
            jump(frame, destination);
        }
    }

    private static void jump(Frame frame, long destination) {
        if (!frame.code.isJumpDestination(destination)) {
            throw new HaltException(Status.INVALID_JUMP);
        }
        frame.pc = (int) destination;
    }

    private void power(Frame frame) {
        long[] s = frame.stack.limbs;
        int base = frame.stack.drop();
        long exponentBytes = (Limbs.bitLength(s, frame.stack.top()) + 7L) / 8;
        frame.charge(exponentBytes * (rules.has(Feature.DEARER_EXP) ? Gas.EXP_BYTE : Gas.EARLY_EXP_BYTE));
        Arithmetic.power(s, base);
    }

    private static void load(Frame frame) {
        int offset = frame.memory.reach(frame.stack.popSaturated(), Word.SIZE);
        frame.stack.push(frame.memory.upTo(offset + Word.SIZE), offset, Word.SIZE);
    }

    private static void store(Frame frame) {
        int offset = frame.memory.reach(frame.stack.popSaturated(), Word.SIZE);
        frame.stack.popTo(frame.memory.upTo(offset + Word.SIZE), offset);
    }
}
