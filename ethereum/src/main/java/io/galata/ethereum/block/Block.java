package io.galata.ethereum.block;

import io.galata.ethereum.rlp.Rlp;
import io.galata.ethereum.rlp.RlpReader;
import io.galata.ethereum.transaction.Transaction;
import java.util.ArrayList;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * An Ethereum block.
 *
 * @param withdrawals null where the encoding has no such list
 */
public record Block(
        BlockHeader header,
        List<Transaction> transactions,
        List<BlockHeader> ommers,
        @Nullable List<Withdrawal> withdrawals) {

    public static Block read(RlpReader outer) {
        return read(outer, Integer.MAX_VALUE);
    }

    public static Block read(RlpReader outer, int maxTransactions) {
        RlpReader in = outer.list();
        Block block = new Block(
                BlockHeader.read(in),
                in.list(maxTransactions, Transaction::read),
                in.list(BlockHeader::read),
                in.hasNext() ? in.list(Withdrawal::read) : null);
        in.end();
        return block;
    }

    public byte[] encode() {
        List<byte[]> parts = new ArrayList<>(4);
        parts.add(header.encode());
        parts.add(Rlp.list(transactions, Transaction::toListItem));
        parts.add(Rlp.list(ommers, BlockHeader::encode));
        if (withdrawals != null) {
            parts.add(Rlp.list(withdrawals, Withdrawal::encode));
        }
        return Rlp.list(parts);
    }

    public Block withHeader(BlockHeader replacement) {
        return new Block(replacement, transactions, ommers, withdrawals);
    }
}
