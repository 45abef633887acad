package io.galata.protocol.message;

import io.galata.ethereum.bytes.Hash;
import io.galata.ethereum.crypto.Keccak;
import io.galata.ethereum.crypto.Signature;
import io.galata.ethereum.rlp.Rlp;
import io.galata.protocol.header.FixedWidth;
import org.jspecify.annotations.Nullable;

/** The signed portion of a message. */
public sealed interface Payload {
    /** Besu refuses later rounds, and doubling timers never get near it. */
    int MAX_ROUND = 1000;

    MessageType type();

    long height();

    int round();

    byte[] encode();

    /** The code is signed too, so a Proposal's signature is no Prepare's. */
    default Hash signingHash() {
        return Keccak.hash(type().code(), encode());
    }

    record ProposalPayload(long height, int round, Hash digest) implements Payload {
        @Override
        public MessageType type() {
            return MessageType.PROPOSAL;
        }

        @Override
        public byte[] encode() {
            return Rlp.list(FixedWidth.height(height), FixedWidth.round(round), Rlp.bytes(digest));
        }
    }

    record PreparePayload(long height, int round, Hash digest) implements Payload {
        @Override
        public MessageType type() {
            return MessageType.PREPARE;
        }

        @Override
        public byte[] encode() {
            return Rlp.list(FixedWidth.height(height), FixedWidth.round(round), Rlp.bytes(digest));
        }
    }

    record CommitPayload(long height, int round, Hash digest, Signature seal) implements Payload {
        @Override
        public MessageType type() {
            return MessageType.COMMIT;
        }

        @Override
        public byte[] encode() {
            return Rlp.list(
                    FixedWidth.height(height), FixedWidth.round(round), Rlp.bytes(digest), Rlp.bytes(seal.toBytes()));
        }
    }

    /** @param round the round to move to */
    record RoundChangePayload(
            long height, int round, @Nullable PreparedCertificate certificate) implements Payload {
        @Override
        public MessageType type() {
            return MessageType.ROUND_CHANGE;
        }

        @Override
        public byte[] encode() {
            return Rlp.list(
                    FixedWidth.height(height),
                    FixedWidth.round(round),
                    certificate == null ? Rlp.empty() : certificate.encode());
        }
    }
}
