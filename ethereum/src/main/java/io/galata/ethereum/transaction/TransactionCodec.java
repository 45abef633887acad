package io.galata.ethereum.transaction;

import static java.util.Objects.requireNonNull;

import io.galata.ethereum.bytes.Address;
import io.galata.ethereum.bytes.Bytes;
import io.galata.ethereum.bytes.Hash;
import io.galata.ethereum.crypto.Keccak;
import io.galata.ethereum.crypto.Signature;
import io.galata.ethereum.rlp.Numbers;
import io.galata.ethereum.rlp.Rlp;
import io.galata.ethereum.rlp.RlpException;
import io.galata.ethereum.rlp.RlpReader;
import java.math.BigInteger;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collections;
import java.util.List;

/** The bytes of each transaction type, and the hash that its sender signs. */
final class TransactionCodec {
    private static final BigInteger UNPROTECTED_V = BigInteger.valueOf(27);
    private static final BigInteger PROTECTED_V = BigInteger.valueOf(35);

    private TransactionCodec() {}

    static Transaction decode(byte[] encoded) {
        if (encoded.length == 0) {
            throw new RlpException("a transaction has no bytes");
        }
        TransactionType type = encoded[0] < 0 ? TransactionType.LEGACY : TransactionType.ofPrefix(encoded[0]);
        RlpReader outer = afterType(type, encoded);
        Transaction transaction = type == TransactionType.LEGACY
                ? readLegacy(outer.list(), encoded)
                : readTyped(type, outer.list(), encoded);
        outer.end();
        return transaction;
    }

    private static RlpReader afterType(TransactionType type, byte[] encoded) {
        return new RlpReader(encoded, type == TransactionType.LEGACY ? 0 : 1, encoded.length);
    }

    private static Transaction readLegacy(RlpReader in, byte[] encoded) {
        long nonce = in.unsignedScalar();
        BigInteger gasPrice = in.bigScalar();
        long gasLimit = in.unsignedScalar();
        Address to = in.skipEmpty() ? null : in.address();
        BigInteger value = in.bigScalar();
        Bytes data = Bytes.of(in.bytes());
        int signatureAt = in.position();
        BigInteger v = in.bigScalar();
        BigInteger chainId = v.compareTo(PROTECTED_V) >= 0 ? chainIdIn(v) : null;
        if (chainId == null && v.intValue() != 27 && v.intValue() != 28) {
            throw new RlpException("a legacy transaction's v is " + v + ", not 27, 28 or at least 35");
        }
        endWithRAndS(in);
        return new Transaction(
                TransactionBody.legacy(chainId, nonce, gasPrice, gasLimit, to, value, data), encoded, signatureAt);
    }

    private static BigInteger chainIdIn(BigInteger v) {
        return v.bitLength() < Long.SIZE
                ? Numbers.of((v.longValue() - PROTECTED_V.longValue()) / 2)
                : v.subtract(PROTECTED_V).shiftRight(1);
    }

    private static Transaction readTyped(TransactionType type, RlpReader in, byte[] encoded) {
        BigInteger chainId = in.bigScalar();
        long nonce = in.unsignedScalar();
        BigInteger tip = in.bigScalar();
        TransactionBody body = new TransactionBody(
                type,
                chainId,
                nonce,
                tip,
                type.hasDynamicFee() ? in.bigScalar() : tip,
                in.unsignedScalar(),
                in.skipEmpty() ? null : in.address(),
                in.bigScalar(),
                Bytes.of(in.bytes()),
                in.list(AccessListEntry::read),
                type == TransactionType.BLOB ? in.bigScalar() : BigInteger.ZERO,
                type == TransactionType.BLOB ? in.list(RlpReader::hash) : List.of(),
                type == TransactionType.SET_CODE ? in.list(Authorization::read) : List.of());
        int signatureAt = in.position();
        in.scalar(1);
        endWithRAndS(in);
        return new Transaction(body, encoded, signatureAt);
    }

    private static void endWithRAndS(RlpReader in) {
        in.skipWord();
        in.skipWord();
        in.end();
    }

    static Hash signingHash(TransactionBody body) {
        return signingHash(body, fields(body));
    }

    /** Only canonical bytes are read, so those before the signature are what encoding the body again would give. */
    static Hash signingHash(TransactionBody body, byte[] encoded, int signatureAt) {
        List<byte[]> fields = new ArrayList<>(4);
        fields.add(Arrays.copyOfRange(
                encoded, afterType(body.type(), encoded).list().position(), signatureAt));
        return signingHash(body, fields);
    }

    private static Hash signingHash(TransactionBody body, List<byte[]> fields) {
        if (body.type() != TransactionType.LEGACY) {
            return Keccak.hash(body.type().code(), Rlp.list(fields));
        }
        if (body.chainId() != null) {
            Collections.addAll(fields, Rlp.scalar(body.chainId()), Rlp.empty(), Rlp.empty());
        }
        return Keccak.hash(Rlp.list(fields));
    }

    static byte[] encode(TransactionBody body, Signature signature) {
        List<byte[]> fields = fields(body);
        Collections.addAll(
                fields, Rlp.scalar(v(body, signature)), Rlp.scalar(signature.r()), Rlp.scalar(signature.s()));
        return body.type().envelope(Rlp.list(fields));
    }

    private static BigInteger v(TransactionBody body, Signature signature) {
        BigInteger parity = BigInteger.valueOf(signature.recoveryId());
        if (body.type() != TransactionType.LEGACY) {
            return parity;
        }
        return parity.add(
                body.chainId() == null
                        ? UNPROTECTED_V
                        : body.chainId().shiftLeft(1).add(PROTECTED_V));
    }

    private static List<byte[]> fields(TransactionBody body) {
        TransactionType type = body.type();
        List<byte[]> fields = new ArrayList<>(14);
        if (type != TransactionType.LEGACY) {
            fields.add(Rlp.scalar(requireNonNull(body.chainId(), "a typed transaction needs a chain id")));
        }
        fields.add(Rlp.scalar(body.nonce()));
        if (type.hasDynamicFee()) {
            fields.add(Rlp.scalar(body.maxPriorityFeePerGas()));
        }
        fields.add(Rlp.scalar(body.maxFeePerGas()));
        fields.add(Rlp.scalar(body.gasLimit()));
        fields.add(body.to() == null ? Rlp.empty() : Rlp.bytes(body.to()));
        fields.add(Rlp.scalar(body.value()));
        fields.add(Rlp.bytes(body.data()));
        if (type != TransactionType.LEGACY) {
            fields.add(Rlp.list(body.accessList(), AccessListEntry::encode));
        }
        if (type == TransactionType.BLOB) {
            fields.add(Rlp.scalar(body.maxFeePerBlobGas()));
            fields.add(Rlp.list(body.blobHashes(), Rlp::bytes));
        }
        if (type == TransactionType.SET_CODE) {
            fields.add(Rlp.list(body.authorizations(), Authorization::encode));
        }
        return fields;
    }
}
