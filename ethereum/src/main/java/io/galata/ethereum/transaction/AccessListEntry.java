package io.galata.ethereum.transaction;

import io.galata.ethereum.bytes.Address;
import io.galata.ethereum.bytes.Hash;
import io.galata.ethereum.rlp.Rlp;
import io.galata.ethereum.rlp.RlpReader;
import java.util.List;

/** An account and slots that a transaction pays to have warm (EIP-2930). */
public record AccessListEntry(Address address, List<Hash> storageKeys) {
    static AccessListEntry read(RlpReader in) {
        RlpReader fields = in.list();
        AccessListEntry entry = new AccessListEntry(fields.address(), fields.list(RlpReader::hash));
        fields.end();
        return entry;
    }

    byte[] encode() {
        return Rlp.list(Rlp.bytes(address), Rlp.list(storageKeys, Rlp::bytes));
    }
}
