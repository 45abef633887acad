package io.galata.protocol.genesis;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.ObjectMapper;
import io.galata.ethereum.SharedData;
import io.galata.protocol.header.IbftHeader;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.stream.Stream;
import org.junit.jupiter.api.DynamicTest;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.TestFactory;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** Real operators' genesis files. */
class OperatorsFilesTest {
    @TestFactory
    Stream<DynamicTest> filesThatBesuLoadsGiveItsHashAndStateRoot() throws IOException {
        JsonNode expected = new ObjectMapper()
                .readTree(SharedData.path("genesis/expected.json").toFile());
        return expected.propertyStream()
                .map(file -> DynamicTest.dynamicTest(file.getKey(), () -> {
                    IbftHeader header = parse(file.getKey()).block().header();

                    assertThat(header.hash())
                            .hasToString(file.getValue().get("hash").asText());
                    assertThat(header.fields().stateRoot())
                            .hasToString(file.getValue().get("stateRoot").asText());
                }));
    }

    @ParameterizedTest
    @CsvSource(delimiter = '|', textBlock = """
            StrataNymph__strata-node.json                                    | mixHash has 63 hex digits
            yehia67__Besu-IBFT2-Mine_On_transaction.json                     | blockperiodseconds
            alastria__alastria-node-besu-directory.broken.json               | line 5, column 22
            fraunhofer-iml__hyperledger-besu-network-configuration.qbft.json | QBFT
            """)
    void faultyFilesAreRefusedByName(String file, String message) {
        Path path = SharedData.path("genesis/" + file);

        assertThatThrownBy(() -> GenesisFile.parse(Files.readAllBytes(path)))
                .isInstanceOf(GenesisException.class)
                .hasMessageContaining(message);
    }

    @Test
    void keysWithoutEffectAreWarnedOf() throws IOException {
        assertThat(parse("alastria__alastria-node-besu-directory.json").warnings())
                .singleElement()
                .asString()
                .contains("requesttimeoutseconds");
        assertThat(parse("bibu123456__SYTbesu.json").warnings())
                .hasSize(2)
                .anyMatch(warning -> warning.contains("createemptyblocks"));
        assertThat(parse("Consensys__quorum-dev-quickstart.json").warnings()).isEmpty();
    }

    @ParameterizedTest
    @CsvSource({
        "lacchain__besu-pro-testnet.json",
        "lacchain__besu-pro-testnet.2019.json",
        "jack-kitto__BesuChain.json",
        "alextarana__pincod-network.json",
        "sladage__cbs-besu-net-cfg.json"
    })
    void soundFilesGetNoWarning(String file) throws IOException {
        assertThat(parse(file).warnings()).isEmpty();
    }

    private static Genesis parse(String file) throws IOException {
        return GenesisFile.parse(Files.readAllBytes(SharedData.path("genesis/" + file)));
    }
}
