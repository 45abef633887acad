package io.galata.ethereum.evm;

import io.galata.ethereum.block.Log;
import io.galata.ethereum.bytes.Address;
import io.galata.ethereum.bytes.Word;
import io.galata.ethereum.fork.Feature;
import io.galata.ethereum.fork.Rules;
import io.galata.ethereum.precompile.Precompiles;
import io.galata.ethereum.state.Journal;
import io.galata.ethereum.state.WorldState;
import java.math.BigInteger;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;

/** What a transaction accrues beside the world state. It shares that state's journal, so both roll back together. */
public final class Substate {
    /** A client bug in 2016 let a touch of this precompile outlive a failed call, and the chain kept it. */
    private static final Address RIPEMD = Word.of(BigInteger.valueOf(3)).toAddress();

    final WorldState state;
    final Footprint footprint;

    private final Journal journal;
    private final boolean clearsEmpty;
    private final Set<Address> precompiles;
    private final Set<Address> warmAccounts = new HashSet<>();
    private final Set<Slot> warmSlots = new HashSet<>();
    private final Map<Slot, Word> originals = new HashMap<>();
    private final Map<Slot, Word> transients = new HashMap<>();
    private final Set<Address> touchedEmpty = new HashSet<>();
    private final Set<Address> created = new HashSet<>();
    private final Set<Address> destroyed = new HashSet<>();
    private final List<Log> logs = new ArrayList<>();
    private long refund;

    /** Comparable for the reason that {@link Word} is. */
    private record Slot(Address address, Word index) implements Comparable<Slot> {
        @Override
        public int compareTo(Slot other) {
            int order = index.compareTo(other.index);
            return order != 0 ? order : address.compareTo(other.address);
        }
    }

    public Substate(Rules rules, WorldState state) {
        this(rules, state, Long.MAX_VALUE);
    }

    /** @param heapAllowed a transaction that would take more ends with {@link Status#HEAP_EXCEEDED} */
    public Substate(Rules rules, WorldState state, long heapAllowed) {
        this.state = state;
        this.footprint = new Footprint(state, heapAllowed);
        this.journal = state.journal();
        this.clearsEmpty = rules.has(Feature.STATE_CLEARING);
        this.precompiles = Precompiles.at(rules.fork()).keySet();
    }

    /** Tells whether the account was cold. */
    public boolean warm(Address address) {
        return !precompiles.contains(address) && add(warmAccounts, address);
    }

    /** Tells whether the slot was cold. */
    public boolean warm(Address address, Word index) {
        return add(warmSlots, new Slot(address, index));
    }

    /** Even an amount of zero touches the account, which creates it before EIP-161 and may remove it after. */
    public void credit(Address address, BigInteger amount) {
        if (amount.signum() > 0 || (!clearsEmpty && !state.exists(address))) {
            footprint.retain(Footprint.RECORD + (state.exists(address) ? 0L : Footprint.TRIE_ENTRY));
            state.addBalance(address, amount);
        } else if (clearsEmpty && state.exists(address) && state.isEmpty(address)) {
            if (address.equals(RIPEMD)) {
                touchedEmpty.add(address);
            } else {
                add(touchedEmpty, address);
            }
        }
    }

    public void debit(Address address, BigInteger amount) {
        if (amount.signum() > 0) {
            footprint.retain(Footprint.RECORD);
            state.addBalance(address, amount.negate());
        }
    }

    public void addRefund(long gas) {
        if (gas != 0) {
            refund += gas;
            journal.record(() -> refund -= gas);
        }
    }

    public long refund() {
        return refund;
    }

    public List<Log> logs() {
        return List.copyOf(logs);
    }

    /** How many bytes of heap its reads, writes and logs count as. The same on every node. */
    public long retainedBytes() {
        return footprint.retained();
    }

    /** An estimate of the real heap that it leaves taken until its block is stored. It may differ between nodes. */
    public long heapRetained() {
        return footprint.heapRetained();
    }

    /** Ends the transaction: removes the accounts that destroyed themselves, and the empty ones that were touched. */
    public void settle() {
        destroyed.forEach(state::delete);
        for (Address address : touchedEmpty) {
            if (state.isEmpty(address)) {
                state.delete(address);
            }
        }
    }

    /** Whether sending this amount there is charged as making a new account. */
    boolean makesAccount(Address address, BigInteger amount) {
        return clearsEmpty ? amount.signum() > 0 && state.isEmpty(address) : !state.exists(address);
    }

    /** The slot's value before the transaction, given its value now. To be asked before each write. */
    Word original(Address address, Word index, Word current) {
        Word known = originals.putIfAbsent(new Slot(address, index), current);
        if (known != null) {
            return known;
        }
        footprint.retain(Footprint.TRIE_ENTRY);
        return current;
    }

    void store(Address address, Word index, Word value) {
        footprint.retain(Footprint.RECORD);
        state.setStorage(address, index, value);
    }

    Word loadTransient(Address address, Word index) {
        return transients.getOrDefault(new Slot(address, index), Word.ZERO);
    }

    void storeTransient(Address address, Word index, Word value) {
        Slot slot = new Slot(address, index);
        Word before = transients.getOrDefault(slot, Word.ZERO);
        if (!before.equals(value)) {
            footprint.retain(Footprint.RECORD);
            transients.put(slot, value);
            journal.record(() -> transients.put(slot, before));
        }
    }

    void log(Log log) {
        logs.add(log);
        journal.record(() -> logs.remove(logs.size() - 1));
    }

    void markCreated(Address address) {
        add(created, address);
    }

    boolean wasCreated(Address address) {
        return created.contains(address);
    }

    /** Tells whether this is the first time. */
    boolean markDestroyed(Address address) {
        return add(destroyed, address);
    }

    private <T> boolean add(Set<T> set, T element) {
        boolean added = set.add(element);
        if (added) {
            footprint.retain(Footprint.RECORD);
            journal.record(() -> set.remove(element));
        }
        return added;
    }
}
