package io.galata.node.init;

import io.galata.node.setup.UserError;
import java.io.IOException;
import java.nio.file.Path;
import java.security.GeneralSecurityException;
import java.security.KeyPair;
import java.security.KeyPairGenerator;
import java.security.MessageDigest;
import java.security.PrivateKey;
import java.security.PublicKey;
import java.security.spec.ECGenParameterSpec;
import java.util.HexFormat;
import org.bouncycastle.asn1.x500.X500Name;
import org.bouncycastle.openssl.jcajce.JcaPEMKeyConverter;
import org.bouncycastle.operator.ContentSigner;
import org.bouncycastle.operator.OperatorCreationException;
import org.bouncycastle.operator.jcajce.JcaContentSignerBuilder;
import org.bouncycastle.operator.jcajce.JcaContentVerifierProviderBuilder;
import org.bouncycastle.pkcs.PKCS10CertificationRequest;
import org.bouncycastle.pkcs.PKCSException;
import org.bouncycastle.pkcs.jcajce.JcaPKCS10CertificationRequestBuilder;

/** A P-256 key for TLS. It is not the node key: it says that a peer belongs, and signs nothing of the chain. */
public final class TlsKey {
    public static final String FILE = "tls-key.pem";

    private final KeyPair pair;

    TlsKey(PublicKey publicKey, PrivateKey privateKey) {
        this.pair = new KeyPair(publicKey, privateKey);
    }

    public static TlsKey generate() {
        try {
            KeyPairGenerator generator = KeyPairGenerator.getInstance("EC");
            generator.initialize(new ECGenParameterSpec("secp256r1"));
            KeyPair pair = generator.generateKeyPair();
            return new TlsKey(pair.getPublic(), pair.getPrivate());
        } catch (GeneralSecurityException e) {
            throw new UserError("cannot make a TLS key", e);
        }
    }

    /** The key of a request, once its signature shows that the sender holds it. */
    public static PublicKey requestedIn(Path file) {
        PKCS10CertificationRequest request =
                Pem.read(file, PKCS10CertificationRequest.class, "the certificate request");
        try {
            PublicKey key = new JcaPEMKeyConverter().getPublicKey(request.getSubjectPublicKeyInfo());
            if (!request.isSignatureValid(new JcaContentVerifierProviderBuilder().build(key))) {
                throw new PKCSException("its signature is not its key's");
            }
            return key;
        } catch (IOException | OperatorCreationException | PKCSException e) {
            throw new UserError("cannot use the certificate request " + file, e);
        }
    }

    /** For the two sides of a request to compare by another route than the one that it came by. */
    public static String fingerprint(PublicKey key) {
        try {
            return HexFormat.of().formatHex(MessageDigest.getInstance("SHA-256").digest(key.getEncoded()));
        } catch (GeneralSecurityException e) {
            throw new IllegalStateException(e);
        }
    }

    public PublicKey publicKey() {
        return pair.getPublic();
    }

    public String pem() {
        return Pem.of("PRIVATE KEY", pair.getPrivate().getEncoded());
    }

    public String request() {
        try {
            return Pem.of(
                    "CERTIFICATE REQUEST",
                    new JcaPKCS10CertificationRequestBuilder(new X500Name("CN=Galata node"), publicKey())
                            .build(signer())
                            .getEncoded());
        } catch (IOException | OperatorCreationException e) {
            throw new UserError("cannot make a certificate request", e);
        }
    }

    ContentSigner signer() throws OperatorCreationException {
        return new JcaContentSignerBuilder("SHA256withECDSA").build(pair.getPrivate());
    }
}
