package io.galata.simulator;

import io.galata.ethereum.bytes.Address;
import io.galata.ethereum.bytes.Bytes;
import io.galata.ethereum.crypto.Keccak;
import io.galata.ethereum.crypto.PrivateKey;
import io.galata.ethereum.transaction.Transaction;
import io.galata.ethereum.transaction.TransactionBody;
import io.galata.protocol.header.IbftBlock;
import java.math.BigInteger;
import java.util.List;

/** The transactions that simulated blocks hold, and how long they take to execute. */
final class Bodies {
    /** The precompile, one call of which can take as long as its gas allows. */
    private static final Address MODEXP = Address.fromHex("0000000000000000000000000000000000000005");

    private static final PrivateKey SENDER =
            PrivateKey.of(Keccak.hash(new byte[0]).array());
    private static final long MODEXP_GAS_PER_MILLI = 50;

    static final List<Transaction> PAYMENT = body(Address.ZERO, 21_000, 0);

    /** Ten minutes' work. */
    static final List<Transaction> COSTLY = body(MODEXP, 30_000_000, 0);

    private Bodies() {}

    static List<Transaction> padding(int bytes) {
        return body(Address.ZERO, 21_000, bytes);
    }

    /** In milliseconds. */
    static long cost(IbftBlock block) {
        return block.transactions().equals(COSTLY) ? COSTLY.get(0).body().gasLimit() / MODEXP_GAS_PER_MILLI : 0;
    }

    private static List<Transaction> body(Address to, long gas, int dataBytes) {
        TransactionBody body = TransactionBody.legacy(
                null, 0, BigInteger.ZERO, gas, to, BigInteger.ZERO, Bytes.of(new byte[dataBytes]));
        return List.of(body.sign(SENDER));
    }
}
