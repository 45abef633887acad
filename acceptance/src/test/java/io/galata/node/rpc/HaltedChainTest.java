package io.galata.node.rpc;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.galata.ethereum.bytes.Address;
import io.galata.node.Chains;
import io.galata.node.TestDevnet;
import io.galata.node.client.RpcClient;
import io.galata.protocol.Validators;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** A vote for a validator that is not running: refused, then forced, then undone from the genesis file. */
@Tag("slow")
class HaltedChainTest {
    private static final String PROPOSE = "ibft_proposeValidatorVote";

    @Test
    void aValidatorOverrideRevivesAChainThatAForcedVoteHalted(@TempDir Path folder) throws IOException {
        String affordable = Validators.keyOf("absent").address().toString();
        String oneTooMany = Validators.keyOf("absent too").address().toString();
        try (TestDevnet network = new TestDevnet(folder, 2)) {
            List<Address> live = network.devnet().addresses();
            for (RpcClient node : network.all()) {
                Chains.eventually().until(() -> node.call("net_peerCount").asText(), "0x1"::equals);
                node.call(PROPOSE, affordable, true);
                assertThatThrownBy(() -> node.call(PROPOSE, oneTooMany, true))
                        .hasMessageContaining("would halt the chain");
                node.call(PROPOSE, oneTooMany, true, true);
            }
            for (RpcClient node : network.all()) {
                Chains.eventually()
                        .until(() -> node.call("ibft_getPendingVotes").isEmpty());
            }
            long halted = network.rpc(0).head().orElseThrow();

            Path genesis = network.devnet().folder().genesis();
            String override =
                    "\"transitions\": {\"ibft2\": [{\"block\": %d, \"validators\": [\"%s\", \"%s\"]}]}, \"chainId\""
                            .formatted(halted + 1, live.get(0), live.get(1));
            Files.writeString(genesis, Files.readString(genesis).replace("\"chainId\"", override));
            network.restart();

            Chains.growTo(network.rpc(0), halted + 2);
            assertThat(Chains.validators(network.rpc(0))).containsExactlyInAnyOrderElementsOf(live);
        }
    }
}
