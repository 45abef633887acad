package io.galata.protocol.instance;

import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import io.galata.ethereum.bytes.Hex;
import io.galata.ethereum.crypto.PrivateKey;
import io.galata.protocol.BesuChain;
import io.galata.protocol.chain.ChainTip;
import io.galata.protocol.header.IbftBlock;
import io.galata.protocol.message.Message;
import io.galata.protocol.message.Message.Commit;
import io.galata.protocol.message.MessageDecoder;
import io.galata.protocol.message.Signed;
import io.galata.protocol.validators.Committee;
import java.util.List;
import java.util.stream.Stream;
import org.junit.jupiter.api.Named;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.MethodSource;

class BesuMessagesTest {
    private static final JsonNode FILE = BesuChain.json("messages.json");

    static Stream<Named<JsonNode>> messages() {
        return FILE.get("messages")
                .valueStream()
                .map(message -> Named.of(message.get("name").asText(), message));
    }

    @ParameterizedTest
    @MethodSource("messages")
    void bothFormsDecodeVerifyAndEncodeToBesusBytes(JsonNode besu) {
        for (String form : List.of("hex", "hexLegacy")) {
            Message message = decode(besu, form);

            assertThat(message.sender()).hasToString(besu.get("signer").asText());
            assertThat(message.signed().payload().signingHash())
                    .hasToString(besu.get("signedHash").asText());
            assertThat(new MessageRules(committeeOf(besu, message.height())).refuse(message))
                    .isEmpty();
            assertThat(Hex.encode(message.encode())).isEqualTo(besu.get("hex").asText());
        }
    }

    @ParameterizedTest
    @MethodSource("messages")
    void theSameKeySignsTheSameBytes(JsonNode besu) {
        Signed<?> signed = decode(besu, "hex").signed();
        PrivateKey key = FILE.get("keys")
                .get(besu.get("chain").asText())
                .valueStream()
                .map(entry -> PrivateKey.of(Hex.decode(entry.get("privateKey").asText())))
                .filter(candidate -> candidate.address().equals(signed.signer()))
                .findFirst()
                .orElseThrow();

        assertThat(Signed.by(key, signed.payload())).isEqualTo(signed);
        if (decode(besu, "hex") instanceof Commit commit) {
            assertThat(key.sign(commit.signed().payload().digest()))
                    .isEqualTo(commit.signed().payload().seal());
        }
    }

    private static Message decode(JsonNode besu, String form) {
        return MessageDecoder.decode(
                besu.get("code").asInt(), Hex.decode(besu.get(form).asText()), 4);
    }

    private static Committee committeeOf(JsonNode besu, long height) {
        BesuChain chain = new BesuChain(besu.get("chain").asText());
        ChainTip tip = chain.genesis().tip();
        for (IbftBlock block : chain.blocks().subList(1, (int) height)) {
            tip = tip.after(block.header());
        }
        return tip.committee();
    }
}
