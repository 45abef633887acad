package io.galata.benchmarks.micro;

import io.galata.ethereum.bytes.Address;
import io.galata.ethereum.bytes.Bytes;
import io.galata.ethereum.crypto.Keccak;
import io.galata.ethereum.crypto.PrivateKey;
import io.galata.ethereum.rlp.Rlp;
import io.galata.ethereum.transaction.Transaction;
import io.galata.ethereum.transaction.TransactionBody;
import java.math.BigInteger;
import java.util.List;
import java.util.stream.IntStream;

/** Accounts and transactions for the microbenchmarks. */
public final class Samples {
    public static final BigInteger CHAIN_ID = BigInteger.valueOf(1337);
    public static final int SENDERS = 1000;
    public static final int BLOCK = 2000;

    private static final PrivateKey KEY = PrivateKey.of(Keccak.EMPTY.array());

    private Samples() {}

    public static Address account(int index) {
        return Address.from(Keccak.hash(Rlp.scalar(index)));
    }

    /** It claims its sender, as signatures are recovered before the code that is measured here. */
    public static Transaction transaction(Address from, long nonce, Address to, long value, Bytes data) {
        Transaction transaction = TransactionBody.legacy(
                        CHAIN_ID, nonce, BigInteger.ZERO, 1_000_000, to, BigInteger.valueOf(value), data)
                .sign(KEY);
        transaction.rememberSender(from);
        return transaction;
    }

    /** A block's worth of transfers, from each sender in turn. */
    public static List<Transaction> transfers() {
        return IntStream.range(0, BLOCK)
                .mapToObj(i -> transaction(account(i % SENDERS), i / SENDERS, account(SENDERS + i), 1, Bytes.EMPTY))
                .toList();
    }
}
