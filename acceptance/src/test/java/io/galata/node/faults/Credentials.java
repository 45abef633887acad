package io.galata.node.faults;

import io.galata.sync.peer.MutualTls;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.security.GeneralSecurityException;
import java.security.KeyStore;
import java.util.Base64;
import java.util.Map;

/** A self-signed certificate and its key, as PEM files. Nodes that share it trust each other and nobody else. */
public record Credentials(Path certificate, Path key) {
    /** @param names as keytool takes them, such as {@code ip:127.0.0.1} */
    public static Credentials create(Path folder, String names) throws IOException, GeneralSecurityException {
        Path store = Files.createDirectories(folder).resolve("store.p12");
        Shell.run(
                Shell.jdkTool("keytool"),
                "-genkeypair",
                "-keyalg",
                "EC",
                "-alias",
                "node",
                "-dname",
                "CN=galata",
                "-ext",
                "san=" + names,
                "-keystore",
                store.toString(),
                "-storepass",
                "unused");
        KeyStore made = KeyStore.getInstance(store.toFile(), "unused".toCharArray());
        return new Credentials(
                Files.writeString(
                        folder.resolve("certificate.pem"),
                        pem("CERTIFICATE", made.getCertificate("node").getEncoded())),
                Files.writeString(
                        folder.resolve("key.pem"),
                        pem(
                                "PRIVATE KEY",
                                made.getKey("node", "unused".toCharArray()).getEncoded())));
    }

    public Map<String, Object> settings() {
        return Map.of(
                "peer.tls.certificate",
                certificate.toString(),
                "peer.tls.key",
                key.toString(),
                "peer.tls.authority",
                certificate.toString());
    }

    public MutualTls trusting(Credentials authority) throws IOException, GeneralSecurityException {
        return MutualTls.of(
                Files.readString(certificate), Files.readString(key), Files.readString(authority.certificate));
    }

    private static String pem(String label, byte[] der) {
        return "-----BEGIN %s-----%n%s%n-----END %1$s-----%n"
                .formatted(label, Base64.getMimeEncoder().encodeToString(der));
    }
}
