package io.galata.ethereum.crypto;

import fr.acinq.secp256k1.Secp256k1;
import fr.acinq.secp256k1.Secp256k1Exception;
import io.galata.ethereum.bytes.Hash;
import java.util.Arrays;
import java.util.Optional;

/** libsecp256k1, through JNI. */
final class NativeCurve implements Curve {
    private final Secp256k1 library = Secp256k1.get();

    @Override
    public byte[] publicKey(byte[] secret) {
        return library.pubkeyCreate(secret);
    }

    @Override
    public byte[] sign(Hash hash, byte[] secret) {
        return library.sign(hash.array(), secret);
    }

    @Override
    public Optional<byte[]> recover(Hash hash, Signature signature) {
        try {
            byte[] compact = Arrays.copyOf(signature.toBytes(), 64);
            return Optional.of(library.ecdsaRecover(compact, hash.array(), signature.recoveryId()));
        } catch (Secp256k1Exception noSuchKey) {
            return Optional.empty();
        }
    }
}
