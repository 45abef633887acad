package io.galata.ethereum.evm;

import io.galata.ethereum.bytes.Address;
import io.galata.ethereum.bytes.Bytes;
import io.galata.ethereum.evm.Memory.Range;
import io.galata.ethereum.evm.Message.Kind;
import io.galata.ethereum.fork.Feature;
import io.galata.ethereum.fork.Rules;
import java.math.BigInteger;

/** The instructions that start a message or end one. They only prepare it: {@link Evm} runs it. */
final class CallInstructions {
    private final Rules rules;
    private final Substate substate;
    private final StateInstructions accounts;
    private final DataInstructions data;

    CallInstructions(Rules rules, Substate substate, StateInstructions accounts, DataInstructions data) {
        this.rules = rules;
        this.substate = substate;
        this.accounts = accounts;
        this.data = data;
    }

    void execute(Frame frame, Instruction instruction) {
        switch (instruction.opcode()) {
            case CALL -> call(frame, Kind.CALL);
            case CALLCODE -> call(frame, Kind.CALLCODE);
            case DELEGATECALL -> call(frame, Kind.DELEGATECALL);
            case STATICCALL -> call(frame, Kind.STATICCALL);
            case CREATE -> create(frame, Kind.CREATE);
            case CREATE2 -> create(frame, Kind.CREATE2);
            case STOP -> frame.outcome = Outcome.of(Status.SUCCESS, frame.gas, Bytes.EMPTY);
            case RETURN -> end(frame, Status.SUCCESS);
            case REVERT -> end(frame, Status.REVERTED);
            default -> throw new IllegalArgumentException(instruction.name());
        }
    }

    /** Finishes the instruction that sent the message. */
    static void resume(Frame frame, Message sent, Outcome outcome) {
        frame.gas += outcome.gasLeft();
        if (sent.kind().creates()) {
            frame.stack.push(outcome.succeeded() ? sent.target() : Address.ZERO);
            frame.setReturnData(outcome.succeeded() ? Bytes.EMPTY : outcome.output());
        } else {
            frame.stack.push(outcome.succeeded() ? 1 : 0);
            frame.setReturnData(outcome.output());
            int length = Math.min(frame.outputRange.length(), outcome.output().size());
            frame.memory.write(new Range(frame.outputRange.offset(), length), Slice.of(outcome.output()), 0);
        }
    }

    private void call(Frame frame, Kind kind) {
        Message own = frame.message;
        long requested = frame.stack.popSaturated();
        Address to = accounts.popAccount(frame);
        boolean takesValue = kind == Kind.CALL || kind == Kind.CALLCODE;
        BigInteger value = takesValue ? frame.stack.pop().toBigInteger() : BigInteger.ZERO;
        Range input = frame.popRange();
        frame.outputRange = frame.popRange();

        boolean pays = value.signum() > 0;
        if (pays && kind == Kind.CALL) {
            frame.requireWritable();
        }
        frame.charge(pays ? Gas.CALL_VALUE : 0);
        frame.charge(kind == Kind.CALL && substate.makesAccount(to, value) ? Gas.NEW_ACCOUNT : 0);
        Address delegate = rules.has(Feature.DELEGATION) ? accounts.code(to).delegate : null;
        if (delegate != null) {
            frame.charge(substate.warm(delegate) ? Gas.COLD_ACCOUNT : Gas.WARM_ACCESS);
        }
        long gas = rules.has(Feature.GAS_RETENTION) ? Math.min(requested, mostToGive(frame)) : requested;
        frame.charge(gas);

        frame.callee = new Message(
                kind,
                kind == Kind.DELEGATECALL ? own.caller() : own.target(),
                kind == Kind.DELEGATECALL || kind == Kind.CALLCODE ? own.target() : to,
                to,
                kind == Kind.DELEGATECALL ? own.value() : value,
                frame.memory.view(input),
                gas + (pays ? Gas.CALL_STIPEND : 0),
                own.depth() + 1,
                own.isStatic() || kind == Kind.STATICCALL);
    }

    private void create(Frame frame, Kind kind) {
        frame.requireWritable();
        Address self = frame.message.target();
        BigInteger value = frame.stack.pop().toBigInteger();
        Range initCode = frame.popRange();
        if (rules.has(Feature.METERED_INIT_CODE)) {
            if (initCode.length() > Rules.INIT_CODE_SIZE_LIMIT) {
                throw new HaltException(
                        Status.CODE_TOO_LARGE,
                        initCode.length() + " bytes of init code, and the limit is " + Rules.INIT_CODE_SIZE_LIMIT);
            }
            frame.charge(Gas.INIT_CODE_WORD * Gas.words(initCode.length()));
        }
        Address address = kind == Kind.CREATE
                ? ContractAddress.of(self, substate.state.nonce(self))
                : ContractAddress.of(self, frame.stack.pop().toHash(), data.hash(frame, initCode));
        long gas = rules.has(Feature.GAS_RETENTION) ? mostToGive(frame) : frame.gas;
        frame.charge(gas);
        int depth = frame.message.depth() + 1;
        frame.callee = new Message(kind, self, address, address, value, frame.memory.view(initCode), gas, depth, false);
    }

    private static long mostToGive(Frame frame) {
        return frame.gas - frame.gas / 64;
    }

    private static void end(Frame frame, Status status) {
        Bytes output = frame.copyOf(frame.memory.view(frame.popRange()));
        frame.outcome = Outcome.of(status, frame.gas, output);
    }
}
