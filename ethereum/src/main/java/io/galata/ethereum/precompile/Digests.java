package io.galata.ethereum.precompile;

import io.galata.ethereum.work.Checkpoint;
import io.galata.ethereum.work.Slices;
import java.security.MessageDigest;
import java.security.NoSuchAlgorithmException;
import org.bouncycastle.crypto.digests.RIPEMD160Digest;

/** The two hash functions of Frontier. */
final class Digests {
    private Digests() {}

    /** The JDK's own, which uses the processor's SHA instructions. */
    static byte[] sha256(byte[] input, Checkpoint checkpoint) {
        try {
            MessageDigest digest = MessageDigest.getInstance("SHA-256");
            Slices.feed(input, 0, input.length, digest::update, checkpoint);
            return digest.digest();
        } catch (NoSuchAlgorithmException e) {
            throw new IllegalStateException("every Java platform must provide SHA-256", e);
        }
    }

    /** The 20 bytes, at the right of a word. */
    static byte[] ripemd160(byte[] input, Checkpoint checkpoint) {
        RIPEMD160Digest digest = new RIPEMD160Digest();
        Slices.feed(input, 0, input.length, digest::update, checkpoint);
        byte[] word = new byte[Input.WORD];
        digest.doFinal(word, Input.WORD - digest.getDigestSize());
        return word;
    }
}
