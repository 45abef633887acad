package io.galata.ethereum.transaction;

import io.galata.ethereum.bytes.Address;
import io.galata.ethereum.bytes.Hash;
import io.galata.ethereum.crypto.Keccak;
import io.galata.ethereum.crypto.Signature;
import io.galata.ethereum.rlp.Rlp;
import io.galata.ethereum.rlp.RlpException;
import io.galata.ethereum.rlp.RlpReader;
import java.math.BigInteger;
import java.util.Arrays;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/** A signed transaction. It keeps its bytes, and works out its hash and sender at most once. */
public final class Transaction {
    private final TransactionBody body;
    private final byte[] encoded;

    /** Where v begins. A node holds many thousands of transactions, and needs each signature only for a moment. */
    private final int signatureAt;

    private volatile @Nullable Hash hash;
    private volatile @Nullable Address sender;

    Transaction(TransactionBody body, byte[] encoded, int signatureAt) {
        this.body = body;
        this.encoded = encoded;
        this.signatureAt = signatureAt;
    }

    /** Reads the EIP-2718 form, which is what wallets send. */
    public static Transaction decode(byte[] encoded) {
        return TransactionCodec.decode(encoded);
    }

    /** Reads an item of a block's list, where a typed transaction is wrapped in a string. */
    public static Transaction read(RlpReader in) {
        if (in.nextIsList()) {
            return decode(in.raw());
        }
        Transaction typed = decode(in.bytes());
        if (typed.body.type() == TransactionType.LEGACY) {
            throw new RlpException("a legacy transaction is wrapped in a string");
        }
        return typed;
    }

    /** The inverse of {@link #decode}. */
    public byte[] encoded() {
        return encoded;
    }

    /** The inverse of {@link #read}. */
    public byte[] toListItem() {
        return body.type() == TransactionType.LEGACY ? encoded : Rlp.bytes(encoded);
    }

    public TransactionBody body() {
        return body;
    }

    public Signature signature() {
        RlpReader in = atSignature();
        boolean isOdd = in.bigScalar().testBit(0);
        // A legacy v is the parity added to an odd number.
        return Signature.read(in, isOdd != (body.type() == TransactionType.LEGACY) ? 1 : 0);
    }

    /** The signature's v as encoded: the parity, with the chain id folded in for a legacy transaction. */
    public BigInteger v() {
        return atSignature().bigScalar();
    }

    public Hash hash() {
        Hash known = hash;
        if (known == null) {
            known = Keccak.hash(encoded);
            hash = known;
        }
        return known;
    }

    /** Empty if the signature is none. Whether a high s is allowed depends on the fork, and is not judged here. */
    public Optional<Address> sender() {
        Address known = sender;
        if (known == null) {
            known = signature()
                    .recover(TransactionCodec.signingHash(body, encoded, signatureAt))
                    .orElse(null);
            sender = known;
        }
        return Optional.ofNullable(known);
    }

    public boolean knowsSender() {
        return sender != null;
    }

    /** Spares the recovery. The caller vouches that it recovered this sender from the same bytes. */
    public void rememberSender(Address recovered) {
        sender = recovered;
    }

    @Override
    public boolean equals(@Nullable Object other) {
        return other instanceof Transaction transaction && Arrays.equals(encoded, transaction.encoded);
    }

    @Override
    public int hashCode() {
        return hash().hashCode();
    }

    @Override
    public String toString() {
        return hash().toString();
    }

    private RlpReader atSignature() {
        return new RlpReader(encoded, signatureAt, encoded.length);
    }
}
