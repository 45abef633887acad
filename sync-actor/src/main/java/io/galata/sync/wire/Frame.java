package io.galata.sync.wire;

import io.galata.ethereum.bytes.Address;
import io.galata.ethereum.bytes.Bytes;
import io.galata.ethereum.bytes.Hash;
import io.galata.ethereum.crypto.Keccak;
import io.galata.ethereum.crypto.Signature;
import io.galata.ethereum.crypto.Signer;
import io.galata.ethereum.rlp.Rlp;
import io.galata.ethereum.rlp.RlpException;
import io.galata.ethereum.rlp.RlpReader;
import io.galata.sync.admission.PeerAdmission;
import java.util.Optional;
import java.util.stream.Stream;

/**
 * What one node tells another, by either path, signed with its key. A frame is relayed unchanged, so it proves its
 * origin wherever it turns up.
 *
 * @param sequence rises with every frame of its origin, from its clock in microseconds; a resend is thus a new frame
 */
public record Frame(Kind kind, Address origin, long sequence, Bytes payload, Bytes encoded) {
    public static final int MAX_BYTES = PeerAdmission.MAX_MESSAGE_BYTES;

    /** Prepares, Commits and heads are within this. Larger frames have queues of their own, all the way. */
    public static final int SMALL_BYTES = PeerAdmission.SMALL_BYTES;

    private static final int VERSION = 1;

    /**
     * The first byte of what a frame's signature covers. No consensus message, seal or transaction starts with it, so
     * the signature cannot pass for one of theirs.
     */
    private static final int DOMAIN = 0x47;

    public enum Kind {
        STATUS(0, Status.MAX_BYTES),
        HEAD(1, SMALL_BYTES),
        CONSENSUS(2, MAX_BYTES),
        /** Has room for a full batch and one more transaction, which may have 1 MiB. */
        TRANSACTIONS(3, 2 << 20),
        GET_BLOCKS(4, SMALL_BYTES),
        PASS(5, SMALL_BYTES);

        private final int code;
        private final int maxBytes;

        Kind(int code, int maxBytes) {
            this.code = code;
            this.maxBytes = maxBytes;
        }

        public void requireFits(byte[] frame) {
            if (frame.length > maxBytes) {
                throw new RlpException("a " + this + " frame has " + frame.length + " bytes, and may have " + maxBytes);
            }
        }

        /** Reads no more than the first few bytes, and checks no signature. */
        public static Kind of(byte[] frame) {
            RlpReader body = new RlpReader(frame).list().list();
            long version = body.scalar();
            if (version != VERSION) {
                throw new RlpException("the peer speaks version " + version + " of the peer protocol, not " + VERSION);
            }
            long code = body.scalar();
            return Stream.of(values())
                    .filter(kind -> kind.code == code)
                    .findFirst()
                    .orElseThrow(() -> new RlpException("unknown frame kind " + code));
        }
    }

    static Frame sign(Signer key, Hash network, Kind kind, long sequence, byte[] payload) {
        byte[] body = Rlp.list(
                Rlp.scalar(VERSION),
                Rlp.scalar(kind.code),
                Rlp.bytes(network),
                Rlp.scalar(sequence),
                Rlp.bytes(payload));
        byte[] encoded =
                Rlp.list(body, Rlp.bytes(key.sign(Keccak.hash(DOMAIN, body)).toBytes()));
        return new Frame(kind, key.address(), sequence, Bytes.of(payload), Bytes.of(encoded));
    }

    static Frame verify(byte[] encoded, Hash network) {
        Kind kind = Kind.of(encoded);
        kind.requireFits(encoded);
        RlpReader outer = RlpReader.decode(encoded, RlpReader::list);
        byte[] body = outer.raw();
        Signature signature = Signature.fromBytes(outer.bytes(Signature.SIZE));
        outer.end();
        RlpReader in = new RlpReader(body).list();
        in.scalar();
        in.scalar();
        if (!in.hash().equals(network)) {
            throw new RlpException("the peer has another genesis");
        }
        long sequence = in.scalar();
        byte[] payload = in.bytes();
        in.end();
        Address origin = Optional.of(signature)
                .filter(Signature::hasLowS)
                .flatMap(low -> low.recover(Keccak.hash(DOMAIN, body)))
                .orElseThrow(() -> new RlpException("a frame's signature is invalid"));
        return new Frame(kind, origin, sequence, Bytes.of(payload), Bytes.of(encoded));
    }

    public boolean isLarge() {
        return size() > SMALL_BYTES;
    }

    public int size() {
        return encoded.size();
    }
}
