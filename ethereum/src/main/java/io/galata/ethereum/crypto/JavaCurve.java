package io.galata.ethereum.crypto;

import io.galata.ethereum.bytes.Bytes;
import io.galata.ethereum.bytes.Hash;
import java.math.BigInteger;
import java.util.Arrays;
import java.util.Optional;
import org.bouncycastle.asn1.x9.X9ECParameters;
import org.bouncycastle.crypto.digests.SHA256Digest;
import org.bouncycastle.crypto.ec.CustomNamedCurves;
import org.bouncycastle.crypto.params.ECDomainParameters;
import org.bouncycastle.crypto.params.ECPrivateKeyParameters;
import org.bouncycastle.crypto.signers.ECDSASigner;
import org.bouncycastle.crypto.signers.HMacDSAKCalculator;
import org.bouncycastle.math.ec.ECAlgorithms;
import org.bouncycastle.math.ec.ECPoint;
import org.bouncycastle.math.ec.FixedPointCombMultiplier;

/** Bouncy Castle, for platforms that libsecp256k1 is not shipped for. */
final class JavaCurve implements Curve {
    private final X9ECParameters curve = CustomNamedCurves.getByName("secp256k1");
    private final ECDomainParameters domain = new ECDomainParameters(curve);

    @Override
    public byte[] publicKey(byte[] secret) {
        return new FixedPointCombMultiplier()
                .multiply(curve.getG(), new BigInteger(1, secret))
                .getEncoded(false);
    }

    @Override
    public byte[] sign(Hash hash, byte[] secret) {
        ECDSASigner signer = new ECDSASigner(new HMacDSAKCalculator(new SHA256Digest()));
        signer.init(true, new ECPrivateKeyParameters(new BigInteger(1, secret), domain));
        BigInteger[] rs = signer.generateSignature(hash.array());
        BigInteger lowS = rs[1].min(ORDER.subtract(rs[1]));
        return Arrays.copyOf(new Signature(rs[0], lowS, 0).toBytes(), 64);
    }

    /** SEC 1, section 4.1.6: the key is (s·R − hash·G) / r. */
    @Override
    public Optional<byte[]> recover(Hash hash, Signature signature) {
        byte[] compressed = Bytes.padded(signature.r(), 33);
        compressed[0] = (byte) (2 + signature.recoveryId());
        ECPoint point;
        try {
            point = curve.getCurve().decodePoint(compressed);
        } catch (IllegalArgumentException notOnTheCurve) {
            return Optional.empty();
        }
        BigInteger inverse = signature.r().modInverse(ORDER);
        BigInteger ofGenerator =
                new BigInteger(1, hash.array()).negate().multiply(inverse).mod(ORDER);
        BigInteger ofPoint = signature.s().multiply(inverse).mod(ORDER);
        ECPoint key = ECAlgorithms.sumOfTwoMultiplies(curve.getG(), ofGenerator, point, ofPoint);
        return key.isInfinity() ? Optional.empty() : Optional.of(key.getEncoded(false));
    }
}
