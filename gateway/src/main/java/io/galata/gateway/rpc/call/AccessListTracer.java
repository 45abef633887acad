package io.galata.gateway.rpc.call;

import io.galata.ethereum.bytes.Address;
import io.galata.ethereum.bytes.Hash;
import io.galata.ethereum.evm.Message;
import io.galata.ethereum.evm.Step;
import io.galata.ethereum.evm.Tracer;
import io.galata.ethereum.precompile.Precompiles;
import io.galata.ethereum.transaction.AccessListEntry;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import java.util.SortedMap;
import java.util.SortedSet;
import java.util.TreeMap;
import java.util.TreeSet;

/** Notes the accounts and slots that a call touches (EIP-2930). */
final class AccessListTracer implements Tracer {
    private final SortedMap<Address, SortedSet<Hash>> touched = new TreeMap<>();

    /** These cost nothing to touch, so they are listed only for their slots. */
    private final Set<Address> warm;

    AccessListTracer(Call call, Sandbox sandbox) {
        warm = new HashSet<>(Precompiles.at(sandbox.simulation().rules().fork()).keySet());
        warm.add(call.sender());
        call.body().accessList().forEach(entry -> slotsOf(entry.address()).addAll(entry.storageKeys()));
    }

    List<AccessListEntry> entries() {
        return touched.entrySet().stream()
                .filter(entry -> !entry.getValue().isEmpty() || !warm.contains(entry.getKey()))
                .map(entry -> new AccessListEntry(entry.getKey(), List.copyOf(entry.getValue())))
                .toList();
    }

    @Override
    public void enter(Message message) {
        if (message.depth() == 0 || message.kind().creates()) {
            warm.add(message.target());
        }
        slotsOf(message.codeAddress());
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
            default -> {}
        }
    }

    private SortedSet<Hash> slotsOf(Address account) {
        return touched.computeIfAbsent(account, first -> new TreeSet<>());
    }
}
