package io.galata.ethereum.evm;

import io.galata.ethereum.bytes.Address;
import io.galata.ethereum.bytes.Hash;
import io.galata.ethereum.crypto.Keccak;
import io.galata.ethereum.rlp.Rlp;
import io.galata.ethereum.transaction.Transaction;
import java.nio.ByteBuffer;
import org.jspecify.annotations.Nullable;

/** Where a new contract lands. */
public final class ContractAddress {
    private ContractAddress() {}

    /** Where the transaction puts its contract if it succeeds. Null for a call. */
    public static @Nullable Address of(Transaction transaction) {
        return transaction.body().to() == null
                ? of(transaction.sender().orElseThrow(), transaction.body().nonce())
                : null;
    }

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
