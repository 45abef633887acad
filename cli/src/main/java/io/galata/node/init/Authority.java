package io.galata.node.init;

import io.galata.node.setup.UserError;
import java.io.IOException;
import java.math.BigInteger;
import java.nio.file.Path;
import java.security.GeneralSecurityException;
import java.security.PublicKey;
import java.security.SecureRandom;
import java.time.Duration;
import java.time.Instant;
import java.util.Date;
import java.util.List;
import org.bouncycastle.asn1.pkcs.PrivateKeyInfo;
import org.bouncycastle.asn1.x500.X500Name;
import org.bouncycastle.asn1.x509.BasicConstraints;
import org.bouncycastle.asn1.x509.ExtendedKeyUsage;
import org.bouncycastle.asn1.x509.Extension;
import org.bouncycastle.asn1.x509.GeneralName;
import org.bouncycastle.asn1.x509.GeneralNames;
import org.bouncycastle.asn1.x509.KeyPurposeId;
import org.bouncycastle.asn1.x509.KeyUsage;
import org.bouncycastle.cert.CertException;
import org.bouncycastle.cert.X509CertificateHolder;
import org.bouncycastle.cert.X509v3CertificateBuilder;
import org.bouncycastle.cert.jcajce.JcaX509ExtensionUtils;
import org.bouncycastle.cert.jcajce.JcaX509v3CertificateBuilder;
import org.bouncycastle.openssl.jcajce.JcaPEMKeyConverter;
import org.bouncycastle.operator.OperatorCreationException;
import org.bouncycastle.operator.jcajce.JcaContentVerifierProviderBuilder;
import org.bouncycastle.util.IPAddress;

/** The consortium's certificate authority. Whom it certifies may connect to the nodes. */
public final class Authority {
    public static final String ISSUED_FILE = "tls.pem";

    static final String FILE = "ca.pem";
    static final String KEY_FILE = "ca-key.pem";

    private static final Duration LIFETIME = Duration.ofDays(3650);
    private static final Duration CLOCK_SKEW = Duration.ofDays(1);

    private final TlsKey key;
    private final X509CertificateHolder certificate;

    private Authority(TlsKey key, X509CertificateHolder certificate) {
        this.key = key;
        this.certificate = certificate;
    }

    static Authority create() {
        TlsKey key = TlsKey.generate();
        X500Name name = new X500Name(
                "CN=Galata authority " + TlsKey.fingerprint(key.publicKey()).substring(0, 8));
        try {
            return new Authority(
                    key,
                    draft(name, name, key.publicKey(), Instant.now().plus(LIFETIME))
                            .addExtension(Extension.basicConstraints, true, new BasicConstraints(0))
                            .addExtension(Extension.keyUsage, true, new KeyUsage(KeyUsage.keyCertSign))
                            .build(key.signer()));
        } catch (IOException | GeneralSecurityException | OperatorCreationException e) {
            throw new UserError("cannot make a certificate authority", e);
        }
    }

    public static Authority read(Path folder) {
        X509CertificateHolder certificate =
                Pem.read(folder.resolve(FILE), X509CertificateHolder.class, "the authority's certificate");
        PrivateKeyInfo secret = Pem.read(folder.resolve(KEY_FILE), PrivateKeyInfo.class, "the authority's key");
        JcaPEMKeyConverter keys = new JcaPEMKeyConverter();
        try {
            return new Authority(
                    new TlsKey(keys.getPublicKey(certificate.getSubjectPublicKeyInfo()), keys.getPrivateKey(secret)),
                    certificate);
        } catch (IOException e) {
            throw new UserError("cannot use the authority in " + folder, e);
        }
    }

    /** A certificate for both ends of a peer connection, which lasts as long as the authority's own. */
    public String certify(PublicKey subject, List<String> hosts) {
        X500Name name = new X500Name("CN=Galata node");
        KeyPurposeId[] uses = {KeyPurposeId.id_kp_serverAuth, KeyPurposeId.id_kp_clientAuth};
        GeneralNames names =
                new GeneralNames(hosts.stream().map(Authority::name).toArray(GeneralName[]::new));
        try {
            X509CertificateHolder issued = draft(
                            certificate.getSubject(),
                            name,
                            subject,
                            certificate.getNotAfter().toInstant())
                    .addExtension(Extension.basicConstraints, true, new BasicConstraints(false))
                    .addExtension(Extension.keyUsage, true, new KeyUsage(KeyUsage.digitalSignature))
                    .addExtension(Extension.extendedKeyUsage, false, new ExtendedKeyUsage(uses))
                    .addExtension(Extension.subjectAlternativeName, false, names)
                    .addExtension(
                            Extension.authorityKeyIdentifier,
                            false,
                            new JcaX509ExtensionUtils().createAuthorityKeyIdentifier(key.publicKey()))
                    .build(key.signer());
            if (!issued.isSignatureValid(new JcaContentVerifierProviderBuilder().build(key.publicKey()))) {
                throw new UserError(KEY_FILE + " is not the key of " + FILE);
            }
            return Pem.of("CERTIFICATE", issued.getEncoded());
        } catch (IOException | GeneralSecurityException | OperatorCreationException | CertException e) {
            throw new UserError("cannot sign a certificate", e);
        }
    }

    void addTo(NewFiles files) {
        try {
            files.text(FILE, Pem.of("CERTIFICATE", certificate.getEncoded())).secret(KEY_FILE, key.pem());
        } catch (IOException e) {
            throw new UserError("cannot encode the authority's certificate", e);
        }
    }

    /** Adds a new TLS key and its certificate to a folder. */
    void issue(NewFiles files, String folder, List<String> hosts) {
        TlsKey subject = TlsKey.generate();
        files.secret(folder + "/" + TlsKey.FILE, subject.pem())
                .text(folder + "/" + ISSUED_FILE, certify(subject.publicKey(), hosts));
    }

    private static GeneralName name(String typed) {
        String host = typed.startsWith("*.") ? "*." + Hosts.check(typed.substring(2)) : Hosts.check(typed);
        return new GeneralName(IPAddress.isValid(host) ? GeneralName.iPAddress : GeneralName.dNSName, host);
    }

    private static X509v3CertificateBuilder draft(X500Name issuer, X500Name subject, PublicKey key, Instant end)
            throws IOException, GeneralSecurityException {
        BigInteger serial = new BigInteger(127, new SecureRandom());
        Date start = Date.from(Instant.now().minus(CLOCK_SKEW));
        return new JcaX509v3CertificateBuilder(issuer, serial, start, Date.from(end), subject, key)
                .addExtension(
                        Extension.subjectKeyIdentifier,
                        false,
                        new JcaX509ExtensionUtils().createSubjectKeyIdentifier(key));
    }
}
