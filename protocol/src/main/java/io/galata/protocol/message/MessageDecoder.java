package io.galata.protocol.message;

import io.galata.ethereum.rlp.RlpReader;

/**
 * Reads a message and recovers all its signatures, so that none of that is left for an actor. Every fault is an {@link
 * RlpException}.
 */
public final class MessageDecoder {
    private MessageDecoder() {}

    /** @param maxSigners the most messages that one certificate may hold */
    public static Message decode(int code, byte[] bytes, int maxSigners) {
        return RlpReader.decode(
                bytes,
                in -> code < Wire.FIRST_COMPACT_CODE
                        ? new ClassicDecoder(maxSigners).message(MessageType.ofCode(code), in)
                        : new CompactDecoder(maxSigners)
                                .message(MessageType.ofCode(code - Wire.FIRST_COMPACT_CODE), in));
    }

    /** Reads the certificate that this node stored with its Commit. */
    public static PreparedCertificate readCertificate(Message commit, RlpReader in) {
        return commit.wire() == Wire.CLASSIC
                ? new ClassicDecoder(Integer.MAX_VALUE).preparedCertificate(in)
                : new CompactDecoder(Integer.MAX_VALUE).preparedCertificate(commit.height(), in);
    }

    /** Reads the Round-Changes that this node stored with its compact Proposal. */
    public static RoundChangeCertificate readJustification(RlpReader in) {
        return new RoundChangeCertificate(in.list(new CompactDecoder(Integer.MAX_VALUE)::signedRoundChange));
    }
}
