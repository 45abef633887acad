package io.galata.sync.peer;

import java.io.ByteArrayInputStream;
import java.io.IOException;
import java.nio.charset.StandardCharsets;
import java.security.GeneralSecurityException;
import java.security.KeyFactory;
import java.security.KeyStore;
import java.security.cert.Certificate;
import java.security.cert.CertificateFactory;
import java.security.cert.X509Certificate;
import java.security.spec.PKCS8EncodedKeySpec;
import java.util.Base64;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import javax.net.ssl.KeyManagerFactory;
import javax.net.ssl.SSLContext;
import javax.net.ssl.SSLEngine;
import javax.net.ssl.SSLPeerUnverifiedException;
import javax.net.ssl.SSLSession;
import javax.net.ssl.TrustManagerFactory;
import org.jspecify.annotations.Nullable;

/**
 * TLS 1.3 in which both ends show a certificate from the consortium's authority. A certificate proves that its holder
 * is a member, but not which node key it has.
 */
public record MutualTls(SSLContext context) {
    private static final Pattern PKCS8 = Pattern.compile("-----BEGIN PRIVATE KEY-----([^-]+)-----END PRIVATE KEY-----");

    /** All three are PEM, and the key is PKCS #8. */
    public static MutualTls of(String certificateChain, String privateKey, String authorities)
            throws GeneralSecurityException, IOException {
        Certificate[] chain = certificates(certificateChain);
        Matcher pkcs8 = PKCS8.matcher(privateKey);
        if (!pkcs8.find()) {
            throw new GeneralSecurityException("the key is not unencrypted PKCS #8 (BEGIN PRIVATE KEY)");
        }
        KeyFactory keys = KeyFactory.getInstance(chain[0].getPublicKey().getAlgorithm());
        char[] noPassword = new char[0];
        KeyStore own = emptyStore();
        own.setKeyEntry(
                "node",
                keys.generatePrivate(
                        new PKCS8EncodedKeySpec(Base64.getMimeDecoder().decode(pkcs8.group(1)))),
                noPassword,
                chain);
        KeyStore trusted = emptyStore();
        for (Certificate authority : certificates(authorities)) {
            trusted.setCertificateEntry("authority-" + trusted.size(), authority);
        }
        KeyManagerFactory keyManagers = KeyManagerFactory.getInstance(KeyManagerFactory.getDefaultAlgorithm());
        keyManagers.init(own, noPassword);
        TrustManagerFactory trustManagers = TrustManagerFactory.getInstance(TrustManagerFactory.getDefaultAlgorithm());
        trustManagers.init(trusted);
        SSLContext context = SSLContext.getInstance("TLSv1.3");
        context.init(keyManagers.getKeyManagers(), trustManagers.getTrustManagers(), null);
        return new MutualTls(context);
    }

    public SSLEngine engine(boolean isClient) {
        SSLEngine engine = context.createSSLEngine();
        engine.setUseClientMode(isClient);
        engine.setEnabledProtocols(new String[] {"TLSv1.3"});
        engine.setNeedClientAuth(true);
        return engine;
    }

    /** The other end's certificate, or null before it has shown one. */
    public static @Nullable Certificate certificateOf(SSLSession session) {
        try {
            return session.getPeerCertificates()[0];
        } catch (SSLPeerUnverifiedException none) {
            return null;
        }
    }

    /** A name that is unique to the certificate, and by which an operator can find it. */
    static String nameOf(X509Certificate certificate) {
        return "certificate %x of %s, from %s"
                .formatted(
                        certificate.getSerialNumber(),
                        certificate.getSubjectX500Principal().getName(),
                        certificate.getIssuerX500Principal().getName())
                .replaceAll("[^ -~]", "?");
    }

    private static Certificate[] certificates(String pem) throws GeneralSecurityException {
        Certificate[] found = CertificateFactory.getInstance("X.509")
                .generateCertificates(new ByteArrayInputStream(pem.getBytes(StandardCharsets.US_ASCII)))
                .toArray(Certificate[]::new);
        if (found.length == 0) {
            throw new GeneralSecurityException("a certificate file holds no certificate");
        }
        return found;
    }

    private static KeyStore emptyStore() throws GeneralSecurityException, IOException {
        KeyStore store = KeyStore.getInstance("PKCS12");
        store.load(null, null);
        return store;
    }
}
