package io.galata.ethereum.evm;

import io.galata.ethereum.bytes.Bytes;
import org.jspecify.annotations.Nullable;

/** One running message. Frames are chained on the heap, so the depth of calls costs no Java stack. */
final class Frame {
    final Message message;
    final @Nullable Frame parent;
    final OperandStack stack = new OperandStack();
    final Memory memory = new Memory(this);

    Code code = Code.EMPTY;
    int pc;
    long gas;

    /** Where the journal goes back to if the message fails. */
    int mark;

    /** The interpreter next asks whether it is interrupted when the gas falls below this. */
    long pollBelow;

    /** Set when an instruction wants a message run. */
    @Nullable
    Message callee;

    /** Where the callee's output goes. */
    Memory.Range outputRange = Memory.Range.EMPTY;

    /** Set when the message has ended. */
    @Nullable
    Outcome outcome;

    private final Footprint footprint;
    private long held;
    private Bytes returnData = Bytes.EMPTY;

    Frame(Message message, @Nullable Frame parent, Footprint footprint) {
        this.message = message;
        this.parent = parent;

        this.footprint = footprint;
        this.gas = message.gas();
    }

    /** The amount is not negative. The gas is left below zero if it does not suffice, for a tracer to see. */
    void charge(long amount) {
        gas -= amount;
        if (gas < 0) {
            throw new HaltException(Status.OUT_OF_GAS);
        }
    }

    void requireWritable() {
        if (message.isStatic()) {
            throw new HaltException(Status.WRITE_IN_STATIC_CALL);
        }
    }

    /** Pops an offset and a length, and pays for the memory. */
    Memory.Range popRange() {
        return memory.pay(stack.popSaturated(), stack.popSaturated());
    }

    Bytes returnData() {
        return returnData;
    }

    void setReturnData(Bytes data) {
        hold((long) data.size() - returnData.size());
        returnData = data;
    }

    /** A copy that counts toward the footprint until the frame ends. */
    Bytes copyOf(Slice slice) {
        hold(slice.size());
        return slice.copy(slice.size());
    }

    void hold(long bytes) {
        held += bytes;
        footprint.hold(bytes);
    }

    void load(Code loaded) {
        code = loaded;
        footprint.running(loaded.size);
    }

    void release() {
        footprint.running(-code.size);
        footprint.release(held);
    }
}
