package io.galata.node.cli;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ArrayNode;
import com.fasterxml.jackson.databind.node.JsonNodeFactory;
import com.fasterxml.jackson.databind.node.ObjectNode;
import io.galata.ethereum.bytes.Address;
import io.galata.node.setup.UserFiles;
import io.galata.protocol.genesis.Genesis;
import java.nio.file.Path;
import java.util.List;
import java.util.Locale;
import picocli.CommandLine.Command;
import picocli.CommandLine.Parameters;

@Command(name = "genesis", description = "Works with genesis files.", subcommands = GenesisCommand.Inspect.class)
final class GenesisCommand {
    @Command(name = "inspect", description = "Shows what a genesis file means, or what is wrong with it.")
    static final class Inspect extends ReportingCommand {
        @Parameters(paramLabel = "FILE")
        private Path file = Path.of("");

        @Override
        public Integer call() {
            Genesis genesis = UserFiles.readGenesis(file);
            ObjectNode facts = JsonNodeFactory.instance
                    .objectNode()
                    .put("hash", genesis.block().hash().toString())
                    .put("stateRoot", genesis.state().root().toString())
                    .put("chainId", genesis.config().chainId());
            genesis.tip().tally().validators().members().stream()
                    .map(Address::toString)
                    .forEach(facts.putArray("validators")::add);
            ObjectNode forks = facts.putObject("forks");
            genesis.config()
                    .forks()
                    .starts()
                    .forEach((fork, start) -> forks.putObject(fork.name().toLowerCase(Locale.ROOT))
                            .put(fork.isTimed() ? "timestamp" : "block", start));
            ArrayNode revisions = facts.putArray("revisions");
            Revisions.starts(genesis.config())
                    .forEach(start -> revisions
                            .addObject()
                            .put("compactrevision", start.revision())
                            .put("block", start.block()));
            ArrayNode warnings = facts.putArray("warnings");
            genesis.warnings().forEach(warnings::add);
            Revisions.warning(genesis.config()).ifPresent(warnings::add);
            return report(
                    facts,
                    facts.propertyStream()
                            .flatMap(fact -> rows(fact.getKey(), lines(fact.getValue())).stream())
                            .toList());
        }

        private static List<String> lines(JsonNode value) {
            if (value.isObject()) {
                return value.propertyStream()
                        .flatMap(fork -> fork.getValue()
                                .propertyStream()
                                .map(start -> fork.getKey() + " from " + start.getKey() + " " + start.getValue()))
                        .toList();
            }
            return value.isArray() ? value.valueStream().map(Inspect::item).toList() : List.of(value.asText());
        }

        private static String item(JsonNode item) {
            return item.isObject()
                    ? "compact revision " + item.get("compactrevision") + " from block " + item.get("block")
                    : item.asText();
        }
    }
}
