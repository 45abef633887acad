package io.galata.protocol.message;

import static java.util.Objects.requireNonNull;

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

/** Reads Besu's messages. */
final class ClassicDecoder {
    private final int maxSigners;
    private final int maxTransactions;
    private final Recovery recovery = new Recovery();

    ClassicDecoder(int maxSigners, int maxTransactions) {
        this.maxSigners = maxSigners;
        this.maxTransactions = maxTransactions;
    }

    Message message(MessageType type, RlpReader in) {
        return switch (type) {
            case PROPOSAL -> proposal(in.list());
            case PREPARE -> new Prepare(signedPrepare(in));
            case COMMIT -> commit(in);
            case ROUND_CHANGE -> roundChange(in.list());
            case FETCH, SUPPLY, DEMAND -> throw new RlpException("unknown message code " + type.code());
        };
    }

    private Proposal proposal(RlpReader in) {
        Signed<ProposalPayload> signed = signedProposal(in);
        IbftBlock block = IbftBlock.readFromPeerUpTo(in, maxTransactions);
        RoundChangeCertificate certificate = in.skipEmpty() ? null : roundChangeCertificate(in.list());
        endOfEitherForm(in);
        return new Proposal(signed, block, certificate);
    }

    private Commit commit(RlpReader in) {
        Signed<CommitPayload> signed = recovery.signed(
                in,
                p -> new CommitPayload(
                        Wire.CLASSIC, FixedWidth.readHeight(p), round(p), p.hash(), Recovery.signature(p)));
        if (!recovery.recover(
                        signed.payload().digest(),
                        requireNonNull(signed.payload().seal()))
                .equals(signed.signer())) {
            throw new RlpException("a Commit's seal is not its sender's");
        }
        return new Commit(signed);
    }

    private RoundChange roundChange(RlpReader in) {
        Signed<RoundChangePayload> signed = signedRoundChange(in);
        IbftBlock block = in.skipEmpty() ? null : IbftBlock.readFromPeerUpTo(in, maxTransactions);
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

    PreparedCertificate preparedCertificate(RlpReader outer) {
        RlpReader in = outer.list();
        PreparedCertificate certificate =
                new PreparedCertificate.Classic(signedProposal(in), in.list(maxSigners, this::signedPrepare));
        in.end();
        return certificate;
    }

    private Signed<ProposalPayload> signedProposal(RlpReader in) {
        return recovery.signed(in, p -> new ProposalPayload(FixedWidth.readHeight(p), round(p), p.hash()));
    }

    private Signed<PreparePayload> signedPrepare(RlpReader in) {
        return recovery.signed(in, p -> new PreparePayload(Wire.CLASSIC, FixedWidth.readHeight(p), round(p), p.hash()));
    }

    private Signed<RoundChangePayload> signedRoundChange(RlpReader in) {
        return recovery.signed(
                in,
                p -> new RoundChangePayload(
                        Wire.CLASSIC,
                        FixedWidth.readHeight(p),
                        round(p),
                        p.skipEmpty() ? null : preparedCertificate(p),
                        null));
    }

    private static int round(RlpReader in) {
        int round = FixedWidth.readRound(in);
        if (round > Payload.MAX_ROUND) {
            throw new RlpException("round " + round + " is above " + Payload.MAX_ROUND);
        }
        return round;
    }
}
