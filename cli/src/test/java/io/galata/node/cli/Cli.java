package io.galata.node.cli;

import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.ObjectMapper;
import java.io.IOException;
import java.io.PrintWriter;
import java.io.StringWriter;
import java.util.concurrent.CompletableFuture;
import java.util.stream.Stream;

/** One run of the command line, in this JVM. */
public record Cli(int exitCode, String out, String err) {
    public static Cli run(Object... arguments) {
        StringWriter out = new StringWriter();
        StringWriter err = new StringWriter();
        int exitCode = Galata.commandLine(new CompletableFuture<>())
                .setOut(new PrintWriter(out))
                .setErr(new PrintWriter(err))
                .execute(Stream.of(arguments).map(Object::toString).toArray(String[]::new));
        return new Cli(exitCode, out.toString(), err.toString());
    }

    public String lastLine() {
        return out.lines().reduce("", (earlier, later) -> later);
    }

    public Cli succeeded() {
        assertThat(exitCode).as(err).isZero();
        return this;
    }

    public JsonNode json() throws IOException {
        return new ObjectMapper().readTree(succeeded().out);
    }

    /** It failed with one line, which has all these parts. */
    public void refused(String... parts) {
        assertThat(exitCode).isNotZero();
        assertThat(err.lines())
                .singleElement()
                .asString()
                .startsWith("galata: ")
                .contains(parts);
    }
}
