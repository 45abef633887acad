package io.galata.ethereum.statetest;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import io.galata.ethereum.SharedData;
import io.galata.ethereum.bytes.Hash;
import java.io.IOException;
import java.util.List;
import java.util.function.Consumer;
import java.util.zip.ZipFile;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** The runner must fail what is wrong, or its passes mean nothing. */
class StateTestRunnerTest {
    @Test
    void aWrongRootOrLogsHashFails() throws IOException {
        assertThat(run("stExample/add11.json", expected -> expected.put("hash", Hash.ZERO.toString())))
                .allMatch(result -> !result.passed() && result.why().startsWith("state root is"));
        assertThat(run("stExample/add11.json", expected -> expected.put("logs", Hash.ZERO.toString())))
                .allMatch(result -> !result.passed() && result.why().startsWith("logs hash is"));
    }

    @Test
    void aMissingOrUnexpectedRejectionFails() throws IOException {
        assertThat(run("stExample/add11.json", expected -> expected.put("expectException", "TR_NoFunds")))
                .allMatch(result -> !result.passed() && result.why().contains("must be rejected"));
        assertThat(run("stExample/invalidTr.json", expected -> expected.remove("expectException")))
                .allMatch(result -> !result.passed() && result.why().contains("was rejected"));
    }

    @Test
    void anUnreadableCaseFails() throws IOException {
        assertThat(run("stExample/add11.json", expected -> expected.remove("hash")))
                .allMatch(result -> !result.passed() && result.why().startsWith("cannot run the case"));
    }

    @ParameterizedTest
    @ValueSource(strings = {"accessListExample.json", "eip1559.json", "opcodeBlobhBounds.json"})
    void typedTransactionsAreBuiltFromTheirFieldsWhereTheBytesAreMissing(String file) throws IOException {
        assertThat(run(file, expected -> expected.remove("txbytes"))).allMatch(CaseResult::passed);
    }

    @ParameterizedTest
    @ValueSource(strings = {"", "{", "[]", "{}", "{\"name\": {\"blocks\": []}}"})
    void whatIsNoStateTestIsRefused(String json) {
        assertThatThrownBy(() -> StateTestRunner.run(json.getBytes(UTF_8)))
                .isInstanceOf(IllegalArgumentException.class)
                .hasMessageMatching("(?s)not (JSON|a state test): .*");
    }

    private static List<CaseResult> run(String name, Consumer<ObjectNode> editCase) throws IOException {
        try (ZipFile zip = new ZipFile(
                SharedData.path("conformance/state/legacytests-cancun.zip").toFile())) {
            var entry = zip.stream()
                    .filter(file -> file.getName().endsWith(name))
                    .findFirst()
                    .orElseThrow();
            JsonNode file = Fixtures.parse(zip.getInputStream(entry).readAllBytes());
            file.findValue("post").forEach(cases -> cases.forEach(expected -> editCase.accept((ObjectNode) expected)));
            List<CaseResult> results = StateTestRunner.run(file.toString().getBytes(UTF_8));
            assertThat(results).isNotEmpty();
            return results;
        }
    }
}
