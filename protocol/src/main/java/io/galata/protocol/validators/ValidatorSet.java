package io.galata.protocol.validators;

import io.galata.ethereum.bytes.Address;
import io.galata.ethereum.bytes.Hash;
import io.galata.ethereum.crypto.Keccak;
import io.galata.ethereum.rlp.Rlp;
import io.galata.protocol.header.Vote;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.TreeSet;

/** The validators of one height, in ascending order. */
public record ValidatorSet(List<Address> members) {
    public ValidatorSet {
        members = List.copyOf(new TreeSet<>(members));
    }

    public int size() {
        return members.size();
    }

    public boolean contains(Address address) {
        return Collections.binarySearch(members, address) >= 0;
    }

    /** The paper's Quorum(n) = ceil(2n/3). The familiar 2f+1 is too few unless n = 3f+1. */
    public int quorum() {
        return (2 * size() + 2) / 3;
    }

    /** The paper's f(n): how many may be Byzantine. */
    public int faultsTolerated() {
        return (size() - 1) / 3;
    }

    public Hash hash() {
        return Keccak.hash(Rlp.list(members, Rlp::bytes));
    }

    ValidatorSet after(Vote carried) {
        List<Address> changed = new ArrayList<>(members);
        changed.remove(carried.subject());
        if (carried.add()) {
            changed.add(carried.subject());
        }
        return new ValidatorSet(changed);
    }
}
