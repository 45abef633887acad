package io.galata.ethereum.crypto;

import io.galata.ethereum.bytes.Address;
import io.galata.ethereum.bytes.Hash;
import java.math.BigInteger;
import java.security.SecureRandom;

/** A secp256k1 key held in memory. It prints as its address. */
public final class PrivateKey implements Signer {
    private final byte[] secret;
    private final Address address;

    private PrivateKey(byte[] secret) {
        this.secret = secret;
        this.address = Curve.addressOf(Curve.INSTANCE.publicKey(secret));
    }

    public static PrivateKey of(byte[] secret) {
        if (secret.length != 32) {
            throw new IllegalArgumentException("a private key has 32 bytes, not " + secret.length);
        }
        if (!Curve.isScalar(new BigInteger(1, secret))) {
            throw new IllegalArgumentException("a private key must be above zero and below the curve's order");
        }
        return new PrivateKey(secret.clone());
    }

    public static PrivateKey generate(SecureRandom random) {
        byte[] secret = new byte[32];
        do {
            random.nextBytes(secret);
        } while (!Curve.isScalar(new BigInteger(1, secret)));
        return new PrivateKey(secret);
    }

    /** False where libsecp256k1 did not load, and the much slower Bouncy Castle stands in. */
    public static boolean isNative() {
        return Curve.INSTANCE instanceof NativeCurve;
    }

    public byte[] secret() {
        return secret.clone();
    }

    @Override
    public Address address() {
        return address;
    }

    @Override
    public Signature sign(Hash hash) {
        byte[] compact = Curve.INSTANCE.sign(hash, secret);
        BigInteger r = new BigInteger(1, compact, 0, 32);
        BigInteger s = new BigInteger(1, compact, 32, 32);
        // Neither library tells the recovery id, so try one.
        Signature even = new Signature(r, s, 0);
        return even.recover(hash).filter(address::equals).isPresent() ? even : new Signature(r, s, 1);
    }

    @Override
    public Bls bls() {
        return new Bls(secret);
    }

    @Override
    public String toString() {
        return "key of " + address;
    }
}
