package io.galata.protocol.instance;

import io.galata.ethereum.rlp.Rlp;
import io.galata.ethereum.rlp.RlpException;
import io.galata.ethereum.rlp.RlpReader;
import io.galata.protocol.header.IbftBlock;
import io.galata.protocol.message.Message;
import io.galata.protocol.message.MessageDecoder;
import io.galata.protocol.message.MessageType;
import io.galata.protocol.message.PreparedBlock;
import org.jspecify.annotations.Nullable;

/**
 * Something that this validator signed and must never contradict.
 *
 * @param prepared with a Commit, what every later Round-Change has to report
 */
public record LogEntry(Message message, @Nullable PreparedBlock prepared) {
    private static final int VERSION = 1;

    public byte[] encode() {
        return Rlp.list(
                Rlp.scalar(VERSION),
                Rlp.scalar(message.type().code()),
                message.encode(),
                prepared == null
                        ? Rlp.empty()
                        : Rlp.list(
                                prepared.certificate().encode(),
                                prepared.block().encode()));
    }

    public static LogEntry decode(byte[] bytes) {
        RlpReader in = new RlpReader(bytes).list();
        long version = in.scalar();
        if (version != VERSION) {
            throw new RlpException("the signing log has format " + version + ", which a newer Galata wrote");
        }
        Message message = MessageDecoder.decode(MessageType.ofCode(in.scalar(0xff)), in.raw(), Integer.MAX_VALUE);
        if (in.skipEmpty()) {
            return new LogEntry(message, null);
        }
        RlpReader prepared = in.list();
        return new LogEntry(
                message, new PreparedBlock(MessageDecoder.readCertificate(prepared), IbftBlock.read(prepared)));
    }
}
