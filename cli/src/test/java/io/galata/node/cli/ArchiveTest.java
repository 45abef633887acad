package io.galata.node.cli;

import static org.assertj.core.api.Assertions.assertThat;

import io.galata.ethereum.bytes.Address;
import io.galata.node.Chains;
import io.galata.node.TestDevnet;
import io.galata.node.setup.Ports;
import io.galata.node.setup.Resources;
import io.galata.node.setup.Settings;
import io.galata.node.storage.Storage;
import io.galata.protocol.BesuChain;
import io.galata.protocol.header.IbftBlock;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.OptionalInt;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.MethodSource;

/** Import, export and verify, on Besu's own block files. */
class ArchiveTest {
    private static final BesuChain VOTES = new BesuChain("london-votes");

    @TempDir
    private Path folder;

    @ParameterizedTest
    @MethodSource("io.galata.protocol.BesuChain#all")
    void aChainImportsToBesusHeadVerifiesAndExportsToTheSameBytes(BesuChain chain) throws IOException {
        Path exported = folder.resolve("exported.rlp");

        assertThat(importBlocks(chain, chain.file("blocks.rlp")).succeeded().lastLine())
                .endsWith(headOf(chain));
        assertThat(Cli.run("verify", "--data", data()).succeeded().lastLine()).endsWith(headOf(chain));
        Cli.run("export", "--genesis", folder.resolve("genesis.json"), "--data", data(), exported)
                .succeeded();
        assertThat(exported).hasBinaryContent(chain.file("blocks.rlp"));
    }

    @Test
    void aBadFileStopsAtItsFirstBadBlockAndAGoodOneGoesOnFromThere() throws IOException {
        byte[] good = VOTES.file("blocks.rlp");
        List<IbftBlock> blocks = VOTES.blocks();

        assertStopped(
                importBlocks(VOTES, Arrays.copyOf(good, offsetOf(3) + 100)),
                "block 3 cannot be read: the file is truncated",
                blocks.get(2));
        assertStopped(
                importBlocks(VOTES, flip(good, offsetOf(5) - 10)),
                "block 4 cannot be read: the transactions do not match",
                blocks.get(3));
        assertStopped(importBlocks(VOTES, flip(good, offsetOf(10) + 100)), "block 10 is invalid: 0x", blocks.get(9));
        assertStopped(
                importBlocks(VOTES, Arrays.copyOfRange(good, offsetOf(20), good.length)),
                "block 20 is invalid: it is not a child",
                blocks.get(9));
        assertStopped(
                importBlocks(VOTES, new BesuChain("prague").file("blocks.rlp")),
                "block 0 is not the one that this chain has",
                blocks.get(9));

        assertThat(importBlocks(VOTES, good).succeeded().out()).contains("Imported 82 blocks", headOf(VOTES));
    }

    @Test
    void anExportResumesAndNeverOverwritesSomethingElse() throws IOException {
        importBlocks(VOTES, VOTES.file("blocks.rlp")).succeeded();
        Path half = Files.write(folder.resolve("half.rlp"), Arrays.copyOf(VOTES.file("blocks.rlp"), 50_001));
        Path notes = Files.writeString(folder.resolve("notes.txt"), "precious");

        Cli.run("export", "--data", data(), half).succeeded();
        assertThat(half).hasBinaryContent(VOTES.file("blocks.rlp"));
        assertThat(Cli.run("export", "--data", data(), notes).err()).contains("is not the start of this export");
        assertThat(notes).hasContent("precious");
    }

    @Test
    void verifyFindsABlockThatWasChangedInTheDatabase() throws IOException {
        importBlocks(VOTES, VOTES.file("blocks.rlp")).succeeded();
        try (Resources resources = new Resources()) {
            Settings settings = Settings.load(
                    Optional.empty(), Map.of("data", data().toString(), "database.embedded-port", Ports.anyFree()));
            Storage.open(settings, Address.ZERO, resources, () -> {})
                    .database()
                    .run(
                            connection -> connection
                                    .createStatement()
                                    .execute(
                                            "UPDATE event_journal SET event_payload = set_byte(event_payload, 100, get_byte(event_payload, 100) # 1) WHERE sequence_number = 40"));
        }

        Cli verify = Cli.run("verify", "--data", data());

        assertThat(verify.exitCode()).isEqualTo(1);
        assertThat(verify.err()).contains("the stored chain is damaged: block 40 is invalid");
    }

    @Test
    @Tag("slow")
    void aNetworkGoesOnFromAnImportedChain() throws IOException {
        importBlocks(VOTES, VOTES.file("blocks.rlp")).succeeded();
        List<Path> keys = new ArrayList<>();
        // The fourth was voted out, and the fifth in.
        for (int validator : new int[] {0, 1, 2, 4}) {
            keys.add(Files.writeString(
                    folder.resolve(validator + ".key"),
                    VOTES.keys()
                            .get("validators")
                            .get(validator)
                            .get("privateKey")
                            .asText()));
        }

        try (TestDevnet network =
                new TestDevnet(data(), OptionalInt.empty(), Optional.of(folder.resolve("genesis.json")), keys)) {
            Chains.awaitHead(network.rpc(0), 95);
            Chains.assertSameChain(network.all());
            assertThat(network.rpc(3).block(92).get("parentHash").asText())
                    .isEqualTo(VOTES.blocks().get(91).hash().toString());
        }
    }

    private Path data() {
        return folder.resolve("data");
    }

    private Cli importBlocks(BesuChain chain, byte[] blocks) throws IOException {
        Path genesis = Files.write(folder.resolve("genesis.json"), chain.file("genesis.json"));
        return Cli.run(
                "import", "--genesis", genesis, "--data", data(), Files.write(folder.resolve("blocks.rlp"), blocks));
    }

    private static void assertStopped(Cli run, String reason, IbftBlock head) {
        assertThat(run.exitCode()).isEqualTo(1);
        assertThat(run.err()).contains(reason);
        assertThat(run.lastLine()).endsWith("block " + head.number() + " " + head.hash());
    }

    private static String headOf(BesuChain chain) {
        int head = chain.expected().get("head").asInt();
        return "block " + head + " "
                + chain.expected().get("blocks").get(head).get("hash").asText();
    }

    private static int offsetOf(int number) {
        return VOTES.blocks().stream()
                .limit(number)
                .mapToInt(block -> block.encode().length)
                .sum();
    }

    private static byte[] flip(byte[] bytes, int index) {
        byte[] changed = bytes.clone();
        changed[index] ^= 1;
        return changed;
    }
}
