package io.galata.node.cli;

import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.ObjectMapper;
import io.galata.ethereum.SharedData;
import io.galata.ethereum.bytes.Hash;
import io.galata.protocol.BesuChain;
import io.galata.protocol.Validators;
import java.io.IOException;
import java.nio.file.FileSystem;
import java.nio.file.FileSystems;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class InspectAndStateTestTest {
    @TempDir
    private Path folder;

    @Test
    void inspectGivesBesusHashAndTheValidators() throws IOException {
        BesuChain chain = new BesuChain("prague");
        Path file = Files.write(folder.resolve("genesis.json"), chain.file("genesis.json"));
        JsonNode besu = chain.expected().get("blocks").get(0);

        JsonNode facts = new ObjectMapper()
                .readTree(Cli.run("genesis", "inspect", file, "--json")
                        .succeeded()
                        .out());

        assertThat(facts.get("hash")).isEqualTo(besu.get("hash"));
        assertThat(facts.get("stateRoot")).isEqualTo(besu.get("stateRoot"));
        assertThat(facts.get("validators")).isEqualTo(besu.get("validatorsAfter"));
        assertThat(facts.get("chainId").intValue()).isEqualTo(7702);
        assertThat(Cli.run("genesis", "inspect", file).out())
                .contains(besu.get("hash").asText(), "prague from timestamp 0");
    }

    @Test
    void inspectShowsTheRevisionsAndWarnsOfACompactChainThatStaysOnTheFirst() throws IOException {
        assertThat(inspect("{\"block\": 5, \"blockperiodseconds\": 2}")).doesNotContain("revision");
        assertThat(inspect("{\"block\": 5, \"profile\": \"compact\"}"))
                .contains("compact revision 1 from block 5", "do not name the chain", "\"compactrevision\": 2}");
        assertThat(inspect("{\"block\": 5, \"profile\": \"compact\"}, {\"block\": 9, \"compactrevision\": 2}"))
                .contains("compact revision 1 from block 5", "compact revision 2 from block 9")
                .doesNotContain("do not name the chain");
    }

    private String inspect(String transitions) throws IOException {
        String config = "\"chainId\": 7, \"ibft2\": {}, \"transitions\": {\"ibft2\": [" + transitions + "]}";
        Path file = Files.writeString(folder.resolve("genesis.json"), new Validators(4).genesisJson(config, List.of()));
        return Cli.run("genesis", "inspect", file).succeeded().out();
    }

    @Test
    void inspectNamesTheFileTheLineAndTheKey() throws IOException {
        Path file = Files.writeString(folder.resolve("bad.json"), "{\"config\": {\n\"qbft\": {}}}");

        Cli.run("genesis", "inspect", file).refused("bad.json: line 2: config.qbft", "QBFT");
    }

    @Test
    void statetestCountsCasesAndFailsOnAWrongRoot() throws IOException {
        String test;
        try (FileSystem zip = FileSystems.newFileSystem(SharedData.path("conformance/state/ethereum-tests-extra.zip"));
                Stream<Path> files = Files.walk(zip.getPath("/"))) {
            test = Files.readString(files.filter(file -> file.toString().endsWith(".json"))
                    .sorted()
                    .findFirst()
                    .orElseThrow());
        }
        List<String> roots = new ObjectMapper().readTree(test).findValue("post").findValuesAsText("hash");
        Files.writeString(folder.resolve("good.json"), test);
        assertThat(Cli.run("statetest", folder).succeeded().lastLine()).isEqualTo(roots.size() + " passed, 0 failed");

        Files.writeString(folder.resolve("wrong.json"), test.replaceFirst(roots.get(0), Hash.ZERO.toString()));
        Cli run = Cli.run("statetest", folder);

        assertThat(run.exitCode()).isEqualTo(1);
        assertThat(run.lastLine()).isEqualTo((2 * roots.size() - 1) + " passed, 1 failed");
    }
}
