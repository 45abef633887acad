package io.galata.protocol.header;

import io.galata.ethereum.block.Block;
import io.galata.ethereum.block.Withdrawal;
import io.galata.ethereum.bytes.Hash;
import io.galata.ethereum.crypto.Signature;
import io.galata.ethereum.rlp.RlpException;
import io.galata.ethereum.rlp.RlpReader;
import io.galata.ethereum.transaction.Transaction;
import io.galata.ethereum.trie.Trie;
import java.util.List;

/**
 * A proposed block or, once it has seals, a finalised one. One that was decoded has the body that its header names, so
 * a signature over the header covers all of it.
 *
 * @param listsWithdrawals whether the encoding ends with the empty withdrawals list, which some Besu versions left out
 */
public record IbftBlock(IbftHeader header, List<Transaction> transactions, boolean listsWithdrawals) {

    /**
     * The most transactions of a block in a message. One can be written in ten bytes and takes twenty times that once
     * decoded. No release's pool holds so many.
     */
    public static final int MAX_TRANSACTIONS = 1 << 17;

    /** No transaction with a signature of the usual size is shorter. */
    public static final int USUAL_LEAST_BYTES = 64;

    public static IbftBlock decode(byte[] bytes) {
        return RlpReader.decode(bytes, IbftBlock::read);
    }

    public static IbftBlock read(RlpReader in) {
        return read(in, Integer.MAX_VALUE);
    }

    private static IbftBlock read(RlpReader in, int maxTransactions) {
        IbftBlock block = unchecked(Block.read(in, maxTransactions));
        if (!transactionsRoot(block.transactions).equals(block.header.fields().transactionsRoot())) {
            throw new RlpException("the transactions do not match the header's transactionsRoot");
        }
        return block;
    }

    public static IbftBlock readFromPeer(RlpReader in) {
        return readFromPeerUpTo(in, MAX_TRANSACTIONS);
    }

    /** No hash covers {@link #listsWithdrawals}, so a peer is not believed about it: it follows from the header. */
    public static IbftBlock readFromPeerUpTo(RlpReader in, int maxTransactions) {
        IbftBlock block = read(in, maxTransactions);
        return new IbftBlock(
                block.header, block.transactions, block.header.fields().withdrawalsRoot() != null);
    }

    /** Reads a block from this node's own store, sparing the transactions root. */
    public static IbftBlock decodeTrusted(byte[] bytes) {
        return unchecked(RlpReader.decode(bytes, Block::read));
    }

    private static IbftBlock unchecked(Block block) {
        if (!block.ommers().isEmpty()) {
            throw new RlpException("an IBFT block has no ommers");
        }
        List<Withdrawal> withdrawals = block.withdrawals();
        if (withdrawals != null && !withdrawals.isEmpty()) {
            throw new RlpException("an IBFT block has no withdrawals");
        }
        return new IbftBlock(new IbftHeader(block.header()), block.transactions(), withdrawals != null);
    }

    public static Hash transactionsRoot(List<Transaction> transactions) {
        return Trie.rootOfList(transactions, Transaction::encoded);
    }

    public byte[] encode() {
        return new Block(header.fields(), transactions, List.of(), listsWithdrawals ? List.of() : null).encode();
    }

    /**
     * The bytes that holding the block counts as: its two parts that can be large, with each tiny transaction counted
     * as one of the usual size.
     */
    public long weight() {
        long bytes = header.fields().extraData().size();
        for (Transaction transaction : transactions) {
            bytes += Math.max(USUAL_LEAST_BYTES, transaction.encoded().length);
        }
        return bytes;
    }

    public long number() {
        return header.number();
    }

    public Hash hash() {
        return header.hash();
    }

    public Hash digest() {
        return header.digest();
    }

    public int round() {
        return header.extra().round();
    }

    /** The same Ethereum block, as proposed in the given round. */
    public IbftBlock inRound(int round) {
        return new IbftBlock(header.withProof(round, ProofKind.SEALS, List.of()), transactions, listsWithdrawals);
    }

    public IbftBlock sealedBy(List<Signature> seals) {
        return sealedBy(ProofKind.SEALS, seals);
    }

    public IbftBlock sealedBy(ProofKind kind, List<Signature> seals) {
        return new IbftBlock(header.withProof(round(), kind, seals), transactions, listsWithdrawals);
    }

    @Override
    public String toString() {
        return header.toString();
    }
}
