package io.galata.node.setup;

import com.fasterxml.jackson.core.JsonProcessingException;
import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.ObjectMapper;
import com.fasterxml.jackson.databind.node.MissingNode;
import io.galata.ethereum.bytes.Bytes;
import io.galata.ethereum.crypto.Keccak;
import java.math.BigInteger;
import java.nio.ByteBuffer;
import java.nio.charset.StandardCharsets;
import java.security.GeneralSecurityException;
import java.security.MessageDigest;
import java.util.HexFormat;
import java.util.Map;
import javax.crypto.Cipher;
import javax.crypto.spec.IvParameterSpec;
import javax.crypto.spec.SecretKeySpec;
import org.bouncycastle.crypto.digests.SHA256Digest;
import org.bouncycastle.crypto.generators.PKCS5S2ParametersGenerator;
import org.bouncycastle.crypto.generators.SCrypt;
import org.bouncycastle.crypto.params.KeyParameter;

/** A V3 keystore. Each error is an {@link IllegalArgumentException} that says what the file is, and quotes none of it. */
final class Keystore {
    private static final String NOT_ONE = "is JSON, but not a V3 keystore";
    private static final String UNREADABLE = "cannot be decrypted: the password is wrong, or the keystore is damaged";

    /** The first half of the derived key decrypts, and the second checks the password. */
    private static final int HALF = 16;

    private final JsonNode crypto;

    Keystore(String json) {
        JsonNode root;
        try {
            root = new ObjectMapper().readTree(json);
        } catch (JsonProcessingException quotesTheFile) {
            throw new IllegalArgumentException(NOT_ONE);
        }
        crypto = field(root, "crypto");
        if (!crypto.isObject() || field(root, "version").asInt() != 3) {
            throw new IllegalArgumentException(NOT_ONE);
        }
    }

    /** The 32 bytes of the secret. */
    byte[] decrypt(String password) {
        JsonNode parameters = field(crypto, "kdfparams");
        String kdf = field(crypto, "kdf").asText();
        boolean isScrypt = kdf.equals("scrypt");
        boolean isPbkdf2 =
                kdf.equals("pbkdf2") && field(parameters, "prf").asText().equals("hmac-sha256");
        if (!field(crypto, "cipher").asText().equals("aes-128-ctr") || !(isScrypt || isPbkdf2)) {
            throw new IllegalArgumentException(
                    "cannot be decrypted: a keystore must use aes-128-ctr, with scrypt or pbkdf2 and hmac-sha256");
        }
        byte[] phrase = password.getBytes(StandardCharsets.UTF_8);
        try {
            return open(isScrypt ? scrypt(phrase, parameters) : pbkdf2(phrase, parameters));
        } catch (GeneralSecurityException | RuntimeException mayQuoteTheFile) {
            throw new IllegalArgumentException(UNREADABLE);
        }
    }

    private byte[] open(byte[] key) throws GeneralSecurityException {
        byte[] sealed = hex(crypto, "ciphertext");
        byte[] checked = ByteBuffer.allocate(HALF + sealed.length)
                .put(key, HALF, HALF)
                .put(sealed)
                .array();
        if (!MessageDigest.isEqual(Keccak.hash(checked).array(), hex(crypto, "mac"))) {
            throw new GeneralSecurityException("the MAC differs");
        }
        Cipher aes = Cipher.getInstance("AES/CTR/NoPadding");
        aes.init(
                Cipher.DECRYPT_MODE,
                new SecretKeySpec(key, 0, HALF, "AES"),
                new IvParameterSpec(hex(field(crypto, "cipherparams"), "iv")));
        // Some wallets leave out leading zeros, and some add one for the sign.
        BigInteger secret = new BigInteger(1, aes.doFinal(sealed));
        if (secret.bitLength() > 256) {
            throw new GeneralSecurityException("the secret is too long");
        }
        return Bytes.padded(secret, 32);
    }

    private static byte[] scrypt(byte[] phrase, JsonNode parameters) {
        return SCrypt.generate(
                phrase,
                hex(parameters, "salt"),
                field(parameters, "n").asInt(),
                field(parameters, "r").asInt(),
                field(parameters, "p").asInt(),
                2 * HALF);
    }

    private static byte[] pbkdf2(byte[] phrase, JsonNode parameters) {
        PKCS5S2ParametersGenerator generator = new PKCS5S2ParametersGenerator(new SHA256Digest());
        generator.init(phrase, hex(parameters, "salt"), field(parameters, "c").asInt());
        return ((KeyParameter) generator.generateDerivedParameters(2 * HALF * Byte.SIZE)).getKey();
    }

    private static byte[] hex(JsonNode object, String name) {
        String digits = Addresses.digits(field(object, name).asText());
        return HexFormat.of().parseHex(digits.length() % 2 == 0 ? digits : "0" + digits);
    }

    /** Wallets differ in their capitals: ethers writes "Crypto". */
    private static JsonNode field(JsonNode object, String name) {
        return object.propertyStream()
                .filter(property -> property.getKey().equalsIgnoreCase(name))
                .map(Map.Entry::getValue)
                .reduce(MissingNode.getInstance(), (earlier, later) -> later);
    }
}
