package io.galata.ethereum.evm;

import io.galata.ethereum.bytes.Address;
import io.galata.ethereum.bytes.Bytes;
import io.galata.ethereum.crypto.Keccak;
import io.galata.ethereum.evm.Message.Kind;
import io.galata.ethereum.fork.Feature;
import io.galata.ethereum.fork.Rules;
import io.galata.ethereum.precompile.Precompile;
import io.galata.ethereum.precompile.Precompiles;
import io.galata.ethereum.state.WorldState;
import io.galata.ethereum.trie.Trie;
import io.galata.ethereum.work.Checkpoint;
import java.util.Map;
import java.util.function.BooleanSupplier;
import org.jspecify.annotations.Nullable;

/** Runs one transaction's message and all that it sends in turn: moves value, creates accounts, undoes failures. */
public final class Evm {
    private static final int MAX_DEPTH = 1024;
    private static final long MAX_NONCE = -1;

    private final Rules rules;
    private final Substate substate;
    private final WorldState state;
    private final Tracer tracer;
    private final Checkpoint checkpoint;
    private final Interpreter interpreter;
    private final Map<Address, Precompile> precompiles;

    /** A call that met an opcode of a later fork, which is likely why those around it failed. */
    private @Nullable Outcome inactiveOpcode;

    public Evm(Rules rules, Environment environment, Substate substate, Tracer tracer, BooleanSupplier interrupted) {
        this.rules = rules;
        this.substate = substate;
        this.state = substate.state;
        this.tracer = tracer;
        this.checkpoint = () -> {
            if (interrupted.getAsBoolean()) {
                throw new HaltException(Status.INTERRUPTED);
            }
        };
        this.interpreter = new Interpreter(rules, environment, substate, tracer, checkpoint);
        this.precompiles = Precompiles.at(rules.fork());
    }

    /** A creation raises its sender's nonce, even if it fails. All else that a failed message did is undone. */
    public Outcome execute(Message message) {
        Frame frame = enter(message, null);
        while (true) {
            Message callee = frame.callee;
            Outcome outcome = frame.outcome;
            if (outcome != null) {
                outcome = leave(frame, outcome);
                Frame parent = frame.parent;
                if (parent == null) {
                    return explained(outcome);
                }
                resume(parent, frame.message, outcome);
                frame = parent;
            } else if (callee != null) {
                frame.callee = null;
                frame = enter(callee, frame);
            } else {
                run(frame);
            }
        }
    }

    private void run(Frame frame) {
        try {
            interpreter.run(frame);
        } catch (HaltException halt) {
            frame.outcome = halt.outcome();
        }
    }

    private Frame enter(Message message, @Nullable Frame parent) {
        tracer.enter(message);
        Frame frame = new Frame(message, parent, substate.footprint);
        frame.mark = state.journal().mark();
        Status refusal = refusal(message);
        try {
            if (refusal != null) {
                frame.outcome = Outcome.of(refusal, message.gas(), Bytes.EMPTY);
            } else if (message.kind().creates()) {
                startCreation(frame);
            } else {
                startCall(frame);
            }
        } catch (HaltException halt) {
            frame.outcome = halt.outcome();
        }
        return frame;
    }

    /** Why the message does not start at all, in which case its gas goes back. */
    private @Nullable Status refusal(Message message) {
        if (message.depth() > MAX_DEPTH) {
            return Status.TOO_DEEP;
        }
        if (message.kind() != Kind.DELEGATECALL
                && message.value().signum() > 0
                && state.balance(message.caller()).compareTo(message.value()) < 0) {
            return Status.INSUFFICIENT_BALANCE;
        }
        return message.kind().creates() && state.nonce(message.caller()) == MAX_NONCE ? Status.NONCE_OVERFLOW : null;
    }

    private void startCall(Frame frame) {
        Message message = frame.message;
        if (message.kind() == Kind.CALL || message.kind() == Kind.STATICCALL) {
            transfer(message);
        }
        Precompile precompile = precompiles.get(message.codeAddress());
        if (precompile != null) {
            runPrecompile(frame, precompile);
            return;
        }
        Code code = Code.at(message.codeAddress(), state, checkpoint);
        if (code.delegate != null && rules.has(Feature.DELEGATION)) {
            substate.warm(code.delegate);
            code = Code.at(code.delegate, state, checkpoint);
        }
        load(frame, code);
    }

