package io.galata.protocol.chain;

import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import io.galata.ethereum.bytes.Address;
import io.galata.protocol.BesuChain;
import io.galata.protocol.header.IbftBlock;
import java.io.ByteArrayOutputStream;
import java.time.Instant;
import java.util.List;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.MethodSource;

class BesuHeadersTest {
    @ParameterizedTest
    @MethodSource("io.galata.protocol.BesuChain#all")
    void everyHeaderGivesBesusHashProposerAndValidators(BesuChain chain) {
        List<IbftBlock> blocks = chain.blocks();
        JsonNode expected = chain.expected().get("blocks");
        ChainTip tip = chain.genesis().tip();
        assertThat(blocks).hasSize(expected.size());
        assertThat(chain.genesis().block().encode()).isEqualTo(blocks.get(0).encode());

        for (IbftBlock block : blocks) {
            JsonNode besu = expected.get((int) block.number());
            if (block.number() > 0) {
                assertThat(HeaderRules.refuseFinalised(tip, block)).isEmpty();
                assertThat(HeaderRules.refuseProposed(tip, block, Instant.MAX)).isEmpty();
                assertThat(tip.committee().proposer(block.round()))
                        .hasToString(besu.get("proposer").asText());
                tip = tip.after(block.header());
            }
            assertThat(block.hash()).hasToString(besu.get("hash").asText());
            assertThat(block.round()).isEqualTo(besu.get("round").asInt());
            assertThat(tip.tally().validators().members().stream().map(Address::toString))
                    .containsExactlyElementsOf(besu.get("validatorsAfter")
                            .valueStream()
                            .map(JsonNode::asText)
                            .toList());
        }
    }

    @ParameterizedTest
    @MethodSource("io.galata.protocol.BesuChain#all")
    void blocksEncodeToBesusBytes(BesuChain chain) {
        ByteArrayOutputStream out = new ByteArrayOutputStream();
        chain.blocks()
                .forEach(block -> out.writeBytes(
                        block.sealedBy(block.header().extra().seals()).encode()));

        assertThat(out.toByteArray()).isEqualTo(chain.file("blocks.rlp"));
    }
}
