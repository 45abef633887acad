package io.galata.ethereum.rlp;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.ObjectMapper;
import io.galata.ethereum.SharedData;
import io.galata.ethereum.bytes.Hex;
import java.io.IOException;
import java.math.BigInteger;
import org.junit.jupiter.api.Test;

class RlpConformanceTest {
    @Test
    void validItemsEncodeAndDecode() throws IOException {
        read("rlptest").forEachEntry((name, test) -> {
            byte[] expected = Hex.decode(test.get("out").asText());
            assertThat(encode(test.get("in"))).as(name).isEqualTo(expected);
            assertThat(RlpTest.encode(RlpTest.decode(expected))).as(name).isEqualTo(expected);
        });
    }

    @Test
    void invalidItemsAreRefused() throws IOException {
        read("invalidRLPTest").forEachEntry((name, test) -> {
            byte[] encoded = Hex.decode(test.get("out").asText());
            assertThatThrownBy(() -> RlpTest.decode(encoded), name).isInstanceOf(RlpException.class);
        });
    }

    private static byte[] encode(JsonNode item) {
        if (item.isArray()) {
            return Rlp.list(item.valueStream().toList(), RlpConformanceTest::encode);
        }
        if (item.isNumber()) {
            return Rlp.scalar(item.asLong());
        }
        String text = item.asText();
        return text.startsWith("#") ? Rlp.scalar(new BigInteger(text.substring(1))) : Rlp.bytes(text.getBytes(UTF_8));
    }

    private static JsonNode read(String name) throws IOException {
        JsonNode tests = new ObjectMapper()
                .readTree(SharedData.path("conformance/rlp/" + name + ".json").toFile());
        assertThat(tests).isNotEmpty();
        return tests;
    }
}
