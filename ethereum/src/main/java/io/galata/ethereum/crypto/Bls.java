package io.galata.ethereum.crypto;

import io.galata.ethereum.bytes.Address;
import io.galata.ethereum.bytes.Bytes;
import io.galata.ethereum.bytes.Hash;
import java.nio.ByteBuffer;
import java.util.List;
import supranational.blst.BLST_ERROR;
import supranational.blst.P1;
import supranational.blst.P1_Affine;
import supranational.blst.P2;
import supranational.blst.P2_Affine;
import supranational.blst.SecretKey;

/** A BLS12-381 secret key, and the IETF's proof-of-possession scheme around it: keys in G1, signatures in G2. */
public final class Bls {
    public static final int KEY_SIZE = 48;
    public static final int SIGNATURE_SIZE = 96;

    private static final String SIGNING = "BLS_SIG_BLS12381G2_XMD:SHA-256_SSWU_RO_POP_";
    private static final String POSSESSION = "BLS_POP_BLS12381G2_XMD:SHA-256_SSWU_RO_POP_";

    private final SecretKey secret = new SecretKey();

    /** The same 32 secret bytes always give the same key, from which they cannot be worked out. */
    public Bls(byte[] seed) {
        secret.keygen(seed, "galata");
    }

    public Bytes publicKey() {
        return Bytes.of(new P1(secret).compress());
    }

    public Bytes sign(Hash hash) {
        return sign(hash.array(), SIGNING);
    }

    /** Without this proof a key could be made up to cancel others in a sum. */
    public Bytes provePossession(Address owner) {
        return sign(claim(publicKey(), owner), POSSESSION);
    }

    public static boolean isPossessed(Bytes key, Address owner, Bytes proof) {
        return verify(List.of(key), claim(key, owner), POSSESSION, proof);
    }

    /** Whether all these keys, each with a proof of possession, signed the hash. It takes a millisecond or two. */
    public static boolean verify(List<Bytes> keys, Hash hash, Bytes signature) {
        return verify(keys, hash.array(), SIGNING, signature);
    }

    /** The signatures must have been verified. */
    public static Bytes aggregate(List<Bytes> signatures) {
        P2 sum = new P2();
        signatures.forEach(signature -> sum.add(new P2_Affine(signature.array())));
        return Bytes.of(sum.compress());
    }

    private Bytes sign(byte[] message, String domain) {
        return Bytes.of(new P2().hash_to(message, domain).sign_with(secret).compress());
    }

    private static boolean verify(List<Bytes> keys, byte[] message, String domain, Bytes signature) {
        try {
            P1 sum = new P1();
            keys.forEach(key -> sum.add(new P1_Affine(key.array())));
            P2_Affine point = new P2_Affine(signature.array());
            // The library checks here that both points are in their groups, and that the key is not zero.
            return point.core_verify(sum.to_affine(), true, message, domain) == BLST_ERROR.BLST_SUCCESS;
        } catch (RuntimeException notAPoint) {
            return false;
        }
    }

    private static byte[] claim(Bytes key, Address owner) {
        return ByteBuffer.allocate(KEY_SIZE + Address.SIZE)
                .put(key.array())
                .put(owner.array())
                .array();
    }
}
