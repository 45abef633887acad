package io.galata.ethereum.precompile;

import io.galata.ethereum.bytes.Address;
import io.galata.ethereum.bytes.Hash;
import io.galata.ethereum.crypto.Signature;
import java.math.BigInteger;
import java.nio.ByteBuffer;
import org.bouncycastle.crypto.ec.CustomNamedCurves;
import org.bouncycastle.crypto.params.ECDomainParameters;
import org.bouncycastle.crypto.params.ECPublicKeyParameters;
import org.bouncycastle.crypto.signers.ECDSASigner;
import org.bouncycastle.math.ec.ECCurve;
import org.bouncycastle.math.ec.ECPoint;

/** The two ECDSA contracts. Neither ever fails a call: a bad signature gives no output. */
final class Signatures {
    private static final byte[] NOTHING = new byte[0];
    private static final int FIRST_V = 27;
    private static final int P256_INPUT_SIZE = 5 * Input.WORD;

    private Signatures() {}

    /** From hash, v, r and s to the secp256k1 signer's address. Unlike in a transaction, s may be high. */
    static byte[] recover(byte[] input) {
        BigInteger v = Input.word(input, 1);
        if (v.bitLength() > Byte.SIZE || v.intValue() < FIRST_V) {
            return NOTHING;
        }
        return new Signature(Input.word(input, 2), Input.word(input, 3), v.intValue() - FIRST_V)
                .recover(Hash.of(Input.slice(input, 0, Hash.SIZE)))
                .map(signer -> ByteBuffer.allocate(Input.WORD)
                        .put(Input.WORD - Address.SIZE, signer.array())
                        .array())
                .orElse(NOTHING);
    }

    /** EIP-7951: the word 1 if hash, r and s are a signature by the P-256 key (x, y). */
    static byte[] verifyP256(byte[] input) {
        if (input.length != P256_INPUT_SIZE) {
            return NOTHING;
        }
        ECCurve curve = P256.DOMAIN.getCurve();
        BigInteger x = Input.word(input, 3);
        BigInteger y = Input.word(input, 4);
        if (!curve.isValidFieldElement(x) || !curve.isValidFieldElement(y)) {
            return NOTHING;
        }
        ECPoint key = curve.createPoint(x, y);
        if (!key.isValid()) {
            return NOTHING;
        }
        ECDSASigner verifier = new ECDSASigner();
        verifier.init(false, new ECPublicKeyParameters(key, P256.DOMAIN));
        if (!verifier.verifySignature(Input.slice(input, 0, Hash.SIZE), Input.word(input, 1), Input.word(input, 2))) {
            return NOTHING;
        }
        byte[] one = new byte[Input.WORD];
        one[Input.WORD - 1] = 1;
        return one;
    }

    /** Loaded on first use. */
    private static final class P256 {
        static final ECDomainParameters DOMAIN = new ECDomainParameters(CustomNamedCurves.getByName("secp256r1"));
    }
}
