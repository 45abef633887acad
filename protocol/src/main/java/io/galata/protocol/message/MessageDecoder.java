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
        Wire.Format format = Wire.Format.ofCode(code);
        MessageType type = MessageType.ofCode(code - format.firstCode);
        return RlpReader.decode(
                bytes,
                in -> format == Wire.Format.CLASSIC
                        ? new ClassicDecoder(maxSigners).message(type, in)
                        : new CompactDecoder(format, maxSigners).message(type, in));
    }

    /** Reads the certificate that this node stored with its Commit. */
    public static PreparedCertificate readCertificate(Message commit, RlpReader in) {
        return commit.wire().isClassic()
                ? new ClassicDecoder(Integer.MAX_VALUE).preparedCertificate(in)
                : new CompactDecoder(commit.wire().format(), Integer.MAX_VALUE)
                        .preparedCertificate(commit.wire(), commit.height(), in);
    }

    /** Reads the Round-Changes that this node stored with its compact Proposal. */
    public static RoundChangeCertificate readJustification(Message proposal, RlpReader in) {
        return new RoundChangeCertificate(
                in.list(new CompactDecoder(proposal.wire().format(), Integer.MAX_VALUE)::signedRoundChange));
    }
}
