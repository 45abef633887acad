package io.galata.protocol.message;

import io.galata.ethereum.bytes.Address;
import io.galata.ethereum.bytes.Hash;
import io.galata.ethereum.crypto.Signature;
import io.galata.ethereum.rlp.RlpException;
import io.galata.ethereum.rlp.RlpReader;
import io.galata.protocol.header.FixedWidth;
import io.galata.protocol.header.IbftBlock;
import io.galata.protocol.message.Message.Commit;
import io.galata.protocol.message.Message.Prepare;
import io.galata.protocol.message.Message.Proposal;
import io.galata.protocol.message.Message.RoundChange;
import io.galata.protocol.message.Payload.CommitPayload;
import io.galata.protocol.message.Payload.PreparePayload;
import io.galata.protocol.message.Payload.ProposalPayload;
import io.galata.protocol.message.Payload.RoundChangePayload;
import java.util.HashMap;
import java.util.Map;
import java.util.function.Function;

/**
 * Reads a message and recovers all its signatures, so that none of that is left for an actor. Every fault is an {@link
 * RlpException}.
 */
public final class MessageDecoder {
    private record SignedHash(Hash hash, Signature signature) {}

    private final int maxSigners;

    /** The certificates inside one Proposal repeat each other's Prepares. */
    private final Map<SignedHash, Address> recovered = new HashMap<>();

    private MessageDecoder(int maxSigners) {
        this.maxSigners = maxSigners;
    }

    /** @param maxSigners the most messages that one certificate may hold */
    public static Message decode(MessageType type, byte[] bytes, int maxSigners) {
        MessageDecoder decoder = new MessageDecoder(maxSigners);
        return RlpReader.decode(bytes, in -> switch (type) {
            case PROPOSAL -> decoder.proposal(in.list());
            case PREPARE -> new Prepare(decoder.signedPrepare(in));
            case COMMIT -> decoder.commit(in);
            case ROUND_CHANGE -> decoder.roundChange(in.list());
        });
    }

    /** Reads a certificate that this node stored itself. */
    public static PreparedCertificate readCertificate(RlpReader in) {
        return new MessageDecoder(Integer.MAX_VALUE).preparedCertificate(in);
    }

    private Proposal proposal(RlpReader in) {
        Signed<ProposalPayload> signed = signedProposal(in);
        IbftBlock block = IbftBlock.read(in);
        RoundChangeCertificate certificate = in.skipEmpty() ? null : roundChangeCertificate(in.list());
        endOfEitherForm(in);
        return new Proposal(signed, block, certificate);
    }

    private Commit commit(RlpReader in) {
        Signed<CommitPayload> signed =
                signed(in, p -> new CommitPayload(FixedWidth.readHeight(p), round(p), p.hash(), signature(p)));
        if (!recover(signed.payload().digest(), signed.payload().seal()).equals(signed.signer())) {
            throw new RlpException("a Commit's seal is not its sender's");
        }
        return new Commit(signed);
    }

    private RoundChange roundChange(RlpReader in) {
        Signed<RoundChangePayload> signed = signedRoundChange(in);
        IbftBlock block = in.skipEmpty() ? null : IbftBlock.read(in);
        endOfEitherForm(in);
        return new RoundChange(signed, block);
    }

    /** Besu 26.1 added an empty last item, which earlier versions do not send. */
    private static void endOfEitherForm(RlpReader in) {
        in.skipEmpty();
        in.end();
    }

    private RoundChangeCertificate roundChangeCertificate(RlpReader in) {
        RoundChangeCertificate certificate = new RoundChangeCertificate(in.list(maxSigners, this::signedRoundChange));
        in.end();
        return certificate;
    }

    private PreparedCertificate preparedCertificate(RlpReader outer) {
        RlpReader in = outer.list();
        PreparedCertificate certificate =
                new PreparedCertificate(signedProposal(in), in.list(maxSigners, this::signedPrepare));
        in.end();
        return certificate;
    }

    private Signed<ProposalPayload> signedProposal(RlpReader in) {
        return signed(in, p -> new ProposalPayload(FixedWidth.readHeight(p), round(p), p.hash()));
    }

    private Signed<PreparePayload> signedPrepare(RlpReader in) {
        return signed(in, p -> new PreparePayload(FixedWidth.readHeight(p), round(p), p.hash()));
    }

    private Signed<RoundChangePayload> signedRoundChange(RlpReader in) {
        return signed(
                in,
                p -> new RoundChangePayload(
                        FixedWidth.readHeight(p), round(p), p.skipEmpty() ? null : preparedCertificate(p)));
    }

    private <P extends Payload> Signed<P> signed(RlpReader outer, Function<RlpReader, P> decoder) {
        RlpReader in = outer.list();
        RlpReader fields = in.list();
        P payload = decoder.apply(fields);
        fields.end();
        Signature signature = signature(in);
        in.end();
        return new Signed<>(payload, signature, recover(payload.signingHash(), signature));
    }

    private Address recover(Hash hash, Signature signature) {
        if (!signature.hasLowS()) {
            throw new RlpException("a signature has a high s");
        }
        return recovered.computeIfAbsent(
                new SignedHash(hash, signature),
                key -> signature.recover(hash).orElseThrow(() -> new RlpException("a signature recovers to nobody")));
    }

    private static Signature signature(RlpReader in) {
        return Signature.fromBytes(in.bytes(Signature.SIZE));
    }

    private static int round(RlpReader in) {
        int round = FixedWidth.readRound(in);
        if (round > Payload.MAX_ROUND) {
            throw new RlpException("round " + round + " is above " + Payload.MAX_ROUND);
        }
        return round;
    }
}
