package io.galata.ethereum.execution;

import io.galata.ethereum.bytes.Address;
import io.galata.ethereum.bytes.Hash;
import io.galata.ethereum.evm.Message;
import io.galata.ethereum.evm.Step;
import io.galata.ethereum.evm.Tracer;
import io.galata.ethereum.fork.Rules;
import io.galata.ethereum.precompile.Precompiles;
import io.galata.ethereum.transaction.AccessListEntry;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.TreeMap;
import java.util.TreeSet;

/** Notes the accounts and slots that one transaction reaches, in failed calls too, for eth_createAccessList. */
public final class AccessListTracer implements Tracer {
    private final Set<Address> alwaysWarm;
    private final Map<Address, Set<Hash>> reached = new TreeMap<>();

    public AccessListTracer(Rules rules) {
        alwaysWarm = new HashSet<>(Precompiles.at(rules.fork()).keySet());
    }

    /** In ascending order. The sender, the recipient and the precompiles are in it only for their slots. */
    public List<AccessListEntry> accessList() {
        return reached.entrySet().stream()
                .filter(entry -> !entry.getValue().isEmpty() || !alwaysWarm.contains(entry.getKey()))
                .map(entry -> new AccessListEntry(entry.getKey(), List.copyOf(entry.getValue())))
                .toList();
    }

    @Override
    public void enter(Message message) {
        if (message.depth() == 0) {
            alwaysWarm.add(message.caller());
            alwaysWarm.add(message.target());
        }
    }

    @Override
    public boolean wantsSteps() {
        return true;
    }

    @Override
    public void beforeStep(Step step) {
        if (step.stackSize() == 0) {
            return;
        }
        switch (step.opcode()) {
            case "SLOAD", "SSTORE" ->
                slotsOf(step.message().target()).add(step.stack(0).toHash());
            case "BALANCE", "EXTCODESIZE", "EXTCODECOPY", "EXTCODEHASH", "SELFDESTRUCT" ->
                slotsOf(step.stack(0).toAddress());
            case "CALL", "CALLCODE", "DELEGATECALL", "STATICCALL" -> {
                if (step.stackSize() > 1) {
                    slotsOf(step.stack(1).toAddress());
                }
            }
            default -> {}
        }
    }

    private Set<Hash> slotsOf(Address address) {
        return reached.computeIfAbsent(address, absent -> new TreeSet<>());
    }
}
