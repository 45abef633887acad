package io.galata.node.setup;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import com.fasterxml.jackson.databind.ObjectMapper;
import io.galata.ethereum.bytes.Address;
import io.galata.ethereum.bytes.Hex;
import io.galata.ethereum.crypto.PrivateKey;
import io.galata.protocol.Validators;
import java.io.IOException;
import java.nio.charset.Charset;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.attribute.PosixFilePermissions;
import java.util.HexFormat;
import java.util.List;
import java.util.Optional;
import javax.crypto.Cipher;
import javax.crypto.SecretKeyFactory;
import javax.crypto.spec.IvParameterSpec;
import javax.crypto.spec.PBEKeySpec;
import javax.crypto.spec.SecretKeySpec;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;
import org.web3j.crypto.ECKeyPair;
import org.web3j.crypto.Hash;
import org.web3j.crypto.Wallet;

class KeyFileTest {
    private static final PrivateKey KEY = Validators.keyOf("operator");
    private static final String HEX = Hex.encode(KEY.secret()).substring(2);

    @TempDir
    private Path folder;

    @ParameterizedTest
    @ValueSource(strings = {"%s", "0x%s\n", "  0X%S \r\n\r\n", "\uFEFF%s", "# node 1\n%s // keep safe\n", "\"0x%s\""})
    void hexIsReadHoweverItWasSaved(String form) throws IOException {
        for (Charset charset : List.of(StandardCharsets.UTF_8, StandardCharsets.UTF_16LE, StandardCharsets.UTF_16)) {
            Path file = Files.writeString(folder.resolve("key"), form.formatted(HEX), charset);

            assertThat(KeyFile.read(file, Optional.empty()).address()).isEqualTo(KEY.address());
        }
    }

    @ParameterizedTest
    @CsvSource(
            delimiter = '|',
            value = {
                "%s0 | has 65 hex digits",
                "%sz | neither hex nor",
                "%s%n%1$s | has 2 lines",
                "{%s | not a V3 keystore",
                "{\"privateKey\": \"%s\"} | not a V3 keystore"
            })
    void anErrorNeverQuotesTheKey(String form, String message) throws IOException {
        Path file = Files.writeString(folder.resolve("key"), form.formatted(HEX));

        assertThatThrownBy(() -> KeyFile.read(file, Optional.empty()))
                .hasMessageContaining(message)
                .hasMessageNotContaining(HEX.substring(0, 8))
                .hasNoCause();
    }

    @Test
    void aKeystoreNeedsItsPassword() throws Exception {
        Path file = folder.resolve("keystore.json");
        new ObjectMapper().writeValue(file.toFile(), Wallet.createLight("sesame", ECKeyPair.create(KEY.secret())));

        assertThat(KeyFile.read(file, Optional.of(Files.writeString(folder.resolve("right"), "sesame\r\n")))
                        .address())
                .isEqualTo(KEY.address());
        assertThatThrownBy(() -> KeyFile.read(file, Optional.empty())).hasMessageContaining("GALATA_KEY_PASSWORD_FILE");
        Path wrong = Files.writeString(folder.resolve("wrong"), "barley");
        assertThatThrownBy(() -> KeyFile.read(file, Optional.of(wrong))).hasMessageContaining("the password is wrong");
    }

    @Test
    void aKeystoreMayUsePbkdf2AndAnyCapitals() throws Exception {
        byte[] key = SecretKeyFactory.getInstance("PBKDF2WithHmacSHA256")
                .generateSecret(new PBEKeySpec("açıl".toCharArray(), new byte[] {7}, 10, 256))
                .getEncoded();
        Cipher aes = Cipher.getInstance("AES/CTR/NoPadding");
        aes.init(Cipher.ENCRYPT_MODE, new SecretKeySpec(key, 0, 16, "AES"), new IvParameterSpec(new byte[16]));
        String sealed = HexFormat.of().formatHex(aes.doFinal(KEY.secret()));
        String json =
                """
                {"version": "3", "Crypto": {"cipher": "aes-128-ctr", "cipherparams": {"iv": "%s"},
                 "ciphertext": "%s", "kdf": "pbkdf2", "kdfparams": {"c": 10, "prf": "hmac-sha256", "salt": "0x07"},
                 "MAC": "%s"}}""".formatted("00".repeat(16), sealed, Hash.sha3(HexFormat.of().formatHex(key, 16, 32) + sealed));
        Optional<Path> password = Optional.of(Files.writeString(folder.resolve("password"), "açıl"));

        assertThat(KeyFile.read(Files.writeString(folder.resolve("key"), json), password)
                        .address())
                .isEqualTo(KEY.address());
        Path other = Files.writeString(folder.resolve("other"), json.replace("aes-128-ctr", "aes-128-cbc"));
        assertThatThrownBy(() -> KeyFile.read(other, password)).hasMessageContaining("must use aes-128-ctr");
    }

    @Test
    void aNewKeyIsPrivateAndNeverReplacesOne() throws IOException {
        Path file = folder.resolve("key");
        Address address = KeyFile.create(file).address();

        assertThat(PosixFilePermissions.toString(Files.getPosixFilePermissions(file)))
                .isEqualTo("rw-------");
        assertThatThrownBy(() -> KeyFile.create(file)).hasMessageContaining("never overwritten");
        assertThat(KeyFile.read(file, Optional.empty()).address()).isEqualTo(address);
    }
}
