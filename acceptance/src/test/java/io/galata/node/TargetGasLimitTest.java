package io.galata.node;

import static io.galata.node.Chains.eventually;
import static org.assertj.core.api.Assertions.assertThat;

import io.galata.node.client.RpcClient;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Map;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

@Tag("slow")
class TargetGasLimitTest {
    private static final int VALIDATORS = 4;

    /** Three steps above a devnet's gas limit. */
    private static final long TARGET = 1_002_500_000;

    /** A contract that gives GASLIMIT. */
    private static final String READ_GAS_LIMIT = "0x455f5260205ff3";

    @TempDir
    private Path folder;

    @Test
    void theChainMovesToATargetThatTwoOfFourShareAndStaysThereWithoutIt() throws IOException {
        try (TestDevnet network = new TestDevnet(folder, VALIDATORS)) {
            restartWith(network, Long.toString(TARGET));
            assertThat(pendingGasLimit(network.rpc(0))).isGreaterThan(1_000_000_000);
            RpcClient node = network.rpc(3);
            Chains.underTraffic(node, () -> eventually().until(() -> aWholeTurnHasTheTarget(node), held -> held));

            restartWith(network, "\"\"");
            long head = Chains.awaitHead(node, 0);
            Chains.growTo(node, head + 2 * VALIDATORS);
            for (long number = head; number <= head + 2 * VALIDATORS; number++) {
                assertThat(gasLimit(node, number)).isEqualTo(TARGET);
            }
        }
    }

    private static void restartWith(TestDevnet network, String target) throws IOException {
        for (int i = 0; i < 2; i++) {
            Path config = network.devnet().folder().config(i);
            Files.writeString(config, Files.readString(config) + "\ngalata.chain.target-gas-limit = " + target);
        }
        network.restart();
    }

    private static boolean aWholeTurnHasTheTarget(RpcClient node) throws IOException {
        long head = node.head().orElse(0);
        for (long number = Math.max(0, head - VALIDATORS); number <= head; number++) {
            if (gasLimit(node, number) != TARGET) {
                return false;
            }
        }
        return true;
    }

    private static long pendingGasLimit(RpcClient node) throws IOException {
        return Long.decode(
                node.call("eth_call", Map.of("data", READ_GAS_LIMIT), "pending").asText());
    }

    private static long gasLimit(RpcClient node, long number) throws IOException {
        return Long.decode(node.block(number).get("gasLimit").asText());
    }
}
