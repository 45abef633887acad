package io.galata.ethereum.trie;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.ObjectMapper;
import io.galata.ethereum.SharedData;
import io.galata.ethereum.bytes.Hash;
import io.galata.ethereum.bytes.Hex;
import io.galata.ethereum.crypto.Keccak;
import java.io.IOException;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.function.BiConsumer;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class TrieConformanceTest {
    @ParameterizedTest
    @ValueSource(
            strings = {
                "trietest",
                "trietest_secureTrie",
                "trieanyorder",
                "trieanyorder_secureTrie",
                "hex_encoded_securetrie_test"
            })
    void rootsMatch(String file) throws IOException {
        boolean secure = file.toLowerCase(Locale.ROOT).contains("secure");
        for (var test : read(file).properties()) {
            Trie trie = new Trie(NodeSource.EMPTY, Trie.EMPTY_ROOT);
            BiConsumer<String, JsonNode> put = (key, value) -> trie.put(
                    secure ? Keccak.hash(bytes(key)).array() : bytes(key),
                    value.isNull() ? new byte[0] : bytes(value.asText()));
            JsonNode in = test.getValue().get("in");
            if (in.isArray()) {
                in.forEach(pair -> put.accept(pair.get(0).asText(), pair.get(1)));
            } else {
                in.forEachEntry(put);
            }
            assertThat(trie.rootHash())
                    .as(test.getKey())
                    .isEqualTo(Hash.fromHex(test.getValue().get("root").asText()));
        }
    }

    @Test
    void pathsTakeTheHexPrefixEncoding() throws IOException {
        for (JsonNode test : read("hexencodetest")) {
            byte[] path = new byte[test.get("seq").size()];
            for (int i = 0; i < path.length; i++) {
                path[i] = (byte) test.get("seq").get(i).asInt();
            }
            byte[] packed = Hex.decode(test.get("out").asText());
            assertThat(Nibbles.toHexPrefix(path, test.get("term").asBoolean())).isEqualTo(packed);
            assertThat(Nibbles.fromHexPrefix(packed)).isEqualTo(path);
        }
    }

    @Test
    void keysComeInOrder() throws IOException {
        for (JsonNode test : read("trietestnextprev")) {
            Trie trie = new Trie(NodeSource.EMPTY, Trie.EMPTY_ROOT);
            test.get("in").forEach(key -> trie.put(bytes(key.asText()), bytes(key.asText())));
            List<String> keys = new ArrayList<>();
            trie.forEach((key, value) -> keys.add(new String(key, UTF_8)));
            for (JsonNode probe : test.get("tests")) {
                String from = probe.get(0).asText();
                assertThat(keys.stream().filter(key -> key.compareTo(from) < 0).reduce("", (a, b) -> b))
                        .isEqualTo(probe.get(1).asText());
                assertThat(keys.stream()
                                .filter(key -> key.compareTo(from) > 0)
                                .findFirst()
                                .orElse(""))
                        .isEqualTo(probe.get(2).asText());
            }
        }
    }

    private static JsonNode read(String name) throws IOException {
        JsonNode tests = new ObjectMapper()
                .readTree(SharedData.path("conformance/trie/" + name + ".json").toFile());
        assertThat(tests).isNotEmpty();
        return tests;
    }

    private static byte[] bytes(String text) {
        return text.startsWith("0x") ? Hex.decode(text) : text.getBytes(UTF_8);
    }
}
