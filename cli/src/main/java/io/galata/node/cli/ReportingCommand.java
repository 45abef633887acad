package io.galata.node.cli;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.ObjectMapper;
import java.util.List;
import java.util.stream.IntStream;
import picocli.CommandLine.Option;

/** A command that answers people in lines of text, and scripts in JSON. */
abstract class ReportingCommand extends Subcommand {
    @Option(names = "--json", description = "Print JSON.")
    private boolean json;

    /** Returns the exit code of success. */
    final int report(Object facts, List<String> lines) {
        if (json) {
            out().println(new ObjectMapper().<JsonNode>valueToTree(facts).toPrettyString());
        } else {
            lines.forEach(out()::println);
        }
        return 0;
    }

    static String row(String name, Object value) {
        return "%-11s %s".formatted(name, value);
    }

    static List<String> rows(String name, List<String> values) {
        return IntStream.range(0, values.size())
                .mapToObj(i -> row(i == 0 ? name : "", values.get(i)))
                .toList();
    }
}
