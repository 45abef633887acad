package io.galata.protocol.message;

import io.galata.ethereum.bytes.Address;
import io.galata.ethereum.crypto.Signature;
import io.galata.ethereum.crypto.Signer;
import io.galata.ethereum.rlp.Rlp;
import io.galata.protocol.header.IbftBlock;
import io.galata.protocol.message.Payload.CommitPayload;
import io.galata.protocol.message.Payload.PreparePayload;
import io.galata.protocol.message.Payload.ProposalPayload;
import io.galata.protocol.message.Payload.RoundChangePayload;
import org.jspecify.annotations.Nullable;

/** A consensus message whose signatures have been recovered. Whether its signers count is for an instance to judge. */
public sealed interface Message {
    Signed<?> signed();

    /** Besu's bytes, without the message code. */
    byte[] encode();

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

    /** @param certificate null in round 0 */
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

        /** The last item is Besu's slot for a block access list. */
        @Override
        public byte[] encode() {
            return Rlp.list(
                    signed.encode(),
                    block.encode(),
                    certificate == null ? Rlp.empty() : certificate.encode(),
                    Rlp.empty());
        }
    }

    record Prepare(Signed<PreparePayload> signed) implements Message {
        public static Prepare by(Signer signer, IbftBlock block) {
            return new Prepare(Signed.by(signer, new PreparePayload(block.number(), block.round(), block.digest())));
        }

        @Override
        public byte[] encode() {
            return signed.encode();
        }
    }

    /** Its seal is its sender's: the decoder admits no other. */
    record Commit(Signed<CommitPayload> signed) implements Message {
        public static Commit by(Signer signer, IbftBlock block) {
            Signature seal = signer.sign(block.digest());
            return new Commit(
                    Signed.by(signer, new CommitPayload(block.number(), block.round(), block.digest(), seal)));
        }

        @Override
        public byte[] encode() {
            return signed.encode();
        }
    }

    /** @param block the one that the payload's Prepared-Certificate is for, if it has one */
    record RoundChange(
            Signed<RoundChangePayload> signed, @Nullable IbftBlock block) implements Message {
        public static RoundChange by(Signer signer, long height, int round, @Nullable PreparedBlock prepared) {
            RoundChangePayload payload =
                    new RoundChangePayload(height, round, prepared == null ? null : prepared.certificate());
            return new RoundChange(Signed.by(signer, payload), prepared == null ? null : prepared.block());
        }

        @Override
        public byte[] encode() {
            return Rlp.list(signed.encode(), block == null ? Rlp.empty() : block.encode(), Rlp.empty());
        }
    }
}
