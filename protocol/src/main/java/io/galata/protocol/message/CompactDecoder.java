package io.galata.protocol.message;

import io.galata.ethereum.bytes.Address;
import io.galata.ethereum.bytes.Bytes;
import io.galata.ethereum.bytes.Hash;
import io.galata.ethereum.crypto.Bls;
import io.galata.ethereum.crypto.Signature;
import io.galata.ethereum.rlp.RlpException;
import io.galata.ethereum.rlp.RlpReader;
import io.galata.protocol.header.IbftBlock;
import io.galata.protocol.message.Message.Commit;
import io.galata.protocol.message.Message.Demand;
import io.galata.protocol.message.Message.Fetch;
import io.galata.protocol.message.Message.Prepare;
import io.galata.protocol.message.Message.Proposal;
import io.galata.protocol.message.Message.RoundChange;
import io.galata.protocol.message.Message.Supply;
import io.galata.protocol.message.Payload.CommitPayload;
import io.galata.protocol.message.Payload.DemandPayload;
import io.galata.protocol.message.Payload.FetchPayload;
import io.galata.protocol.message.Payload.PreparePayload;
import io.galata.protocol.message.Payload.ProposalPayload;
import io.galata.protocol.message.Payload.RoundChangePayload;
import io.galata.protocol.message.Payload.SupplyPayload;
import java.util.List;

/** Reads the compact format, in either revision. */
final class CompactDecoder {
    private final Wire.Format format;
    private final int maxSigners;
    private final int maxTransactions;
    private final Recovery recovery = new Recovery();

    CompactDecoder(Wire.Format format, int maxSigners, int maxTransactions) {
        this.format = format;
        this.maxSigners = maxSigners;
        this.maxTransactions = maxTransactions;
    }

    Message message(MessageType type, RlpReader in) {
        return switch (type) {
            case PROPOSAL -> proposal(in.list());
            case PREPARE -> prepare(in.list());
            case COMMIT ->
                new Commit(recovery.signed(in, p -> new CommitPayload(wire(p), p.scalar(), round(p), p.hash(), null)));
            case ROUND_CHANGE -> roundChange(in.list());
            case FETCH ->
                new Fetch(recovery.signed(in, p -> new FetchPayload(wire(p), p.scalar(), round(p), hashes(p))));
            case SUPPLY ->
                new Supply(recovery.signed(
                        in,
                        p -> new SupplyPayload(
                                wire(p), p.scalar(), round(p), p.list(maxSigners, this::signedRoundChange))));
            case DEMAND ->
                new Demand(recovery.signed(
                        in, p -> new DemandPayload(wire(p), p.scalar(), p.scalar(0), p.scalar(1) == 1)));
        };
    }

    private Proposal proposal(RlpReader in) {
        Signed<ProposalPayload> signed =
                recovery.signed(in, p -> new ProposalPayload(wire(p), p.scalar(), round(p), p.hash(), hashes(p)));
        IbftBlock block = IbftBlock.readFromPeerUpTo(in, maxTransactions);
        in.end();
        return new Proposal(signed, block, null);
    }

    private Prepare prepare(RlpReader in) {
        Signed<PreparePayload> signed =
                recovery.signedItems(in, p -> new PreparePayload(wire(p), p.scalar(), round(p), p.hash()));
        Bytes share = in.hasNext() ? Bytes.of(in.bytes(Bls.SIGNATURE_SIZE)) : null;
        in.end();
        return new Prepare(signed, share);
    }

    private RoundChange roundChange(RlpReader in) {
        Signed<RoundChangePayload> signed = signedRoundChange(in);
        IbftBlock block = in.skipEmpty() ? null : IbftBlock.readFromPeerUpTo(in, maxTransactions);
        in.end();
        return new RoundChange(signed, block);
    }

    Signed<RoundChangePayload> signedRoundChange(RlpReader outer) {
        return recovery.signed(outer, in -> {
            Wire wire = wire(in);
            long height = in.scalar();
            int round = round(in);
            return in.nextIsList()
                    ? new RoundChangePayload(wire, height, round, preparedCertificate(wire, height, in), null)
                    : new RoundChangePayload(wire, height, round, null, in.skipEmpty() ? null : in.hash());
        });
    }

    PreparedCertificate preparedCertificate(Wire wire, long height, RlpReader outer) {
        RlpReader in = outer.list();
        int round = round(in);
        Hash digest = in.hash();
        PreparedCertificate certificate;
        if (in.nextIsList()) {
            Hash signed = new PreparePayload(wire, height, round, digest).signingHash();
            List<Signature> signatures = in.list(maxSigners, Recovery::signature);
            List<Address> signers = signatures.stream()
                    .map(signature -> recovery.recover(signed, signature))
                    .toList();
            certificate = new PreparedCertificate.Compact(round, digest, signatures, signers);
        } else {
            certificate = new PreparedCertificate.Aggregate(
                    round, digest, bitmap(in), Bytes.of(in.bytes(Bls.SIGNATURE_SIZE)));
        }
        in.end();
        return certificate;
    }

    private Bytes bitmap(RlpReader in) {
        byte[] bitmap = in.bytes();
        if (bitmap.length > (maxSigners + 7L) / 8) {
            throw new RlpException("a bitmap has " + bitmap.length + " bytes, for at most " + maxSigners + " signers");
        }
        return Bytes.of(bitmap);
    }

    private Wire wire(RlpReader payload) {
        return new Wire(format, format == Wire.Format.COMPACT_2 ? payload.hash() : null);
    }

    private List<Hash> hashes(RlpReader in) {
        return in.list(maxSigners, RlpReader::hash);
    }

    private static int round(RlpReader in) {
        return in.scalar(Payload.MAX_ROUND);
    }
}
