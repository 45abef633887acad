package io.galata.node.byzantine;

import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import io.galata.ethereum.bytes.Address;
import io.galata.node.Chains;
import io.galata.node.client.RpcClient;
import io.galata.protocol.header.IbftBlock;
import io.galata.protocol.message.Message.Commit;
import io.galata.protocol.validators.Profile;
import java.io.IOException;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.List;
import java.util.Objects;
import java.util.Optional;
import java.util.Random;
import java.util.Set;
import java.util.concurrent.atomic.AtomicReference;
import java.util.function.BooleanSupplier;
import java.util.stream.Stream;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.io.CleanupMode;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.MethodSource;

/** Nodes of the last release are upgraded in place. The mock never votes, so every block needs all three. */
@Tag("faults")
class UpgradeTest {
    private static Build old;

    @BeforeAll
    static void findTheLastRelease() throws IOException {
        Optional<Build> ready = Build.namedBy("galata.release.jar");
        old = ready.isPresent() ? ready.get() : Build.lastRelease();
    }

    static Stream<Profile> profiles() {
        return Terms.profiles(Profile.CLASSIC, Profile.COMPACT);
    }

    @ParameterizedTest
    @MethodSource("profiles")
    void oldAndNewNodesFinaliseTogetherAndUpgradingRevivesAHaltedChain(
            Profile profile, @TempDir(cleanup = CleanupMode.ON_SUCCESS) Path folder) throws IOException {
        try (Stage stage = new Stage(folder, new Terms(profile, 1, true), new Random(1))) {
            List<Integer> laggards = List.of(1, 3);
            stage.nodes.start(old, Terms.REAL);
            everyNodeBuildsABlock(stage);

            RpcClient upgraded = stage.nodes.rpc(2);
            long head = Chains.awaitHead(upgraded, stage.height() - 1);
            upgraded.call("ibft_proposeValidatorVote", Terms.MOCK_KEY.address().toString(), true);
            List<JsonNode> before = contents(upgraded, head);
            stage.nodes.start(Build.CURRENT, List.of(2));
            assertThat(Chains.eventually().until(() -> contents(upgraded, head), Objects::nonNull))
                    .isEqualTo(before);
            assertThat(stage.nodes.log(2))
                    .as("the stores open as they are")
                    .noneMatch(line -> line.contains("Rebuilding") || line.contains("journal"));
            everyNodeBuildsABlock(stage);

            IbftBlock locked = halt(stage, laggards);
            stage.nodes.start(Build.CURRENT, laggards);
            assertThat(stage.awaitBlock(locked.number()).hash()).isEqualTo(locked.hash());
            everyNodeBuildsABlock(stage);
        }
    }

    private static List<JsonNode> contents(RpcClient node, long head) throws IOException {
        List<JsonNode> answers = new ArrayList<>(List.of(node.call("ibft_getPendingVotes")));
        for (long number = 0; number <= head; number++) {
            String block = "0x" + Long.toHexString(number);
            answers.add(node.call("debug_getRawBlock", block));
            answers.add(node.call("eth_getBlockReceipts", block));
            answers.add(
                    node.call("eth_getProof", Chains.ACCOUNTS.get(0).address().toString(), List.of(), block));
        }
        return answers;
    }

    private static void everyNodeBuildsABlock(Stage stage) throws IOException {
        Set<Address> builders = new HashSet<>();
        for (int sent = 0; sent < 20 && builders.size() < Terms.REAL.size(); sent++) {
            stage.finaliseTransfer();
            builders.add(stage.chain.tip().header().fields().coinbase());
        }
        assertThat(builders).hasSameSizeAs(Terms.REAL);
        stage.audit.assertSoundUpTo(stage.height() - 1, Integer.MAX_VALUE);
    }

    /** Two old nodes lock on a block that fills their frames, and can then send no Round-Change. */
    private static IbftBlock halt(Stage stage, List<Integer> two) throws IOException {
        AtomicReference<IbftBlock> block = new AtomicReference<>();
        stage.play(same -> {
            long height = stage.height();
            block.set(Padding.VANITY.fillingFrame(stage, FullFrame.LAST_RELEASES_LIMIT));
            stage.peer.send(stage.proposalOf(block.get()), two);
            BooleanSupplier locked =
                    () -> two.stream().allMatch(node -> stage.peer.hasHeard(node, Commit.class, height, 0));
            stage.nodes.await(
                    "two nodes lock, or the block is passed over",
                    () -> locked.getAsBoolean() || stage.nodes.allHave(height));
            if (!locked.getAsBoolean()) {
                stage.awaitBlock(height);
            }
            return locked.getAsBoolean();
        });
        Chains.eventually().during(Terms.ROUND_TIMEOUT.multipliedBy(2)).untilAsserted(() -> {
            for (int node : Terms.REAL) {
                JsonNode consensus = stage.nodes.get(node, "/consensus");
                assertThat(consensus.get("height").asLong())
                        .isEqualTo(block.get().number());
                assertThat(consensus.get("phase").asText()).isEqualTo("awaiting-round-changes");
            }
        });
        return block.get();
    }
}
