package io.galata.ethereum.evm;

import io.galata.ethereum.bytes.Address;
import io.galata.ethereum.bytes.Hash;
import io.galata.ethereum.crypto.Keccak;
import io.galata.ethereum.rlp.Rlp;
import java.nio.ByteBuffer;

/** Where a new contract lands. */
public final class ContractAddress {
    private ContractAddress() {}

    /** For a creating transaction and for CREATE. */
    public static Address of(Address creator, long nonce) {
        return Address.from(Keccak.hash(Rlp.list(Rlp.bytes(creator), Rlp.scalar(nonce))));
    }

    /** For CREATE2 (EIP-1014). */
    static Address of(Address creator, Hash salt, Hash initCodeHash) {
        ByteBuffer parts = ByteBuffer.allocate(Address.SIZE + 2 * Hash.SIZE)
                .put(creator.array())
                .put(salt.array())
                .put(initCodeHash.array());
        return Address.from(Keccak.hash(0xff, parts.array()));
    }
}
