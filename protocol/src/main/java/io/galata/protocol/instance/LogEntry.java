package io.galata.protocol.instance;

import io.galata.ethereum.rlp.Rlp;
import io.galata.ethereum.rlp.RlpException;
import io.galata.ethereum.rlp.RlpReader;
import io.galata.protocol.header.IbftBlock;
import io.galata.protocol.message.Message;
import io.galata.protocol.message.MessageDecoder;
import io.galata.protocol.message.PreparedBlock;
import io.galata.protocol.message.PreparedCertificate;
import io.galata.protocol.message.RoundChangeCertificate;
import io.galata.protocol.message.Signed;
import org.jspecify.annotations.Nullable;

/**
 * Something that this validator signed and must never contradict.
 *
 * @param prepared with a Commit, what every later Round-Change has to report
 * @param accepted with a Prepare that could finalise it, the block that Round-Changes have to report until then
 * @param justification with a compact Proposal, what others may fetch
 */
public record LogEntry(
        Message message,
        @Nullable PreparedBlock prepared,
        @Nullable IbftBlock accepted,
        @Nullable RoundChangeCertificate justification) {
    /** Format 1 ended with the prepared block, and format 2 always spelled it out. */
    private static final int VERSION = 3;

    public LogEntry(Message message, @Nullable PreparedBlock prepared) {
        this(message, prepared, null, null);
    }

    /** @param before the entry before this one in the log, whose block a Commit of the same round need not repeat */
    public byte[] encode(@Nullable LogEntry before) {
        return Rlp.list(
                Rlp.scalar(VERSION),
                Rlp.scalar(message.code()),
                message.encode(),
                prepared == null
                        ? Rlp.empty()
                        : Rlp.list(
                                prepared.certificate().encode(),
                                prepared.block().equals(blockOf(before, message))
                                        ? Rlp.empty()
                                        : prepared.block().encode()),
                accepted == null ? Rlp.empty() : accepted.encode(),
                justification == null ? Rlp.empty() : Rlp.list(justification.roundChanges(), Signed::encode));
    }

    /** @param before the entry before this one, by round and then by type */
    public static LogEntry decode(byte[] bytes, @Nullable LogEntry before) {
        RlpReader in = new RlpReader(bytes).list();
        long version = in.scalar();
        if (version > VERSION) {
            throw new RlpException("the signing log has format " + version + ", which a newer Galata wrote");
        }
        Message message = MessageDecoder.decodeOwn(in.scalar(0xff), in.raw());
        return new LogEntry(
                message,
                isAbsent(in) ? null : readPrepared(message, in.list(), before),
                isAbsent(in) ? null : readBlock(in),
                isAbsent(in) ? null : MessageDecoder.readJustification(message, in));
    }

    private static PreparedBlock readPrepared(Message commit, RlpReader in, @Nullable LogEntry before) {
        PreparedCertificate certificate = MessageDecoder.readCertificate(commit, in);
        IbftBlock block = in.skipEmpty() ? blockOf(before, commit) : readBlock(in);
        if (block == null) {
            throw new RlpException("the signing log has lost the block of its Commit in round " + commit.round());
        }
        return new PreparedBlock(certificate, block);
    }

    /** An earlier release may have kept a peer's bytes, and any number of transactions. */
    private static IbftBlock readBlock(RlpReader in) {
        return IbftBlock.readFromPeerUpTo(in, Integer.MAX_VALUE);
    }

    private static @Nullable IbftBlock blockOf(@Nullable LogEntry before, Message commit) {
        if (before == null || before.message.height() != commit.height() || before.message.round() != commit.round()) {
            return null;
        }
        return before.message instanceof Message.Proposal proposal ? proposal.block() : before.accepted;
    }

    private static boolean isAbsent(RlpReader in) {
        return !in.hasNext() || in.skipEmpty();
    }
}
