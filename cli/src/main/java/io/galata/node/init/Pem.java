package io.galata.node.init;

import io.galata.node.setup.UserError;
import io.galata.node.setup.UserFiles;
import java.io.IOException;
import java.io.StringReader;
import java.nio.file.Path;
import java.util.Base64;
import org.bouncycastle.openssl.PEMParser;
import org.bouncycastle.util.encoders.DecoderException;

/** The text form of certificates, requests and TLS keys. */
final class Pem {
    private Pem() {}

    static String of(String label, byte[] der) {
        String lines = Base64.getMimeEncoder(64, new byte[] {'\n'}).encodeToString(der);
        return "-----BEGIN " + label + "-----\n" + lines + "\n-----END " + label + "-----\n";
    }

    /** @param what such as "the certificate request" */
    static <T> T read(Path file, Class<T> type, String what) {
        try (PEMParser parser = new PEMParser(new StringReader(UserFiles.readText(file, what)))) {
            Object found = parser.readObject();
            if (!type.isInstance(found)) {
                throw new IOException("it holds something else, or is not PEM");
            }
            return type.cast(found);
        } catch (IOException | DecoderException e) {
            throw new UserError("cannot read " + what + " " + file, e);
        }
    }
}
