package io.galata.ethereum.precompile;

import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.ObjectMapper;
import io.galata.ethereum.SharedData;
import io.galata.ethereum.bytes.Hex;
import io.galata.ethereum.fork.Fork;
import java.io.IOException;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** The public vectors, with output and gas. */
class VectorsTest {
    @ParameterizedTest
    @CsvSource({
        "ecRecover,FRONTIER,1",
        "modexp,BYZANTIUM,5",
        "modexp_eip2565,BERLIN,5",
        "modexp_eip7883,OSAKA,5",
        "p256Verify,OSAKA,256"
    })
    void passes(String file, Fork fork, int address) throws IOException {
        Precompile contract = Precompiles.at(fork).get(Precompiles.address(address));
        JsonNode vectors = new ObjectMapper()
                .readTree(SharedData.path("conformance/precompiles/go-ethereum/" + file + ".json")
                        .toFile());
        assertThat(vectors).isNotEmpty();
        for (JsonNode vector : vectors) {
            byte[] input = Hex.decode(vector.get("Input").asText());
            assertThat(contract.run(input))
                    .isEqualTo(Hex.decode(vector.get("Expected").asText()));
            assertThat(contract.gas(input)).isEqualTo(vector.get("Gas").asLong());
        }
    }
}