    private void startCreation(Frame frame) {
        Message message = frame.message;
        Address address = message.target();
        substate.footprint.retain(Footprint.TRIE_ENTRY);
        state.setNonce(message.caller(), state.nonce(message.caller()) + 1);
        substate.warm(address);
        frame.mark = state.journal().mark();
        if (isInUse(address)) {
            throw new HaltException(Status.ADDRESS_COLLISION, address.toString());
        }
        substate.markCreated(address);
        state.setNonce(address, rules.has(Feature.STATE_CLEARING) ? 1 : 0);
        transfer(message);
        frame.hold(message.input().size());
        load(frame, new Code(message.input(), checkpoint));
    }

    /** EIP-684, and EIP-7610 for the storage. Both hold in every fork. */
    private boolean isInUse(Address address) {
        return state.nonce(address) != 0
                || !state.codeHash(address).equals(Keccak.EMPTY)
                || !state.account(address).storageRoot().equals(Trie.EMPTY_ROOT);
    }

    private void transfer(Message message) {
        substate.debit(message.caller(), message.value());
        substate.credit(message.target(), message.value());
    }

    private void load(Frame frame, Code code) {
        frame.load(code);
        if (code.size == 0) {
            frame.outcome = Outcome.of(Status.SUCCESS, frame.gas, Bytes.EMPTY);
        } else {
            frame.stack.open(rules.stackLimit());
        }
    }

    private void runPrecompile(Frame frame, Precompile precompile) {
        byte[] input = frame.copyOf(frame.message.input()).array();
        long price = precompile.gas(input);
        frame.charge(price);
        tracer.precompile(price);
        byte[] output = precompile.run(input, checkpoint);
        if (output == null) {
            throw new HaltException(Status.INVALID_PRECOMPILE_INPUT);
        }
        frame.outcome = Outcome.of(Status.SUCCESS, frame.gas, Bytes.of(output));
    }

    private Outcome leave(Frame frame, Outcome ended) {
        Outcome outcome = ended.succeeded() && frame.message.kind().creates() ? deposit(frame, ended) : ended;
        if (!outcome.succeeded()) {
            state.journal().rollBack(frame.mark);
        }
        if (outcome.status() == Status.INACTIVE_OPCODE) {
            inactiveOpcode = outcome;
        }
        frame.release();
        tracer.exit(outcome);
        return outcome;
    }

    /** Makes what the init code returned the contract's code. */
    private Outcome deposit(Frame frame, Outcome returned) {
        Bytes code = returned.output();
        long gasLeft = returned.gasLeft() - (long) Gas.CODE_BYTE * code.size();
        if (gasLeft < 0 && !rules.has(Feature.STRICT_CREATION)) {
            return Outcome.of(Status.SUCCESS, returned.gasLeft(), Bytes.EMPTY);
        }
        if (code.size() > rules.contractSizeLimit()) {
            String detail = code.size() + " bytes, and the contract size limit is " + rules.contractSizeLimit();
            return new HaltException(Status.CODE_TOO_LARGE, detail).outcome();
        }
        if (code.size() > 0 && code.array()[0] == (byte) 0xef && rules.has(Feature.RESERVED_CODE_PREFIX)) {
            return Outcome.of(Status.RESERVED_CODE_PREFIX, 0, Bytes.EMPTY);
        }
        if (gasLeft < 0) {
            return new HaltException(Status.OUT_OF_GAS, "storing the contract's code").outcome();
        }
        substate.footprint.retainCode(code.size());
        try {
            state.setCode(frame.message.target(), code, checkpoint);
        } catch (HaltException halt) {
            return halt.outcome();
        }
        return Outcome.of(Status.SUCCESS, gasLeft, code);
    }

    private static void resume(Frame frame, Message sent, Outcome outcome) {
        if (outcome.status().endsAllCalls()) {
            frame.outcome = outcome;
            return;
        }
        try {
            CallInstructions.resume(frame, sent, outcome);
        } catch (HaltException halt) {
            frame.outcome = halt.outcome();
        }
    }

    private Outcome explained(Outcome outcome) {
        if (inactiveOpcode == null || outcome.succeeded() || outcome.status() == Status.INACTIVE_OPCODE) {
            return outcome;
        }
        String cause = outcome.cause() + " (in an inner call, " + inactiveOpcode.cause() + ")";
        return new Outcome(outcome.status(), cause, outcome.gasLeft(), outcome.output());
    }
}
