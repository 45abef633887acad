package io.galata.sync.wire;

import io.galata.ethereum.rlp.Rlp;
import io.galata.ethereum.rlp.RlpException;
import io.galata.ethereum.rlp.RlpReader;
import io.galata.ethereum.transaction.Transaction;
import io.galata.protocol.message.Message;
import io.galata.protocol.message.MessageDecoder;
import java.util.List;

/** The payloads of the frames other than {@link Status}. */
public final class Payloads {
    private static final int MAX_TRANSACTIONS = 4096;

    private Payloads() {}

    public static byte[] ofMessage(Message message) {
        return Rlp.list(Rlp.scalar(message.height()), Rlp.scalar(message.code()), message.encode());
    }

    /** Reads only the height, which stands first, so that a message for a useless height costs no decoding. */
    public static long messageHeight(Frame frame) {
        return new RlpReader(frame.payload().array()).list().scalar();
    }

    /** A message counts only in its signer's own frame: nobody else can then alter the parts that it does not sign. */
    public static Message message(Frame frame, int maxSigners) {
        RlpReader in = RlpReader.decode(frame.payload().array(), RlpReader::list);
        long height = in.scalar();
        Message message = MessageDecoder.decode(in.scalar(0xff), in.raw(), maxSigners);
        in.end();
        if (message.height() != height) {
            throw new RlpException("a message is not for the height that its frame names");
        }
        if (!message.sender().equals(frame.origin())) {
            throw new RlpException("a message is in another node's frame");
        }
        return message;
    }

    public static byte[] ofTransactions(List<Transaction> transactions) {
        return Rlp.list(transactions, Transaction::toListItem);
    }

    public static List<Transaction> transactions(Frame frame) {
        return RlpReader.decode(frame.payload().array(), in -> in.list(MAX_TRANSACTIONS, Transaction::read));
    }

    /** Counts the transactions without decoding them. */
    public static int transactionCount(Frame frame) {
        return new RlpReader(frame.payload().array()).list().count(MAX_TRANSACTIONS);
    }

    /** The payload of a HEAD frame, which is the origin's head, or of GET_BLOCKS, which is the first block wanted. */
    public static byte[] ofHeight(long height) {
        return Rlp.scalar(height);
    }

    public static long height(Frame frame) {
        return RlpReader.decode(frame.payload().array(), RlpReader::scalar);
    }
}
