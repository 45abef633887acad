package io.galata.ethereum.evm;

import io.galata.ethereum.bytes.Bytes;
import io.galata.ethereum.bytes.Word;

/** The machine just before an instruction. It is a view, valid only while a {@link Tracer} is being shown it. */
public final class Step {
    private final Frame frame;
    private final Instruction instruction;
    private final long refund;

    Step(Frame frame, Instruction instruction, long refund) {
        this.frame = frame;
        this.instruction = instruction;
        this.refund = refund;
    }

    public Message message() {
        return frame.message;
    }

    public int pc() {
        return frame.pc;
    }

    /** Such as PUSH1; the byte in hex if no fork has it. */
    public String opcode() {
        return instruction.name();
    }

    public long gas() {
        return frame.gas;
    }

    public long refund() {
        return refund;
    }

    public int stackSize() {
        return frame.stack.size();
    }

    /** Zero is the top. */
    public Word stack(int depth) {
        return frame.stack.peek(depth);
    }

    public Slice memory() {
        return frame.memory.view(new Memory.Range(0, frame.memory.size()));
    }

    public Bytes returnData() {
        return frame.returnData();
    }
}
