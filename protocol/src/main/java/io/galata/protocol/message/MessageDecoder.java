package io.galata.protocol.message;

import io.galata.ethereum.rlp.RlpReader;
import io.galata.protocol.header.IbftBlock;

/**
 * Reads a message and recovers all its signatures, so that none of that is left for an actor. Every fault is an {@link
 * RlpException}.
 */
public final class MessageDecoder {
    private static final int ANY = Integer.MAX_VALUE;

    private MessageDecoder() {}

    /** @param maxSigners the most messages that one certificate may hold */
    public static Message decode(int code, byte[] bytes, int maxSigners) {
        return decode(code, bytes, maxSigners, IbftBlock.MAX_TRANSACTIONS);
    }

    /** Reads a message that this node stored. The limits on what peers send may have been wider then. */
    public static Message decodeOwn(int code, byte[] bytes) {
        return decode(code, bytes, ANY, ANY);
    }

    private static Message decode(int code, byte[] bytes, int maxSigners, int maxTransactions) {
        Wire.Format format = Wire.Format.ofCode(code);
        MessageType type = MessageType.ofCode(code - format.firstCode);
        return RlpReader.decode(bytes, in -> switch (format) {
            case CLASSIC -> new ClassicDecoder(maxSigners, maxTransactions).message(type, in);
            case COMPACT, COMPACT_2 -> new CompactDecoder(format, maxSigners, maxTransactions).message(type, in);
        });
    }

    /** Reads the certificate that this node stored with its Commit. */
    public static PreparedCertificate readCertificate(Message commit, RlpReader in) {
        Wire wire = commit.wire();
        return switch (wire.format()) {
            case CLASSIC -> new ClassicDecoder(ANY, ANY).preparedCertificate(in);
            case COMPACT, COMPACT_2 ->
                new CompactDecoder(wire.format(), ANY, ANY).preparedCertificate(wire, commit.height(), in);
        };
    }

    /** Reads the Round-Changes that this node stored with its compact Proposal. */
    public static RoundChangeCertificate readJustification(Message proposal, RlpReader in) {
        return new RoundChangeCertificate(
                in.list(new CompactDecoder(proposal.wire().format(), ANY, ANY)::signedRoundChange));
    }
}
