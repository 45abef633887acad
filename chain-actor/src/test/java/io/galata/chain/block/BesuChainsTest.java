package io.galata.chain.block;

import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import io.galata.chain.TestChain;
import io.galata.chain.store.ChainReader;
import io.galata.ethereum.bytes.Hash;
import io.galata.protocol.BesuChain;
import io.galata.protocol.header.IbftHeader;
import java.nio.file.Path;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.MethodSource;

class BesuChainsTest {
    /** Staging refuses a block whose roots differ from what executing it gives. */
    @ParameterizedTest
    @MethodSource("io.galata.protocol.BesuChain#all")
    void everyBlockExecutesToBesusRootsAndReadsBackAfterARestart(BesuChain besu, @TempDir Path folder) {
        TestChain.of(folder, besu).close();

        try (TestChain chain = new TestChain(folder, besu.genesis())) {
            assertThat(chain.tip().number())
                    .isEqualTo(besu.expected().get("head").asLong());
            for (JsonNode expected : besu.expected().get("blocks")) {
                IbftHeader header =
                        chain.store.header(expected.get("number").asLong()).orElseThrow();
                assertThat(chain.store.numberOf(
                                Hash.fromHex(expected.get("hash").asText())))
                        .hasValue(header.number());
                assertThat(chain.store.stateAfter(header).root())
                        .hasToString(expected.get("stateRoot").asText());
            }
            for (JsonNode expected : besu.expected().get("transactions")) {
                ChainReader.TransactionLocation found = chain.store
                        .find(Hash.fromHex(expected.get("hash").asText()))
                        .orElseThrow();
                assertThat(found.block().block().number())
                        .isEqualTo(expected.get("block").asLong());
                assertThat(found.block().gasUsedBy(found.index()))
                        .isEqualTo(expected.get("gasUsed").asLong());
                assertThat(found.block().receipts().get(found.index()).succeeded())
                        .isEqualTo(expected.get("status").asInt() == 1);
            }
        }
    }
}
