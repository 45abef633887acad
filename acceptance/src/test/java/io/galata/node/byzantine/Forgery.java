package io.galata.node.byzantine;

import static org.assertj.core.api.Assertions.assertThat;

import io.galata.ethereum.block.BlockHeader;
import io.galata.ethereum.bytes.Address;
import io.galata.ethereum.bytes.Bytes;
import io.galata.ethereum.crypto.PrivateKey;
import io.galata.ethereum.rlp.Rlp;
import io.galata.ethereum.rlp.RlpReader;
import io.galata.ethereum.transaction.Transaction;
import io.galata.ethereum.transaction.TransactionBody;
import io.galata.protocol.Validators;
import io.galata.protocol.header.ExtraData;
import io.galata.protocol.header.IbftBlock;
import io.galata.protocol.header.IbftHeader;
import java.math.BigInteger;
import java.util.ArrayList;
import java.util.List;
import java.util.Random;

/** Blocks and transactions that no honest node would make. */
final class Forgery {
    private static final int TRANSACTIONS_ROOT = 4;
    private static final int NUMBER = 8;
    private static final int GAS_LIMIT = 9;
    private static final int EXTRA_DATA = 12;

    private Forgery() {}

    /** From a new account, which needs no funds as gas is free. Without a recipient, the data is run as code. */
    static Transaction transaction(Random random, Address to, long gas, byte[] data) {
        return TransactionBody.legacy(null, 0, BigInteger.ZERO, gas, to, BigInteger.ZERO, Bytes.of(data))
                .sign(freshKey(random));
    }

    /** A valid transaction with so many bytes of data. */
    static Transaction ballast(Random random, int bytes) {
        return transaction(random, Address.ZERO, 21_000 + 4L * bytes, new byte[bytes]);
    }

    static PrivateKey freshKey(Random random) {
        return Validators.keyOf("stranger " + random.nextLong());
    }

    static IbftBlock withVanity(IbftBlock block, byte[] vanity) {
        ExtraData extra =
                new ExtraData(Bytes.of(vanity), block.header().extra().validators(), null, block.round(), List.of());
        return with(block, EXTRA_DATA, Rlp.bytes(extra.encode()), block.transactions());
    }

    static IbftBlock withNumber(IbftBlock block, long number) {
        return with(block, NUMBER, Rlp.scalar(number), block.transactions());
    }

    static IbftBlock withGasLimit(IbftBlock block, long limit) {
        return with(block, GAS_LIMIT, Rlp.scalar(limit), block.transactions());
    }

    /** The state root is then wrong, which a node learns only by running the transaction. */
    static IbftBlock withUnexecuted(IbftBlock block, Transaction transaction) {
        List<Transaction> body = List.of(transaction);
        return with(block, TRANSACTIONS_ROOT, Rlp.bytes(IbftBlock.transactionsRoot(body)), body);
    }

    /** Adds or removes the empty list of withdrawals, which is under no hash. */
    static IbftBlock flipped(IbftBlock block) {
        IbftBlock flipped = new IbftBlock(block.header(), block.transactions(), !block.listsWithdrawals());
        assertThat(flipped.encode()).isNotEqualTo(block.encode());
        return flipped;
    }

    private static IbftBlock with(IbftBlock block, int field, byte[] value, List<Transaction> body) {
        List<byte[]> fields =
                new ArrayList<>(new RlpReader(block.header().fields().encode()).list(RlpReader::raw));
        fields.set(field, value);
        return new IbftBlock(
                new IbftHeader(RlpReader.decode(Rlp.list(fields), BlockHeader::read)), body, block.listsWithdrawals());
    }
}
