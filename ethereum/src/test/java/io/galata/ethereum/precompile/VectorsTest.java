package io.galata.ethereum.precompile;

import static io.galata.ethereum.precompile.Calls.contract;
import static java.util.Map.entry;
import static org.assertj.core.api.Assertions.assertThat;
import static org.junit.jupiter.api.DynamicTest.dynamicTest;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.ObjectMapper;
import io.galata.ethereum.SharedData;
import io.galata.ethereum.bytes.Hex;
import io.galata.ethereum.fork.Fork;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.function.Predicate;
import java.util.stream.Stream;
import org.junit.jupiter.api.DynamicTest;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.TestFactory;

/** Every public vector, with its output and gas. */
class VectorsTest {
    private static final int LONG_INPUT = 2048;

    /** A file's name says which contract it is for. */
    private static final Map<String, Precompile> CONTRACTS = Map.ofEntries(
            entry("ecRecover", contract(Fork.FRONTIER, 0x01)),
            entry("modexp", contract(Fork.BYZANTIUM, 0x05)),
            entry("modexp_eip2565", contract(Fork.BERLIN, 0x05)),
            entry("modexp_eip7883", contract(Fork.OSAKA, 0x05)),
            entry("bn256Add", contract(Fork.ISTANBUL, 0x06)),
            entry("bn256ScalarMul", contract(Fork.ISTANBUL, 0x07)),
            entry("bn256Pairing", contract(Fork.ISTANBUL, 0x08)),
            entry("blake2[fF]", contract(Fork.ISTANBUL, 0x09)),
            entry("pointEvaluation", contract(Fork.CANCUN, 0x0a)),
            entry("blsG1Add|add_G1_bls", contract(Fork.PRAGUE, 0x0b)),
            entry("blsG1Mul(tiExp)?|(mul|msm)_G1_bls", contract(Fork.PRAGUE, 0x0c)),
            entry("blsG2Add|add_G2_bls", contract(Fork.PRAGUE, 0x0d)),
            entry("blsG2Mul(tiExp)?|(mul|msm)_G2_bls", contract(Fork.PRAGUE, 0x0e)),
            entry("blsPairing|pairing_check_bls", contract(Fork.PRAGUE, 0x0f)),
            entry("blsMapG1|map_fp_to_G1_bls", contract(Fork.PRAGUE, 0x10)),
            entry("blsMapG2|map_fp2_to_G2_bls", contract(Fork.PRAGUE, 0x11)),
            entry("p256Verify", contract(Fork.OSAKA, 0x100)));

    @TestFactory
    List<DynamicTest> shortInputs() throws IOException {
        return vectors(input -> input.length < LONG_INPUT);
    }

    @Tag("slow")
    @TestFactory
    List<DynamicTest> longInputs() throws IOException {
        return vectors(input -> input.length >= LONG_INPUT);
    }

    private static List<DynamicTest> vectors(Predicate<byte[]> wanted) throws IOException {
        List<DynamicTest> tests = new ArrayList<>();
        try (Stream<Path> paths = Files.walk(SharedData.path("conformance/precompiles"))) {
            for (Path file : paths.filter(path -> path.toString().endsWith(".json"))
                    .sorted()
                    .toList()) {
                Precompile contract = contractFor(file);
                for (JsonNode vector : new ObjectMapper().readTree(file.toFile())) {
                    byte[] input = Hex.decode(vector.get("Input").asText());
                    String name = file.getFileName() + " " + vector.get("Name").asText();
                    if (wanted.test(input)) {
                        tests.add(dynamicTest(name, () -> check(name, contract, input, vector)));
                    }
                }
            }
        }
        assertThat(tests).isNotEmpty();
        return tests;
    }

    private static void check(String name, Precompile contract, byte[] input, JsonNode vector) {
        if (vector.has("ExpectedError")) {
            assertThat(contract.run(input)).as(name).isNull();
            assertThat(contract.gas(input)).as(name).isNotNegative();
        } else {
            assertThat(contract.run(input))
                    .as(name)
                    .isEqualTo(Hex.decode(vector.get("Expected").asText()));
            assertThat(contract.gas(input)).as(name).isEqualTo(vector.get("Gas").asLong());
        }
    }

    private static Precompile contractFor(Path file) {
        return CONTRACTS.entrySet().stream()
                .filter(entry -> file.getFileName().toString().matches("(fail-)?(" + entry.getKey() + ")\\.json"))
                .map(Map.Entry::getValue)
                .findAny()
                .orElseThrow(() -> new AssertionError("no contract is known for " + file));
    }
}
