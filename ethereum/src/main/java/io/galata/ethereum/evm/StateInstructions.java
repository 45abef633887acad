package io.galata.ethereum.evm;

import io.galata.ethereum.block.Log;
import io.galata.ethereum.bytes.Address;
import io.galata.ethereum.bytes.Bytes;
import io.galata.ethereum.bytes.Hash;
import io.galata.ethereum.bytes.Word;
import io.galata.ethereum.evm.Memory.Range;
import io.galata.ethereum.fork.Feature;
import io.galata.ethereum.fork.Rules;
import io.galata.ethereum.state.WorldState;
import io.galata.ethereum.work.Checkpoint;
import java.math.BigInteger;
import java.util.List;

/** The instructions that read or change accounts, storage and logs. */
final class StateInstructions {
    private final Rules rules;
    private final Substate substate;
    private final WorldState state;
    private final Tracer tracer;
    private final Checkpoint checkpoint;
    private final StoragePrices prices;
    private final boolean chargesCold;

    StateInstructions(Rules rules, Substate substate, Tracer tracer, Checkpoint checkpoint) {
        this.rules = rules;
        this.substate = substate;
        this.state = substate.state;
        this.tracer = tracer;
        this.checkpoint = checkpoint;
        this.prices = StoragePrices.of(rules);
        this.chargesCold = rules.has(Feature.ACCESS_LISTS);
    }

    void execute(Frame frame, Instruction instruction) {
        OperandStack stack = frame.stack;
        Address self = frame.message.target();
        switch (instruction.opcode()) {
            case SLOAD -> stack.push(state.storage(self, popSlot(frame, Gas.COLD_SLOT - Gas.WARM_ACCESS)));
            case SSTORE -> store(frame);
            case TLOAD -> stack.push(substate.loadTransient(self, stack.pop()));
            case TSTORE -> {
                frame.requireWritable();
                substate.storeTransient(self, stack.pop(), stack.pop());
            }
            case BALANCE -> stack.push(state.balance(popAccount(frame)));
            case SELFBALANCE -> stack.push(state.balance(self));
            case EXTCODESIZE -> stack.push(code(popAccount(frame)).size);
            case EXTCODECOPY ->
                DataInstructions.copy(frame, code(popAccount(frame)).view());
            case EXTCODEHASH -> {
                Address address = popAccount(frame);
                stack.push(state.isEmpty(address) ? Hash.ZERO : state.codeHash(address));
            }
            case LOG -> log(frame, instruction.n());
            case SELFDESTRUCT -> selfDestruct(frame);
            default -> throw new IllegalArgumentException(instruction.name());
        }
    }

    /** Pops an address, and charges what a cold account costs beyond a warm one. */
    Address popAccount(Frame frame) {
        Address address = frame.stack.popAddress();
        access(frame, address, Gas.COLD_ACCOUNT - Gas.WARM_ACCESS);
        return address;
    }

    /** Accesses are marked in every fork, as the marks count toward the footprint. */
    void access(Frame frame, Address address, int ifCold) {
        if (substate.warm(address) && chargesCold) {
            frame.charge(ifCold);
        }
    }

    Code code(Address address) {
        return Code.at(address, state, checkpoint);
    }

    private Word popSlot(Frame frame, int ifCold) {
        Word index = frame.stack.pop();
        if (substate.warm(frame.message.target(), index) && chargesCold) {
            frame.charge(ifCold);
        }
        return index;
    }

    private void store(Frame frame) {
        frame.requireWritable();
        // A call that has only the stipend must not be able to write, however cheap the write.
        if (frame.gas <= Gas.CALL_STIPEND && rules.has(Feature.NET_METERING)) {
            throw new HaltException(Status.OUT_OF_GAS);
        }
        Address self = frame.message.target();
        Word index = popSlot(frame, Gas.COLD_SLOT);
        Word value = frame.stack.pop();
        Word current = state.storage(self, index);
        Word original = substate.original(self, index, current);
        frame.charge(prices.cost(original, current, value));
        if (!value.equals(current)) {
            substate.addRefund(prices.refund(original, current, value));
            substate.store(self, index, value);
        }
    }

    private void log(Frame frame, int topicCount) {
        frame.requireWritable();
        Range range = frame.popRange();
        frame.charge((long) Gas.LOG_BYTE * range.length());
        Hash[] topics = new Hash[topicCount];
        for (int i = 0; i < topicCount; i++) {
            topics[i] = frame.stack.pop().toHash();
        }
        substate.footprint.retain((1L + topicCount) * Footprint.RECORD);
        substate.footprint.retainLog(range.length());
        Log log = new Log(
                frame.message.target(),
                List.of(topics),
                frame.memory.view(range).copy(range.length()));
        substate.log(log);
        tracer.log(log);
    }

    private void selfDestruct(Frame frame) {
        frame.requireWritable();
        Address self = frame.message.target();
        Address heir = frame.stack.popAddress();
        BigInteger balance = state.balance(self);
        access(frame, heir, Gas.COLD_ACCOUNT);
        if (rules.has(Feature.PRICED_HEIR) && substate.makesAccount(heir, balance)) {
            frame.charge(Gas.NEW_ACCOUNT);
        }
        substate.debit(self, balance);
        substate.credit(heir, balance);
        if (!rules.has(Feature.LASTING_CONTRACTS) || substate.wasCreated(self)) {
            // What an account leaves to itself is burnt.
            substate.debit(self, state.balance(self));
            if (substate.markDestroyed(self) && !rules.has(Feature.SMALLER_REFUNDS)) {
                substate.addRefund(Gas.SELFDESTRUCT_REFUND);
            }
        }
        tracer.selfDestruct(self, heir, balance);
        frame.outcome = Outcome.of(Status.SUCCESS, frame.gas, Bytes.EMPTY);
    }
}
