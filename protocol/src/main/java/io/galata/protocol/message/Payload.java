package io.galata.protocol.message;

import io.galata.ethereum.bytes.Hash;
import io.galata.ethereum.crypto.Keccak;
import io.galata.ethereum.crypto.Signature;
import io.galata.ethereum.rlp.Rlp;
import io.galata.protocol.validators.Committee;
import java.util.List;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/** The signed portion of a message. */
public sealed interface Payload {
    /** Besu refuses later rounds, and doubling timers never get near it. */
    int MAX_ROUND = 1000;

    MessageType type();

    long height();

    int round();

    byte[] encode();

    Wire wire();

    default int code() {
        return wire().code(type());
    }

    /** The code is signed too, so that a Proposal's signature cannot pass for a Prepare's. */
    default Hash signingHash() {
        return Keccak.hash(code(), encode());
    }

    /** @param roundChanges improvement 4: what stands for the Round-Change-Certificate in the compact format */
    record ProposalPayload(Wire wire, long height, int round, Hash digest, List<Hash> roundChanges) implements Payload {
        public ProposalPayload(long height, int round, Hash digest) {
            this(Wire.CLASSIC, height, round, digest, List.of());
        }

        @Override
        public MessageType type() {
            return MessageType.PROPOSAL;
        }

        @Override
        public byte[] encode() {
            return wire.namesRoundChanges()
                    ? wire.payload(height, round, Rlp.bytes(digest), Rlp.list(roundChanges, Rlp::bytes))
                    : wire.payload(height, round, Rlp.bytes(digest));
        }
    }

    record PreparePayload(Wire wire, long height, int round, Hash digest) implements Payload {
        @Override
        public MessageType type() {
            return MessageType.PREPARE;
        }

        @Override
        public byte[] encode() {
            return wire.payload(height, round, Rlp.bytes(digest));
        }
    }

    /** @param seal improvement 5 does without it */
    record CommitPayload(
            Wire wire,
            long height,
            int round,
            Hash digest,
            @Nullable Signature seal) implements Payload {
        @Override
        public MessageType type() {
            return MessageType.COMMIT;
        }

        @Override
        public byte[] encode() {
            return seal == null
                    ? wire.payload(height, round, Rlp.bytes(digest))
                    : wire.payload(height, round, Rlp.bytes(digest), Rlp.bytes(seal.toBytes()));
        }
    }

    /**
     * @param round the round to move to
     * @param accepted improvement 2: the block accepted in round 0, from a validator that has no certificate
     */
    record RoundChangePayload(
            Wire wire,
            long height,
            int round,
            @Nullable PreparedCertificate certificate,
            @Nullable Hash accepted) implements Payload {
        @Override
        public MessageType type() {
            return MessageType.ROUND_CHANGE;
        }

        @Override
        public byte[] encode() {
            if (certificate != null) {
                return wire.payload(height, round, certificate.encode());
            }
            return wire.payload(height, round, accepted == null ? Rlp.empty() : Rlp.bytes(accepted));
        }

        /** Why no honest validator would have signed this, if none would. */
        public Optional<String> refuse(Committee committee) {
            if (certificate == null) {
                return Optional.empty();
            }
            return certificate.profile() == committee.profile()
                    ? certificate.refuse(committee, round)
                    : Optional.of("the Prepared-Certificate is of another profile");
        }
    }

    record FetchPayload(Wire wire, long height, int round, List<Hash> roundChanges) implements Payload {
        @Override
        public MessageType type() {
            return MessageType.FETCH;
        }

        @Override
        public byte[] encode() {
            return wire.payload(height, round, Rlp.list(roundChanges, Rlp::bytes));
        }
    }

    record SupplyPayload(Wire wire, long height, int round, List<Signed<RoundChangePayload>> roundChanges)
            implements Payload {
        @Override
        public MessageType type() {
            return MessageType.SUPPLY;
        }

        @Override
        public byte[] encode() {
            return wire.payload(height, round, Rlp.list(roundChanges, Signed::encode));
        }
    }

    /** @param hasWork whether the sender has something of its own to put in a block */
    record DemandPayload(Wire wire, long height, int round, boolean hasWork) implements Payload {
        @Override
        public MessageType type() {
            return MessageType.DEMAND;
        }

        @Override
        public byte[] encode() {
            return wire.payload(height, round, Rlp.scalar(hasWork ? 1 : 0));
        }
    }
}
