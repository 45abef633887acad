package io.galata.node.faults;

import static org.assertj.core.api.Assertions.assertThat;

import io.galata.node.cli.Galata;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.charset.StandardCharsets;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.stream.Stream;

/** Runs a program to its end. */
public final class Shell {
    private Shell() {}

    public static String run(String... command) {
        try {
            Process process =
                    new ProcessBuilder(command).redirectErrorStream(true).start();
            String output = new String(process.getInputStream().readAllBytes(), StandardCharsets.UTF_8);
            assertThat(process.onExit().join().exitValue())
                    .as("%s: %s", List.of(command), output)
                    .isZero();
            return output;
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
    }

    public static void signal(String name, long pid) {
        run("sh", "-c", "kill -" + name + " " + pid);
    }

    public static String jdkTool(String name) {
        return Path.of(System.getProperty("java.home"), "bin", name).toString();
    }

    /** The command that runs Galata from this test's classes, in a JVM that is quick to start. */
    public static List<String> galata(List<String> jvmOptions, Object... arguments) {
        return galataFrom(System.getProperty("java.class.path"), jvmOptions, arguments);
    }

    /** The same, from any build's classes. */
    public static List<String> galataFrom(String classPath, List<String> jvmOptions, Object... arguments) {
        List<String> command = new ArrayList<>(List.of(
                jdkTool("java"),
                "-XX:TieredStopAtLevel=1",
                "-XX:+UseSerialGC",
                "-XX:+ExitOnOutOfMemoryError",
                "-Dlogback.configurationFile=logback.xml"));
        command.addAll(jvmOptions);
        Collections.addAll(command, "-cp", classPath, Galata.class.getName());
        Stream.of(arguments).map(Object::toString).forEach(command::add);
        return command;
    }
}
