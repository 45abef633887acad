package io.galata.protocol.message;

import io.galata.ethereum.bytes.Address;
import io.galata.ethereum.bytes.Bytes;
import io.galata.ethereum.crypto.Signature;
import io.galata.ethereum.crypto.Signer;
import io.galata.ethereum.rlp.Rlp;
import io.galata.protocol.header.IbftBlock;
import io.galata.protocol.message.Payload.CommitPayload;
import io.galata.protocol.message.Payload.DemandPayload;
import io.galata.protocol.message.Payload.FetchPayload;
import io.galata.protocol.message.Payload.PreparePayload;
import io.galata.protocol.message.Payload.ProposalPayload;
import io.galata.protocol.message.Payload.RoundChangePayload;
import io.galata.protocol.message.Payload.SupplyPayload;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** A consensus message whose signatures have been recovered. Whether its signers count is for an instance to judge. */
public sealed interface Message {
    Signed<?> signed();

    /** The bytes on the wire, without the code. */
    default byte[] encode() {
        return signed().encode();
    }

    static List<Signature> signatures(List<? extends Message> messages) {
        return messages.stream().map(message -> message.signed().signature()).toList();
    }

    /** The block that it carries, if it carries one. */
    default @Nullable IbftBlock block() {
        return null;
    }

    default int code() {
        return signed().payload().code();
    }

    default Wire wire() {
        return signed().payload().wire();
    }

    default MessageType type() {
        return signed().payload().type();
    }

    default long height() {
        return signed().payload().height();
    }

    default int round() {
        return signed().payload().round();
    }

    default Address sender() {
        return signed().signer();
    }

    /** @param certificate null in round 0, and in the compact format until the receiver has put it together */
    record Proposal(
            Signed<ProposalPayload> signed,
            IbftBlock block,
            @Nullable RoundChangeCertificate certificate) implements Message {
        public static Proposal by(Signer signer, IbftBlock block, @Nullable RoundChangeCertificate certificate) {
            return new Proposal(
                    Signed.by(signer, new ProposalPayload(block.number(), block.round(), block.digest())),
                    block,
                    certificate);
        }

        /** The last classic item is Besu's slot for a block access list. */
        @Override
        public byte[] encode() {
            return switch (wire().format()) {
                case CLASSIC ->
                    Rlp.list(
                            signed.encode(),
                            block.encode(),
                            certificate == null ? Rlp.empty() : certificate.encode(),
                            Rlp.empty());
                case COMPACT, COMPACT_2 -> Rlp.list(signed.encode(), block.encode());
            };
        }
    }

    /** @param share improvement 9: the sender's BLS signature over the same payload */
    record Prepare(Signed<PreparePayload> signed, @Nullable Bytes share) implements Message {
        public Prepare(Signed<PreparePayload> signed) {
            this(signed, null);
        }

        public static Prepare by(Signer signer, IbftBlock block) {
            return new Prepare(
                    Signed.by(signer, new PreparePayload(Wire.CLASSIC, block.number(), block.round(), block.digest())));
        }

        @Override
        public byte[] encode() {
            return share == null
                    ? signed.encode()
                    : Rlp.list(
                            signed.payload().encode(),
                            Rlp.bytes(signed.signature().toBytes()),
                            Rlp.bytes(share));
        }
    }

    /** Its seal is its sender's: the decoder admits no other. */
    record Commit(Signed<CommitPayload> signed) implements Message {
        public static Commit by(Signer signer, IbftBlock block) {
            Signature seal = signer.sign(block.digest());
            return new Commit(Signed.by(
                    signer, new CommitPayload(Wire.CLASSIC, block.number(), block.round(), block.digest(), seal)));
        }
    }

    /** @param block the one that the payload reports, if it reports one */
    record RoundChange(
            Signed<RoundChangePayload> signed, @Nullable IbftBlock block) implements Message {
        public static RoundChange by(Signer signer, long height, int round, @Nullable PreparedBlock prepared) {
            RoundChangePayload payload = new RoundChangePayload(
                    Wire.CLASSIC, height, round, prepared == null ? null : prepared.certificate(), null);
            return new RoundChange(Signed.by(signer, payload), prepared == null ? null : prepared.block());
        }

        @Override
        public byte[] encode() {
            byte[] reported = block == null ? Rlp.empty() : block.encode();
            return switch (wire().format()) {
                case CLASSIC -> Rlp.list(signed.encode(), reported, Rlp.empty());
                case COMPACT, COMPACT_2 -> Rlp.list(signed.encode(), reported);
            };
        }
    }

    /** Asks a round's proposer for those of its Proposal's Round-Changes that did not arrive. */
    record Fetch(Signed<FetchPayload> signed) implements Message {}

    /** Answers a {@link Fetch}, and goes only to the validator that asked. */
    record Supply(Signed<SupplyPayload> signed) implements Message {}

    /** Tells the validators of an idle chain that its sender is waiting for a block. */
    record Demand(Signed<DemandPayload> signed) implements Message {}
}
