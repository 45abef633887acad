package io.galata.ethereum.evm;

import io.galata.ethereum.bytes.Bytes;
import io.galata.ethereum.bytes.Hash;
import io.galata.ethereum.bytes.Word;
import io.galata.ethereum.crypto.Keccak;
import io.galata.ethereum.evm.Memory.Range;
import io.galata.ethereum.fork.Rules;
import io.galata.ethereum.work.Checkpoint;
import java.util.List;

/** The instructions that read the message, the transaction or the block, or work on ranges of memory. */
final class DataInstructions {
    private static final int KNOWN_BLOCK_HASHES = 256;

    private final Rules rules;
    private final Environment environment;
    private final Checkpoint checkpoint;

    DataInstructions(Rules rules, Environment environment, Checkpoint checkpoint) {
        this.rules = rules;
        this.environment = environment;
        this.checkpoint = checkpoint;
    }

    void execute(Frame frame, Instruction instruction) {
        OperandStack stack = frame.stack;
        Message message = frame.message;
        switch (instruction.opcode()) {
            case ADDRESS -> stack.push(message.target());
            case CALLER -> stack.push(message.caller());
            case CALLVALUE -> stack.push(message.value());
            case CALLDATALOAD -> loadCallData(frame);
            case CALLDATASIZE -> stack.push(callData(message).size());
            case CALLDATACOPY -> copy(frame, callData(message));
            case CODESIZE -> stack.push(frame.code.size);
            case CODECOPY -> copy(frame, frame.code.view());
            case RETURNDATASIZE -> stack.push(frame.returnData().size());
            case RETURNDATACOPY -> copyReturnData(frame);
            case PC -> stack.push(frame.pc - 1L);
            case GAS -> stack.push(frame.gas);
            case MSIZE -> stack.push(frame.memory.size());
            case MSTORE8 -> storeByte(frame);
            case MCOPY -> move(frame);
            case KECCAK256 -> stack.push(hash(frame, frame.popRange()));
            case ORIGIN -> stack.push(environment.origin());
            case GASPRICE -> stack.push(environment.gasPrice());
            case BLOBHASH -> stack.push(blobHash(stack.popSaturated()));
            case BLOCKHASH -> stack.push(blockHash(stack.popSaturated()));
            case COINBASE -> stack.push(environment.coinbase());
            case TIMESTAMP -> stack.push(environment.timestamp());
            case NUMBER -> stack.push(environment.number());
            case PREVRANDAO -> stack.push(environment.randomness());
            case GASLIMIT -> stack.push(environment.gasLimit());
            case CHAINID -> stack.push(rules.chainId());
            case BASEFEE -> stack.push(environment.baseFee());
            case BLOBBASEFEE -> stack.push(environment.blobBaseFee());
            default -> throw instruction.invalid();
        }
    }

    /** Pops a place in memory, an offset into the source and a length, and copies. */
    static void copy(Frame frame, Slice source) {
        long to = frame.stack.popSaturated();
        long from = frame.stack.popSaturated();
        Range range = frame.memory.pay(to, frame.stack.popSaturated());
        frame.charge(Gas.COPY_WORD * Gas.words(range.length()));
        frame.memory.write(range, source, from);
    }

    /** Charges for hashing a range of memory, and does it. */
    Hash hash(Frame frame, Range range) {
        frame.charge(Gas.KECCAK_WORD * Gas.words(range.length()));
        return Keccak.hash(frame.memory.upTo(range.end()), range.offset(), range.length(), checkpoint);
    }

    private static Slice callData(Message message) {
        return message.kind().creates() ? Slice.of(Bytes.EMPTY) : message.input();
    }

    private static void loadCallData(Frame frame) {
        byte[] word = new byte[Word.SIZE];
        callData(frame.message).copyTo(frame.stack.popSaturated(), word, 0, Word.SIZE);
        frame.stack.push(word, 0, Word.SIZE);
    }

    private static void copyReturnData(Frame frame) {
        OperandStack stack = frame.stack;
        long from = Limbs.saturated(stack.limbs, stack.top() - OperandStack.LIMBS);
        long length = Limbs.saturated(stack.limbs, stack.top() - 2 * OperandStack.LIMBS);
        if (from > frame.returnData().size() - length) {
            throw new HaltException(Status.RETURN_DATA_OUT_OF_BOUNDS);
        }
        copy(frame, Slice.of(frame.returnData()));
    }

    private static void storeByte(Frame frame) {
        int offset = frame.memory.reach(frame.stack.popSaturated(), 1);
        frame.memory.upTo(offset + 1)[offset] = (byte) frame.stack.pop().limb0();
    }

    private static void move(Frame frame) {
        long to = frame.stack.popSaturated();
        Range source = frame.popRange();
        Range target = frame.memory.pay(to, source.length());
        frame.charge(Gas.COPY_WORD * Gas.words(source.length()));
        byte[] memory = frame.memory.upTo(Math.max(source.end(), target.end()));
        System.arraycopy(memory, source.offset(), memory, target.offset(), source.length());
    }

    private Hash blobHash(long index) {
        List<Hash> hashes = environment.blobHashes();
        return index < hashes.size() ? hashes.get((int) index) : Hash.ZERO;
    }

    /** It costs 20 gas, and may read and hash a header of any size. */
    private Hash blockHash(long number) {
        checkpoint.pass();
        long age = environment.number() - number;
        return age > 0 && age <= KNOWN_BLOCK_HASHES ? environment.blockHash().apply(number) : Hash.ZERO;
    }
}
