package io.galata.ethereum.crypto;

import io.galata.ethereum.bytes.Address;
import io.galata.ethereum.bytes.Hash;
import java.math.BigInteger;
import java.util.Optional;

/** The secp256k1 operations that a library supplies. Public keys are uncompressed: 65 bytes. */
interface Curve {
    BigInteger ORDER = new BigInteger("fffffffffffffffffffffffffffffffebaaedce6af48a03bbfd25e8cd0364141", 16);
    BigInteger HALF_ORDER = ORDER.shiftRight(1);
    Curve INSTANCE = fastest();

    byte[] publicKey(byte[] secret);

    /** Deterministic (RFC 6979) r and low s, 32 bytes each. */
    byte[] sign(Hash hash, byte[] secret);

    Optional<byte[]> recover(Hash hash, Signature signature);

    static boolean isScalar(BigInteger value) {
        return value.signum() > 0 && value.compareTo(ORDER) < 0;
    }

    static Address addressOf(byte[] publicKey) {
        return Address.from(Keccak.hash(publicKey, 1, 64));
    }

    private static Curve fastest() {
        try {
            return new NativeCurve();
        } catch (LinkageError | RuntimeException noLibraryForThisPlatform) {
            return new JavaCurve();
        }
    }
}
